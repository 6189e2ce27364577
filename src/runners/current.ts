// Chooses the runner. The rest of the library gets it from this file.
import type { AsyncLocalStorage } from 'async_hooks'
import { nodeBuiltin } from '../platform/host'
import { bunRunner } from './bun'
import { guardRunner } from './guard'
import { jestRunner } from './jest'
import type { Runner, Test } from './runner'
import { unknownRunner } from './unknown'
import { vitestRunner } from './vitest'

const RUNNERS = [jestRunner, vitestRunner, bunRunner]

const active = guardRunner(RUNNERS.find((each) => each.isActive()) ?? unknownRunner)

/**
 * Overrides the runner's idea of the current test, as in a server that handles a test's request.
 */
let actingAs: AsyncLocalStorage<Test | undefined> | undefined

function storage(): AsyncLocalStorage<Test | undefined> {
  actingAs ??= new (nodeBuiltin('async_hooks').AsyncLocalStorage)()
  return actingAs
}

/** Runs the callback, and everything that it starts, as part of the test. */
export function runAsTest<Result>(test: Test | undefined, callback: () => Result): Result {
  return storage().run(test, callback)
}

/** Makes the rest of the running code, and everything that it starts, part of the test. */
export function enterTest(test: Test | undefined): void {
  storage().enterWith(test)
}

/** Undoes `runAsTest` and `enterTest`, so that Node can free the test file's objects. */
export function stopActingAsTests(): void {
  actingAs?.disable()
}

function actingTest(): Test | undefined {
  const test = actingAs?.getStore()
  return test?.hasEnded() ? undefined : test
}

export const runner: Runner = {
  ...active,
  currentTest: () => actingTest() ?? active.currentTest(),
  earlierTest: () => (actingTest() ? undefined : active.earlierTest()),
}

/** Whether the test's output already shows this error, on its own or quoted in another. */
export function hasPrinted(test: Test | undefined, { message }: Error): boolean {
  const errors = test?.errors() ?? []
  return errors.some((error) => String((error as Error | undefined)?.message).includes(message))
}
