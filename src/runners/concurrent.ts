// Which concurrent test the running code belongs to. Jest follows that by itself, and Vitest is made to.
import {
  circus,
  expectState,
  fromCircus,
  fullName,
  hasEnded,
  inSetupFiles,
  testsIn,
  type CircusTest,
} from './jest'
import { concurrentTests, isConcurrent, runningTest, type Test } from './test'
import {
  fromVitest,
  isAmongConcurrentTasks,
  isFollowed,
  runningVitestTasks,
  vitestCurrent,
  vitestTestPath,
  vitestTry,
} from './vitest'

/** One try of a concurrent test. A retry is another. */
export interface Try {
  /** Calls back after the test's hooks. */
  onEnd(callback: () => void): void
}

/** Gives the try that the running code belongs to, if any. It throws where the runner cannot tell. */
export function concurrentTry(): Try | undefined {
  if (circus()) return jestTry()
  if (vitestTestPath() === undefined) {
    if (inSetupFiles()) return undefined
    throw unsupported()
  }
  if (!isAmongConcurrentTasks() || isFollowed(vitestCurrent()!)) return vitestTry()
  throw unsupported(' Under Vitest, set it in a set-up file or at the top of the test file.')
}

function unsupported(advice = ''): Error {
  return new Error(
    `concurrent: true needs Jest 29.7 or Vitest 4.1, or a later one, in Node.${advice}`,
  )
}

/** `endedAt` is how often the test had been tried when this try ended. */
const jestTries = new WeakMap<CircusTest, Try & { endedAt?: number }>()

function jestTry(): Try | undefined {
  const { currentTestIdentity, currentConcurrentTestName } = expectState() ?? {}
  if (!currentTestIdentity && typeof currentConcurrentTestName !== 'function') {
    const { currentlyRunningTest: latest, rootDescribeBlock } = circus()!
    const mayBeConcurrent = latest
      ? isConcurrent(latest)
      : testsIn(rootDescribeBlock).some((test) => isConcurrent(test) && !hasEnded(test))
    if (mayBeConcurrent) throw unsupported()
    return undefined
  }
  const running = runningTest()
  if (!running && !currentTestIdentity) refuseSharedName(currentConcurrentTestName?.())
  if (!running?.isConcurrent) return undefined

  const test = running.id as CircusTest
  const known = jestTries.get(test)
  if (known && (known.endedAt ?? test.invocations) === test.invocations) return known
  const made: Try & { endedAt?: number } = { onEnd: running.onEnd }
  running.onEnd(() => void (made.endedAt = test.invocations))
  jestTries.set(test, made)
  return made
}

function refuseSharedName(name: unknown): void {
  if (!concurrentTests().some((test) => fullName(test) === name)) return
  throw new Error(
    `Several concurrent tests are named ${JSON.stringify(name)}, and Jest 29 tells them apart only by name. Rename them for concurrent: true.`,
  )
}

/** The concurrent tests that are running now, whichever of them the running code belongs to. */
export function runningConcurrentTests(): Test[] {
  if (!circus()) {
    return runningVitestTasks()
      .map(fromVitest)
      .filter((test) => test.isConcurrent)
  }
  // Before Jest 30, a concurrent test runs before it counts as started.
  const hasStarted = (test: CircusTest): boolean =>
    !!test.startedAt || !expectState()?.currentTestIdentity
  return concurrentTests()
    .filter((test) => hasStarted(test) && !hasEnded(test))
    .map(fromCircus)
}
