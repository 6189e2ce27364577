// Which test the running code belongs to, under Jest or Vitest.
import {
  blocksAround,
  circus,
  currentTestName,
  expectState,
  fromCircus,
  fullName,
  testsIn,
  type CircusTest,
} from './jest'
import { fromVitest, vitestExports, vitestTask } from './vitest'

/** One test, as its runner has it. */
export interface Test {
  /** The runner's own object, which a retry uses again. */
  readonly id: object
  readonly name: string
  /** The runner's object and the full name of each test in its file, in the order written. */
  testsOfFile(): [id: object, fullName: string][]
  /** What it has failed with so far. */
  errors(): unknown[]
  /** Fails it. */
  addError(error: Error): void
  /** Adds to what is printed of its failure, which stays one failure with the same message. */
  explainFailure(text: string): void
  /** Calls back once, after its hooks. */
  onEnd(callback: () => void | PromiseLike<void>): void
}

/** Whether the reader will see this error already, on its own or quoted in another. */
export function hasPrinted(test: Test | undefined, { message }: Error): boolean {
  return !!test
    ?.errors()
    .some((error) => String((error as Error | undefined)?.message).includes(message))
}

let concurrent: CircusTest[] | undefined

export function concurrentTests(): CircusTest[] {
  const state = circus()
  if (!state?.hasStarted) return []
  // Jest 27 has no flag, but puts this function in the test's place.
  const isConcurrent = (test: CircusTest): boolean =>
    test.concurrent ?? String(test.fn) === '() => promise'
  return (concurrent ??= testsIn(state.rootDescribeBlock).filter(isConcurrent))
}

/** None between tests, and where it could be any of several. */
export function runningTest(): Test | undefined {
  const state = circus()
  if (!state) {
    const task = vitestTask()
    return task && fromVitest(task)
  }
  const test = concurrentTests().length
    ? amongConcurrent(state.currentlyRunningTest)
    : state.currentlyRunningTest
  return test ? fromCircus(test) : undefined
}

function amongConcurrent(latest: CircusTest | null): CircusTest | null | undefined {
  const { currentTestIdentity, currentConcurrentTestName } = expectState() ?? {}
  if (currentTestIdentity) return currentTestIdentity() as CircusTest | undefined
  if (typeof currentConcurrentTestName !== 'function') return undefined // before Jest 29.7
  const name = currentConcurrentTestName()
  const named = concurrentTests().filter((test) => fullName(test) === name)
  if (named.length) return named.length === 1 ? named[0] : undefined
  return latest?.concurrent ? undefined : latest
}

/** Whether what happened just before this test may be its `beforeAll`, and not another's `afterAll`. */
export function followsBeforeAll(test: Test | undefined): boolean {
  if (!test || !circus() || concurrentTests().length) return true
  return blocksAround(test.id as CircusTest).some(
    (block) =>
      (!block.parent || block.hooks.some(({ type }) => type === 'beforeAll')) &&
      testsIn(block).every((other) => other === test.id || other.status !== 'done'),
  )
}

/** jest-jasmine2 has nothing but a name to tell its tests by. */
export function jasmineTestName(): string | undefined {
  return circus() || vitestExports() ? undefined : currentTestName()
}

/** Gives a value that is the same for all the calls of one test, if a test is running. */
export function runningTestKey(): unknown {
  return runningTest()?.id ?? jasmineTestName()
}
