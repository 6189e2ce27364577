// Jest. Under jest-jasmine2, the default up to Jest 26, there is no circus state and so no `Test`.
import { hostGlobal } from '../platform/host'
import { onAssigned } from '../platform/objects'
import {
  blocksIn,
  circus,
  expectState,
  fullName,
  hasEnded,
  hasEndedOnce,
  testsIn,
  toTest,
  type Block,
  type CircusHook,
  type CircusTest,
} from './circus'
import { isJest, runningJest } from './jestObject'
import {
  CONCURRENCY_UNSUPPORTED,
  type FileWatch,
  type Hook,
  type Runner,
  type Test,
  type TestGlobals,
} from './runner'
import { unknownRunner } from './unknown'

/** In `setupFiles` there is no global `expect` yet, and the path is not known. */
function testPath(): string | undefined {
  return expectState()?.testPath ?? (globalThis as TestGlobals).expect?.getState?.().testPath
}

function testsHaveStarted(): boolean {
  return circus()?.hasStarted ?? unknownRunner.testsHaveStarted()
}

/**
 * A hook will not do, because `setupFiles` cannot add one and the user's `afterAll` may come later.
 */
function watchFileEnd(callback: () => void): FileWatch {
  const { process } = hostGlobal
  const isTornDown = (): boolean => !!runningJest?.isEnvironmentTornDown?.()
  // Jest listens for uncaught errors while a file runs. It also clears that list before it starts.
  const onRemoved = (event: string): void => {
    if (event !== 'uncaughtException') return
    if (isTornDown() || (circus() ? testPath() : testsHaveStarted())) callback()
  }
  process.on('removeListener', onRemoved)
  return {
    hasEnded: isTornDown,
    isAnnounced: true,
    stop: () => process.off('removeListener', onRemoved),
  }
}

/**
 * Before Jest 30, starting a concurrent test replaces its function with one
 * that returns its promise.
 */
function wasStartedEarly(test: CircusTest): boolean {
  return String(test.fn) === '() => promise'
}

/** Jest 27 has no flag. */
function isConcurrent(test: CircusTest): boolean {
  return test.concurrent ?? wasStartedEarly(test)
}

let concurrentTestsOfFile: CircusTest[] | undefined

function concurrentTests(): CircusTest[] {
  const state = circus()
  if (!state?.hasStarted) return []
  concurrentTestsOfFile ??= testsIn(state.rootDescribeBlock).filter(isConcurrent)
  return concurrentTestsOfFile
}

function currentTest(): Test | undefined {
  const latest = circus()?.currentlyRunningTest ?? undefined
  const test = concurrentTests().length ? findAmongConcurrent(latest) : latest
  return test && toTest(test)
}

/** `latest` is the test that Jest started last, which need not be the one whose code is running. */
function findAmongConcurrent(latest: CircusTest | undefined): CircusTest | undefined {
  const { currentTestIdentity, currentConcurrentTestName } = expectState() ?? {}
  if (!currentTestIdentity && typeof currentConcurrentTestName !== 'function') return undefined
  const [owner, namesake] = currentTestIdentity
    ? [currentTestIdentity()]
    : concurrentTestsNamed(currentConcurrentTestName!())
  if (namesake) return undefined
  watchEarlyTests()
  // A test that has ended owns nothing, so its timers work for the plain test that is running now.
  if (owner && !isOver(owner)) return owner
  return latest?.concurrent ? undefined : latest
}

/** Jest 29 marks a concurrent test as ended only when its turn comes, which may be much later. */
const settledEarly = new WeakSet<CircusTest>()
let isWatchingEarlyTests = false

function watchEarlyTests(): void {
  if (isWatchingEarlyTests) return
  isWatchingEarlyTests = true
  for (const test of concurrentTests().filter(wasStartedEarly)) {
    const noteSettled = (): unknown => settledEarly.add(test)
    Promise.resolve(test.fn()).then(noteSettled, noteSettled)
  }
}

function isOver(test: CircusTest): boolean {
  return settledEarly.has(test) || hasEnded(test)
}

function concurrentTestsNamed(name: unknown): CircusTest[] {
  return concurrentTests().filter((test) => fullName(test) === name)
}

function concurrencyProblem(): string | undefined {
  const state = circus()
  if (!state) return 'jasmine' in globalThis && testPath() ? CONCURRENCY_UNSUPPORTED : undefined
  const { currentTestIdentity, currentConcurrentTestName } = expectState() ?? {}
  if (currentTestIdentity) return undefined
  if (typeof currentConcurrentTestName === 'function') {
    const name = currentConcurrentTestName()
    if (concurrentTestsNamed(name).length < 2) return undefined
    return `Several concurrent tests are named ${JSON.stringify(name)}, and Jest 29 tells them apart only by name. Rename them for concurrent: true.`
  }
  // Until a concurrent test has been started, the running code is a hook or a `describe` body.
  const { currentlyRunningTest: latest, rootDescribeBlock } = state
  const candidates = latest ? [latest] : testsIn(rootDescribeBlock)
  const mayBeConcurrent = candidates.some((test) => wasStartedEarly(test) && !hasEndedOnce(test))
  return mayBeConcurrent ? CONCURRENCY_UNSUPPORTED : undefined
}

function runningConcurrentTests(): Test[] {
  // Before Jest 30, a concurrent test runs before it counts as started.
  const hasStarted = (test: CircusTest): boolean =>
    !!test.startedAt || !expectState()?.currentTestIdentity
  const running = concurrentTests().filter((test) => hasStarted(test) && !isOver(test))
  return running.map(toTest)
}

let latestHook: CircusHook | undefined
let isWatchingHooks = false

/**
 * Jest does not record the running hook, but it assigns a hook's `seenDone` when the hook starts.
 */
function watchHooks(): void {
  const state = isWatchingHooks ? undefined : circus()
  if (!state) return
  isWatchingHooks = true
  const watch = ({ hooks = [], children = [] }: Partial<Block> = {}): void => {
    for (const hook of hooks.filter(({ type }) => type.endsWith('All'))) {
      onAssigned(hook, 'seenDone', () => {
        latestHook = hook
      })
    }
    for (const child of children) if (child.type === 'describeBlock') watch(child)
  }
  if (state.hasStarted) watch(state.rootDescribeBlock)
  else onAssigned(state, 'hasStarted', () => watch(state.rootDescribeBlock))
}

function currentHook(): Hook | undefined {
  if (!latestHook) return undefined
  return {
    type: latestHook.type as Hook['type'], // only these two kinds are watched
    block: latestHook.parent,
    blocksOfFile: blocksIn(circus()!.rootDescribeBlock).map((block) => [block, fullName(block)]),
  }
}

function blockInBeforeAll(): Block | undefined {
  const state = circus()
  if (!state?.hasStarted) return state?.rootDescribeBlock
  // Before Jest 29.7, concurrent tests run beside the hooks and cannot be distinguished from them.
  if (state.currentlyRunningTest || (concurrentTests().length && concurrencyProblem())) {
    return undefined
  }
  if (latestHook?.type !== 'beforeAll') return undefined
  return testsIn(latestHook.parent).some(hasEndedOnce) ? undefined : latestHook.parent
}

export const jestRunner: Runner = {
  ...unknownRunner,
  isActive: () => isJest(runningJest),

  testPath,
  inSetupFiles: () => !testPath(),
  // With `injectGlobals: false`, `expect` is never assigned.
  afterSetupFiles: (callback) =>
    onAssigned(globalThis, 'expect', () => onAssigned(expectState() ?? {}, 'testPath', callback)),
  testsHaveStarted,
  watchFileEnd,

  currentTest,
  fallbackTestName: () => (circus() ? undefined : unknownRunner.fallbackTestName()),
  earlierTest() {
    const test = expectState()?.currentTestIdentity?.()
    return test && hasEnded(test) ? toTest(test) : undefined
  },
  watchHooks,
  currentHook,
  blockInBeforeAll,
  blockBeingDeclared: () => circus()?.currentDescribeBlock,
  testsWithoutHooks: () =>
    concurrentTests()
      .filter((test) => !hasEnded(test))
      .map(toTest),

  // Jest tracks the current test itself.
  followConcurrentTests: () => true,
  concurrencyProblem,
  runningConcurrentTests,

  isOwnCall: (args) => !args.length && !testsHaveStarted(),
}
