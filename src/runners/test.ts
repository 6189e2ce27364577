// Which test the running code belongs to, under Jest or Vitest.
import {
  blocksIn,
  circus,
  currentTestName,
  expectState,
  fromCircus,
  fullName,
  hasEnded,
  latestHook,
  testsIn,
  type CircusTest,
} from './jest'
import { fromVitest, vitestBlockInBeforeAll, vitestExports, vitestHook, vitestTask } from './vitest'

/** One test, as its runner has it. */
export interface Test {
  /** The runner's own object, which a retry uses again. */
  readonly id: object
  readonly name: string
  readonly isConcurrent: boolean
  /** True for Jest's `test.failing`, whose own error Jest does not keep. */
  readonly isMeantToFail?: boolean
  /** The runner's object for each `describe` around it, and for its file. */
  blocks(): object[]
  /** The runner's object and the full name of each test in its file, in the order written. */
  testsOfFile(): [id: object, fullName: string][]
  /** What it has failed with so far. */
  errors(): unknown[]
  /** Fails the test. */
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

/** Jest 27 has no flag, but puts this function in the test's place. */
export function isConcurrent(test: CircusTest): boolean {
  return test.concurrent ?? String(test.fn) === '() => promise'
}

let concurrent: CircusTest[] | undefined

export function concurrentTests(): CircusTest[] {
  const state = circus()
  if (!state?.hasStarted) return []
  return (concurrent ??= testsIn(state.rootDescribeBlock).filter(isConcurrent))
}

/** The runner's private state may change with any release. Then only what needs it is lost. */
export function orUnknown<T>(readPrivateState: () => T): T | undefined {
  try {
    return readPrivateState()
  } catch {
    return undefined
  }
}

/** Gives `undefined` between tests, and where the runner cannot tell concurrent tests apart. */
export function runningTest(): Test | undefined {
  return orUnknown(findRunningTest)
}

function findRunningTest(): Test | undefined {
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

/** The test that left the running code behind, as in a timer, if it has ended. Jest 30 can tell. */
export function earlierTest(): CircusTest | undefined {
  const test = expectState()?.currentTestIdentity?.() as CircusTest | undefined
  if (!test || !hasEnded(test)) return undefined
  // A test that is being tried again has ended before.
  const isRetrying = test.concurrent
    ? test.invocations > 1
    : test === circus()?.currentlyRunningTest
  return isRetrying ? undefined : test
}

/** While no test is running: the `describe`, or the file, whose tests are being prepared for. */
export function blockInBeforeAll(): object | undefined {
  const state = circus()
  if (!state) return vitestBlockInBeforeAll()
  if (!state.hasStarted) return state.rootDescribeBlock
  // Before Jest 30, concurrent tests run beside the hooks.
  if (concurrentTests().length && !expectState()?.currentTestIdentity) return undefined
  const hook = latestHook()
  const isPreparing = hook?.type === 'beforeAll' && !testsIn(hook.parent).some(hasEnded)
  return isPreparing ? hook.parent : undefined
}

export interface RunningHook {
  type: 'beforeAll' | 'afterAll'
  /** The runner's object for its `describe`, or for the file. */
  block: object
  /** The runner's object and the full name of each block in the file, in the order written. */
  blocksOfFile(): [id: object, fullName: string][]
}

/** The `beforeAll` or `afterAll` that is running. Call it only while no test is. */
export function runningHook(): RunningHook | undefined {
  const state = circus()
  if (!state) return orUnknown(vitestHook)
  const hook = latestHook()
  return (
    hook && {
      type: hook.type as RunningHook['type'], // only these two kinds are watched
      block: hook.parent,
      blocksOfFile: () =>
        blocksIn(state.rootDescribeBlock).map((block) => [block, fullName(block)]),
    }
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
