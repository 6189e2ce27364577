// Which test the code that is running now belongs to.
import { blocksAround, circus, fromCircus, fullName, testsIn, type CircusTest } from './circus'
import { expectState } from './expectState'
import type { Test } from './test'
import { fromVitest, vitestTask } from './vitest'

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
