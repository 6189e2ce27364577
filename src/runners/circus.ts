// The private state of jest-circus, which is Jest's test framework from 27 on. It is the only way
// to learn of a test's end from `setupFiles`,
// and costs nothing in a test that does not use the mock.
import { contextObject } from '../platform/globals'
import { hiddenField, onAssigned } from '../platform/objects'
import { circusErrorWith } from './errorOutput'
import { guardTest, runGuarded } from './guard'
import type { Test } from './runner'

interface ExpectState {
  testPath?: string
  suppressedErrors?: unknown[]
  expectedAssertionsNumber?: number | null
  isExpectingAssertions?: boolean
  /** Recent releases of Jest 30 track each test in an async context. */
  currentTestIdentity?: () => CircusTest | undefined
  /** A function from Jest 29.7 on. There it is set only when the concurrent tests start. */
  currentConcurrentTestName?: () => unknown
}

export interface Block {
  type: 'describeBlock'
  name: string
  parent?: Block
  children: (Block | CircusTest)[]
  hooks: CircusHook[]
}

export interface CircusHook {
  type: string
  parent: Block
}

export interface CircusTest {
  type: 'test'
  name: string
  parent: Block
  fn: () => unknown
  concurrent?: boolean
  failing?: boolean
  status?: string | null
  /** The number of attempts so far. */
  invocations: number
  startedAt: number | null
  duration: number | null
  errors: unknown[]
}

interface CircusState {
  hasStarted?: boolean
  currentlyRunningTest: CircusTest | null
  currentDescribeBlock: Block
  rootDescribeBlock: Block
}

const MATCHERS_OBJECT = Symbol.for('$$jest-matchers-object')

/** Returns what `expect.getState()` would, even if `expect` is not a global. */
export function expectState(): ExpectState | undefined {
  return (Reflect.get(globalThis, MATCHERS_OBJECT) as { state?: ExpectState } | undefined)?.state
}

let state: CircusState | undefined

/** Returns the state of jest-circus. There is none during `setupFiles`, or under jest-jasmine2. */
export function circus(): CircusState | undefined {
  // Searching the global object is slow, and pointless until there is an `expect`.
  if (state || !expectState()) return state
  const find = (owner: object): unknown => hiddenField(owner, 'JEST_STATE_SYMBOL')
  // On Node 18, the global object of Jest 30's node environment does not list that symbol.
  state = (find(globalThis) ?? find(contextObject())) as CircusState | undefined
  return state
}

export function testsIn({ children }: Block): CircusTest[] {
  return children.flatMap((child) => (child.type === 'test' ? child : testsIn(child)))
}

/** Lists the block and all the blocks inside it. */
export function blocksIn(block: Block): Block[] {
  const inner = block.children.flatMap((child) => (child.type === 'test' ? [] : blocksIn(child)))
  return [block, ...inner]
}

/** Lists the enclosing blocks, from the innermost to the file's own. */
function blocksAround({ parent }: Block | CircusTest): Block[] {
  return parent ? [parent, ...blocksAround(parent)] : []
}

/**
 * Joins the names of a test or block and its enclosing blocks. The file's own block has no name.
 */
export function fullName(item: CircusTest | Block): string {
  const path = [item, ...blocksAround(item)].slice(0, -1).reverse()
  return path.map(({ name }) => name).join(' ')
}

/** The tests that are running, each with its current attempt. */
const attempts = new WeakMap<CircusTest, Test>()
/** For each test, the number of the last attempt that was seen to end. */
const lastEnded = new WeakMap<CircusTest, number>()

const skipped = new WeakSet<CircusTest>()

/** This reads `duration`, because reading `status` would trigger `beforeResultIsRead`. */
export function hasEndedOnce(test: CircusTest): boolean {
  return test.duration !== null
}

/** Whether the test's latest attempt is over. A test that is being retried has ended before. */
export function hasEnded(test: CircusTest): boolean {
  if (lastEnded.get(test) === test.invocations) return true
  if (!hasEndedOnce(test)) return false
  return test.concurrent ? test.invocations <= 1 : test !== state?.currentlyRunningTest
}

/** Returns the test's current attempt, which is the same object until that attempt ends. */
export function toTest(test: CircusTest): Test {
  const known = attempts.get(test)
  if (known) return known
  const endCallbacks: (() => unknown)[] = []
  const attempt = createAttempt(test, endCallbacks)
  if (hasEnded(test)) return attempt
  attempts.set(test, attempt)
  onAssigned(test, 'status', () => {
    if (!hasEndedOnce(test)) skipped.add(test)
    while (endCallbacks.length) runGuarded(endCallbacks.shift()!)
    attempts.delete(test)
    lastEnded.set(test, test.invocations)
  })
  return attempt
}

function createAttempt(test: CircusTest, endCallbacks: (() => unknown)[]): Test {
  const attempt: Test = guardTest({
    id: test,
    name: test.name,
    isConcurrent: !!test.concurrent,
    isMeantToFail: !!test.failing,
    blocks: () => blocksAround(test),
    testsOfFile: () => testsIn(blocksAround(test).at(-1)!).map((each) => [each, fullName(each)]),
    errors: () => test.errors.map((error): unknown => (Array.isArray(error) ? error[0] : error)),
    hasEnded: () => attempts.get(test) !== attempt,
    wasSkipped: () => skipped.has(test),
    mayFailLate,
    addError: (error) => test.errors.push(error),
    explainFailure: (text) => beforeResultIsRead(test, () => addToFirstError(test, text)),
    onEnd: (callback) => void endCallbacks.push(callback),
    // It goes ahead of the other callbacks, so that the report sees the error.
    beforeResultIsRead: (callback) =>
      attempt.hasEnded() ? beforeResultIsRead(test, callback) : endCallbacks.unshift(callback),
  })
  return attempt
}

/**
 * Jest adds a failed snapshot or `expect.assertions` to a test's errors a few ticks after its end.
 */
function mayFailLate(): boolean {
  const { suppressedErrors, expectedAssertionsNumber, isExpectingAssertions } = expectState() ?? {}
  return (
    !!suppressedErrors?.length ||
    typeof expectedAssertionsNumber === 'number' ||
    !!isExpectingAssertions
  )
}

function addToFirstError(test: CircusTest, text: string): void {
  if (test.errors.length) test.errors[0] = circusErrorWith(text, test.errors[0])
}

/**
 * Jest reads `status` when it turns a finished test into a result. By then a custom environment has
 * seen the errors as they were thrown. The callback is dropped if the test has been retried.
 */
function beforeResultIsRead(test: CircusTest, callback: () => void): void {
  const { invocations } = test
  const earlier = Object.getOwnPropertyDescriptor(test, 'status')!
  const restore = (): CircusTest => Object.defineProperty(test, 'status', earlier)
  Object.defineProperty(test, 'status', {
    get() {
      const { status } = restore()
      if (test.invocations === invocations) runGuarded(callback)
      return status
    },
    set(status: string) {
      restore().status = status
    },
  })
}
