// A runner's private state can change in any release. These wrappers catch the resulting errors, so
// that such a release costs features and fails no test.
import { ignore } from '../platform/async'
import type { Runner, Test } from './runner'
import { unknownRunner } from './unknown'

type Method = (argument: unknown) => unknown

/** Returns a copy of `target` in which a method that throws falls back to the one in `defaults`. */
function guard<Target extends object>(target: Target, defaults: Partial<Target>): Target {
  // The casts are needed because the methods are handled alike. None takes more than one argument.
  const guarded = { ...target } as Record<string, Method>
  for (const name in defaults) {
    const method = target[name] as Method
    guarded[name] = (argument) => {
      try {
        return method(argument)
      } catch {
        return (defaults[name] as Method)(argument)
      }
    }
  }
  return guarded as Target
}

export function guardRunner(runner: Runner): Runner {
  // `adoptMatcher` reads no private state, and its errors are meant for the user.
  const { adoptMatcher } = runner
  const defaults = { ...unknownRunner, concurrencyProblem: () => undefined }
  return { ...guard(runner, defaults), adoptMatcher }
}

const TEST_DEFAULTS: Partial<Test> = {
  blocks: () => [],
  testsOfFile: () => [],
  errors: () => [],
  hasEnded: () => false,
  wasSkipped: () => false,
  mayFailLate: () => false,
  addError: ignore,
  explainFailure: ignore,
  onEnd: ignore,
  beforeResultIsRead: ignore,
}

export function guardTest(test: Test): Test {
  return guard(test, TEST_DEFAULTS)
}

/** Runs a callback from inside the runner's own code, where an error would end the test file. */
export function runGuarded(callback: () => unknown): void {
  try {
    callback()
  } catch {
    // Only the feature that the callback serves is lost.
  }
}
