// What the library needs to know of the Jest that runs it, most of which is Jest's private state.
import { contextObject } from '../platform/globals'
import { host } from '../platform/host'
import { hiddenField, onAssigned } from '../platform/objects'
import { circusErrorWith } from './errorOutput'
import type { Test } from './test'
import { vitestExports, vitestHasStarted, vitestTestPath } from './vitest'

interface ExpectState {
  testPath?: string
  suppressedErrors?: unknown[]
  expectedAssertionsNumber?: number | null
  isExpectingAssertions?: boolean
  currentTestIdentity?: () => unknown
  currentConcurrentTestName?: () => unknown
}

export function expectState(): ExpectState | undefined {
  const shared = Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as
    { state?: ExpectState } | undefined
  return shared?.state
}

/** Jest adds a failed snapshot or `expect.assertions` to a test's errors a few ticks after its end. */
export function mayFailLate(): boolean {
  const { suppressedErrors, expectedAssertionsNumber, isExpectingAssertions } = expectState() ?? {}
  return (
    !!suppressedErrors?.length ||
    typeof expectedAssertionsNumber === 'number' ||
    !!isExpectingAssertions
  )
}

/** The path of the test file, which is not yet known during Jest's `setupFiles`. */
export function testPath(): string | undefined {
  return expectState()?.testPath ?? vitestTestPath() ?? publicTestPath()
}

/** Asks `expect.getState()`, which is all that Bun offers. In `setupFiles`, Jest has no global `expect` yet. */
function publicTestPath(): string | undefined {
  const expect = isJest(runningJest) ? globals.expect : testGlobal('expect')
  return expect?.getState?.().testPath
}

/**
 * Calls back when `setupFiles` are over: `expect` exists and the test file is known, but has not
 * been loaded. With `injectGlobals` off, that moment cannot be seen.
 */
export function afterSetupFiles(callback: () => void): void {
  onAssigned(globalThis, 'expect', () => onAssigned(expectState() ?? {}, 'testPath', callback))
}

// What follows is jest-circus's private state. It is the one way to a test's end from `setupFiles`, and it costs
// nothing in a test that does not use the mock.

export interface Block {
  type: 'describeBlock'
  name: string
  parent?: Block
  children: (Block | CircusTest)[]
  hooks: Hook[]
}

interface Hook {
  type: string
  parent: Block
}

export interface CircusTest {
  type: 'test'
  name: string
  parent: Block
  fn: unknown
  concurrent?: boolean
  failing?: boolean
  status?: string | null
  /** How many times it has been tried. */
  invocations: number
  startedAt: number | null
  duration: number | null
  errors: unknown[]
}

interface Circus {
  hasStarted?: boolean
  currentlyRunningTest: CircusTest | null
  currentDescribeBlock: Block
  rootDescribeBlock: Block
}

let state: Circus | undefined

/** Gives jest-circus's state. There is none during `setupFiles`, or under another runner. */
export function circus(): Circus | undefined {
  // Searching the global object is slow, and in vain until there is an `expect`.
  if (state || !expectState()) return state
  const find = (owner: object): unknown => hiddenField(owner, 'JEST_STATE_SYMBOL')
  // On Node 18, the global object of Jest 30's node environment does not list that symbol.
  return (state = (find(globalThis) ?? find(contextObject())) as Circus | undefined)
}

export function testsIn({ children }: Block): CircusTest[] {
  return children.flatMap((child) => (child.type === 'test' ? child : testsIn(child)))
}

/** Lists the blocks from the innermost to the file's own. */
export function blocksAround({ parent }: Block | CircusTest): Block[] {
  return parent ? [parent, ...blocksAround(parent)] : []
}

let startedHook: Hook | undefined
let isWatchingHooks = false

/** The hook that started last, once `watchHooks()` has been called. */
export function latestHook(): Hook | undefined {
  return startedHook
}

/** Jest keeps no note of the running hook, but it assigns a hook's `seenDone` as that starts. */
export function watchHooks(): void {
  const state = isWatchingHooks ? undefined : circus()
  if (!state) return
  isWatchingHooks = true
  const watch = ({ hooks = [], children = [] }: Partial<Block> = {}): void => {
    for (const hook of hooks) {
      if (hook.type.endsWith('All')) onAssigned(hook, 'seenDone', () => (startedHook = hook))
    }
    for (const child of children) if (child.type === 'describeBlock') watch(child)
  }
  if (state.hasStarted) watch(state.rootDescribeBlock)
  else onAssigned(state, 'hasStarted', () => watch(state.rootDescribeBlock))
}

/** Goes by `duration`, as reading `status` would set off `beforeResultIsRead`. */
export function hasEnded(test: CircusTest): boolean {
  return test.duration !== null
}

export function blocksIn(block: Block): Block[] {
  return [
    block,
    ...block.children.flatMap((child) => (child.type === 'test' ? [] : blocksIn(child))),
  ]
}

/** Joins the names of a test and its blocks. The file's own block has an empty name. */
export function fullName(test: CircusTest | Block): string {
  if (!test.parent) return ''
  return [test, ...blocksAround(test).slice(0, -1)]
    .map(({ name }) => name)
    .reverse()
    .join(' ')
}

export function fromCircus(test: CircusTest): Test {
  return {
    id: test,
    name: test.name,
    isConcurrent: !!test.concurrent,
    isMeantToFail: test.failing,
    blocks: () => blocksAround(test),
    testsOfFile: () => testsIn(blocksAround(test).at(-1)!).map((each) => [each, fullName(each)]),
    errors: () => test.errors.map((error): unknown => (Array.isArray(error) ? error[0] : error)),
    addError: (error) => test.errors.push(error),
    explainFailure: (text) =>
      beforeResultIsRead(test, () => {
        try {
          if (test.errors.length) test.errors[0] = circusErrorWith(text, test.errors[0])
        } catch {
          // An error that cannot be copied is printed as it is. To throw here would end the file.
        }
      }),
    onEnd: (callback) => onAssigned(test, 'status', () => void callback()),
  }
}

/**
 * Jest reads `status` as it turns a finished test into a result. By then a custom environment has
 * seen the errors as they were thrown. It does not call back if the test has been tried again.
 */
export function beforeResultIsRead(test: CircusTest, callback: () => void): void {
  const { invocations } = test
  const earlier = Object.getOwnPropertyDescriptor(test, 'status')!
  const restore = (): CircusTest => Object.defineProperty(test, 'status', earlier)
  Object.defineProperty(test, 'status', {
    get() {
      const { status } = restore()
      if (test.invocations === invocations) callback()
      return status
    },
    set: (status: string) => void (restore().status = status),
  })
}

export interface JestObject {
  fn(): unknown
  doMock(name: string, factory: () => unknown, options?: { virtual: boolean }): unknown
  dontMock(name: string): unknown
  requireActual(name: string): unknown
  /** Jest has it from 29.5 on. */
  isEnvironmentTornDown?(): boolean
}

export interface Expect {
  extend(matchers: object): void
  getState?(): { testPath?: string; currentTestName?: string }
}

interface TestGlobals {
  jest?: JestObject
  expect?: Expect
  afterEach?: (hook: () => void) => void
}

declare const jest: JestObject | undefined

const globals = globalThis as TestGlobals & Record<symbol, unknown>

/** With `injectGlobals: false`, Jest offers its globals through this module alone. */
function uninjectedGlobals(): TestGlobals {
  try {
    return host.require('@jest/globals') as TestGlobals
  } catch {
    return {}
  }
}

export const runningJest = typeof jest === 'undefined' ? uninjectedGlobals().jest : jest

export function testGlobal<Name extends 'expect' | 'afterEach'>(name: Name): TestGlobals[Name] {
  return (
    globals[name] ??
    (runningJest ? uninjectedGlobals() : (vitestExports() as TestGlobals | undefined))?.[name]
  )
}

/** False for Vitest's `vi`, Bun's `jest` and other look-alikes, which lack Jest's registry of modules. */
export function isJest(framework: object | undefined): framework is JestObject {
  return !!framework && 'requireActual' in framework && 'setMock' in framework
}

export function inSetupFiles(): boolean {
  return isJest(runningJest) && !testPath()
}

export function currentTestName(): string | undefined {
  return testGlobal('expect')?.getState?.().currentTestName
}

/** True from the first `beforeAll` on, when registering a hook would fail a test. */
export function testsHaveStarted(): boolean {
  return circus()?.hasStarted ?? vitestHasStarted() ?? currentTestName() !== undefined
}
