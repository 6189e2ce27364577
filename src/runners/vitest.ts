// Vitest. This reads its private globals,
// because CommonJS cannot import it and `globals` is off by default.
import type { AsyncLocalStorage } from 'async_hooks'
import { ignore } from '../platform/async'
import { host, nodeBuiltin } from '../platform/host'
import { isObject, onAssigned } from '../platform/objects'
import { stackWith } from './errorOutput'
import { guardTest, runGuarded } from './guard'
import {
  CONCURRENCY_UNSUPPORTED,
  type FileWatch,
  type Hook,
  type Named,
  type Runner,
  type Test,
  type TestGlobals,
} from './runner'
import { unknownRunner } from './unknown'
import { wrapSharedFixtures } from './vitestFixtures'

/** A test, a suite or a file. */
interface Task {
  type: string
  name: string
  concurrent?: boolean
  /** Before Vitest 2, a file has none. */
  file?: Task
  suite?: Task
  tasks?: Task[]
  result?: {
    state: string
    errors?: unknown[]
    hooks?: Record<string, string | undefined>
    retryCount?: number
    repeatCount?: number
    /** Vitest assigns this when the task has ended, after any retries. */
    duration?: number
    /** True after `context.skip()`. Before Vitest 3, the task itself has this field. */
    pending?: boolean
  }
  pending?: boolean
  context: { onTestFinished(callback: () => unknown): void }
}

const globals = globalThis as TestGlobals & {
  /** What `import * from 'vitest'` returns. */
  __vitest_index__?: TestGlobals & { test: object }
  __vitest_browser__?: boolean
  __vitest_worker__?: { current?: Task; filepath?: string }
}

const isBrowserMode = !!globals.__vitest_browser__

// Matches "/__vitest_api__" and "/@vite/client". A test's relative
// URLs resolve to "/__vitest_test__".
const OWN_PATH = /^\/(__vitest(?!_test__)|@vite\/|__open-in-editor)/

/**
 * The task that started last.
 * Among concurrent tasks, that need not be the one whose code is running.
 */
function latestTask(): Task | undefined {
  return globals.__vitest_worker__?.current
}

function currentFile(): Task | undefined {
  return latestTask()?.file
}

/** Lists the enclosing suites, from the innermost to the file. */
function suitesAround(task: Task): Task[] {
  const parent = task.suite ?? task.file
  return !parent || parent === task ? [] : [parent, ...suitesAround(parent)]
}

/** Lists all the suites and tests inside a task, with their full names. */
function descendantsOf({ tasks = [] }: Task, prefix = ''): [Task, string][] {
  return tasks.flatMap((task): [Task, string][] => [
    [task, prefix + task.name],
    ...descendantsOf(task, `${prefix}${task.name} `),
  ])
}

function isConcurrent(task: Task): boolean {
  return [task, ...suitesAround(task)].some((each) => each.concurrent)
}

/**
 * Holds the task that the running code belongs to, once `followConcurrentTests` has been called.
 */
let context: AsyncLocalStorage<Task> | undefined
const followedTasks = new WeakSet<Task>()

/** `aroundEach` was added in Vitest 4.1, which is the first release that this is tested with. */
function canFollowTests(): boolean {
  return host.name === 'Node' && 'aroundEach' in (globals.__vitest_index__ ?? {})
}

/**
 * Jest tracks the current test itself. For Vitest we add an async context, which each task enters
 * when Vitest assigns its `result`.
 * An `aroundEach` hook would be too late for `{ auto: true }` fixtures.
 */
function followConcurrentTests(): boolean {
  const file = currentFile()
  if (!file || !canFollowTests()) return false
  context ??= new (nodeBuiltin('async_hooks').AsyncLocalStorage)()
  const storage = context
  // Up to Node 22, promises carry a context only after the storage has been used once.
  storage.run(file, ignore)
  wrapSharedFixtures(globals.__vitest_index__!.test, (start) => storage.run(file, start))
  const follow = (): void => {
    for (const [task] of descendantsOf(file)) {
      if (task.result || followedTasks.has(task)) continue
      followedTasks.add(task)
      onAssigned(task, 'result', () => storage.enterWith(task))
    }
  }
  if (file.result) follow()
  else onAssigned(file, 'result', follow)
  return true
}

function concurrencyProblem(): string | undefined {
  const task = latestTask()
  if (task?.type !== 'test' || !isConcurrent(task) || followedTasks.has(task)) return undefined
  return canFollowTests()
    ? 'concurrent: true was set after the concurrent tests had started. Set it in a set-up file or at the top of the test file.'
    : CONCURRENCY_UNSUPPORTED
}

/** The test or suite that the running code belongs to, if that is known. */
function currentTask(): Task | undefined {
  const followed = context?.getStore()
  if (followed && isConcurrent(followed) && isRunningOwnCode(followed)) return followed
  const task = latestTask()
  return task && isConcurrent(task) ? undefined : task
}

function isRunningOwnCode(task: Task): boolean {
  return task.type === 'test' ? task.result?.duration === undefined : !!runningHookOf(task)
}

function runningHookOf(suite: Task | undefined): Hook['type'] | undefined {
  return (['afterAll', 'beforeAll'] as const).find((type) => suite?.result?.hooks?.[type] === 'run')
}

function currentHook(): Hook | undefined {
  const block = currentTask()
  const type = runningHookOf(block)
  if (!block || !type) return undefined
  const file = block.file ?? block
  const suites = descendantsOf(file).filter(([{ tasks }]) => tasks)
  return { type, block, blocksOfFile: [[file, ''], ...suites] }
}

function runningTestsIn(parent: Task | undefined): Task[] {
  const running = parent?.tasks?.filter(({ result }) => result?.state === 'run') ?? []
  return running.flatMap((task) => (task.tasks ? runningTestsIn(task) : task))
}

/** The tests that are running, each with its current attempt and that attempt's number. */
const attempts = new WeakMap<Task, { number: string; test: Test }>()

/** Returns the test's current attempt, which is the same object until that attempt ends. */
function toTest(task: Task): Test {
  const { result } = task
  const number = `${result?.repeatCount ?? 0} ${result?.retryCount ?? 0}`
  const known = attempts.get(task)
  if (known?.number === number) return known.test
  if (result && !known) onAssigned(result, 'duration', () => attempts.delete(task))
  const test = createAttempt(task)
  attempts.set(task, { number, test })
  return test
}

function createAttempt(task: Task): Test {
  const attempt: Test = guardTest({
    id: task,
    name: task.name,
    isConcurrent: isConcurrent(task),
    isMeantToFail: false,
    blocks: () => suitesAround(task),
    testsOfFile: (): Named[] => descendantsOf(task.file!).filter(([{ tasks }]) => !tasks),
    errors: () => (task.result?.state === 'fail' ? (task.result.errors ?? []) : []),
    hasEnded: () => attempts.get(task)?.test !== attempt,
    wasSkipped: () => !!(task.result?.pending ?? task.pending) || task.result?.state === 'skip',
    mayFailLate: () => false,
    addError({ name, message, stack }) {
      const errors = [...(task.result?.errors ?? []), { name, message, stack }]
      Object.assign(task.result ?? {}, { state: 'fail', errors })
    },
    explainFailure(text) {
      const errors = task.result?.errors ?? []
      const error: unknown = errors.at(-1)
      if (!isObject(error)) return
      // Vitest prints `diff` after the message.
      // Its JSON has only `stack`, by which it also merges failures.
      const diff = typeof error.diff === 'string' ? `${error.diff}\n\n${text}` : text
      const { name, message } = error
      errors[errors.length - 1] = { ...error, name, message, diff, stack: stackWith(text, error) }
    },
    // This throws on Vitest 0.34, and for a test that is already ending. The guard ignores that.
    onEnd: (callback) => task.context.onTestFinished(callback),
    beforeResultIsRead: (callback) => beforeStateIsRead(task.result!, callback),
  })
  return attempt
}

/** Vitest reads `state` after each stage of a teardown. By then it has that stage's own errors. */
function beforeStateIsRead(result: { state: string }, callback: () => void): void {
  let { state } = result
  Object.defineProperty(result, 'state', {
    get() {
      Object.defineProperty(result, 'state', { value: state, writable: true })
      runGuarded(callback)
      return result.state
    },
    set(given: string) {
      state = given
    },
  })
}

/** The callback comes only if the file's tests have already started. */
function watchFileEnd(callback: () => void): FileWatch {
  const file = currentFile()
  let isWatching = true
  if (file?.result) onAssigned(file.result, 'duration', () => isWatching && callback())
  return {
    hasEnded: () => !!file && currentFile() !== file,
    isAnnounced: !!file?.result,
    stop() {
      isWatching = false
    },
  }
}

/** Whether this is a request from Vitest or Vite to the server of browser mode. */
function isOwnRequest(input: unknown): boolean {
  const url = String(isObject(input) && 'url' in input ? input.url : input)
  const isSameOrigin = url.startsWith(`${location.origin}/`)
  return OWN_PATH.test(isSameOrigin ? url.slice(location.origin.length) : url)
}

function isSuite(value: unknown): boolean {
  return isObject(value) && 'tasks' in value && 'mode' in value && value.type === 'suite'
}

export const vitestRunner: Runner = {
  ...unknownRunner,
  isActive: () => !!(globals.__vitest_worker__ ?? globals.__vitest_index__),
  testGlobal: (name) => globals[name] ?? globals.__vitest_index__?.[name],

  testPath: () => globals.__vitest_worker__?.filepath ?? unknownRunner.testPath(),
  currentFile,
  // Under `isolate: false`, the state of `expect` outlives the file and would be misleading.
  testsHaveStarted: () => !!currentFile()?.result,
  watchFileEnd,

  currentTest() {
    const task = currentTask()
    return task?.type === 'test' ? toTest(task) : undefined
  },
  fallbackTestName: () => undefined,
  currentHook,
  blockInBeforeAll() {
    const suite = currentTask()
    return suite?.tasks?.every((task) => !task.result) ? suite : undefined
  },

  followConcurrentTests,
  concurrencyProblem,
  runningConcurrentTests: () => runningTestsIn(currentFile()).filter(isConcurrent).map(toTest),

  // Vitest calls whatever a hook returns, as a teardown function.
  isOwnCall: (args) => !args.length || (isBrowserMode && isOwnRequest(args[0])),
  // `beforeEach` gets the test's context.
  // `beforeAll` gets the suite, as its first or second argument.
  areHookArguments: ([first, second]) =>
    (typeof first === 'function' && 'onTestFailed' in first) || isSuite(first) || isSuite(second),
  // Up to Vitest 2, `mockReset` installs this function instead of removing the implementation.
  isResetStub: (implementation) => String(implementation) === '() => void 0',
  // Up to Vitest 3, `mock.results` is a copy, and the original is in tinyspy's state.
  hiddenCallRecords: (fn) => (Reflect.get(fn, Symbol.for('tinyspy:spy')) as object) ?? {},
}
