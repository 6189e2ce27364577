// Vitest's private globals, as CommonJS cannot import it and `globals` is off by default.
import type { AsyncLocalStorage } from 'async_hooks'
import { nodeBuiltin } from '../platform/host'
import { isObject } from '../platform/objects'
import type { Try } from './concurrent'
import { stackWith } from './errorOutput'
import type { RunningHook, Test } from './test'

interface Task {
  type: string
  name: string
  concurrent?: boolean
  file: Task
  suite?: Task
  tasks?: Task[]
  result?: { state: string; errors?: unknown[]; hooks?: Record<string, string | undefined> }
  context: { onTestFinished(callback: () => unknown): void }
}

const globals = globalThis as {
  __vitest_index__?: object
  __vitest_browser__?: boolean
  __vitest_worker__?: { current?: Task; filepath?: string }
}

const isBrowserMode = !!globals.__vitest_browser__

export function isVitest(framework: object): boolean {
  return 'stubGlobal' in framework
}

/** Vitest gives `beforeEach` the test's context, and `beforeAll` the suite, first or second. */
export function areHookArguments([first, second]: unknown[]): boolean {
  const isSuite = (value: unknown): boolean =>
    isObject(value) && 'tasks' in value && 'mode' in value && value.type === 'suite'
  return (
    (typeof first === 'function' && 'onTestFailed' in first) || isSuite(first) || isSuite(second)
  )
}

/** Whether this is a request of Vitest's or Vite's own, to the server of browser mode. */
export function isVitestsOwn(input: unknown): boolean {
  if (!isBrowserMode) return false
  const url = String(isObject(input) && 'url' in input ? input.url : input)
  const path = url.startsWith(`${location.origin}/`) ? url.slice(location.origin.length) : url
  // `/__vitest_test__` does not count, as a test's relative URLs resolve to that path.
  return /^\/(__vitest(?!_test__)|@vite\/|__open-in-editor)/.test(path)
}

/** Up to Vitest 2, `mockReset` does not remove the implementation, but replaces it with this. */
export function isResetStub(implementation: unknown): boolean {
  return !!globals.__vitest_worker__ && String(implementation) === '() => void 0'
}

/** Up to Vitest 3, `mock.results` is a copy. The original is in tinyspy's state. */
export function tinyspyState(fn: object): object {
  return (Reflect.get(fn, Symbol.for('tinyspy:spy')) as object | undefined) ?? {}
}

/** What `import * from 'vitest'` gives. */
export function vitestExports(): object | undefined {
  return globals.__vitest_index__
}

export function vitestTestPath(): string | undefined {
  return globals.__vitest_worker__?.filepath
}

/** An object that stands for this run of the test file. */
export function vitestFile(): { result?: object } | undefined {
  return globals.__vitest_worker__?.current?.file
}

/** Whether this file's tests have started, or `undefined` under another runner. Other state outlives the file under `isolate: false`. */
export function vitestHasStarted(): boolean | undefined {
  const worker = globals.__vitest_worker__
  return worker && !!worker.current?.file?.result
}

function suitesAround(task: Task): Task[] {
  const parent = task.suite ?? task.file
  // Before Vitest 2, a file has no `file` of its own.
  return !parent || parent === task ? [] : [parent, ...suitesAround(parent)]
}

function isConcurrent(task: Task): boolean {
  return [task, ...suitesAround(task)].some((each) => each.concurrent)
}

/** Among concurrent tasks, this is only the one that started last. */
export function vitestCurrent(): Task | undefined {
  return globals.__vitest_worker__?.current
}

/** Among concurrent tasks, this is `undefined` unless `followConcurrentTests` has been called. */
function currentTask(): Task | undefined {
  const followed = tries?.getStore()
  if (followed && !followed.hasEnded) return followed.task
  const task = vitestCurrent()
  return task && isConcurrent(task) ? undefined : task
}

export function isAmongConcurrentTasks(): boolean {
  const task = vitestCurrent()
  return task?.type === 'test' && isConcurrent(task)
}

export function runningVitestTasks(parent = vitestCurrent()?.file): Task[] {
  const running = parent?.tasks?.filter(({ result }) => result?.state === 'run') ?? []
  return running.flatMap((task) => (task.tasks ? runningVitestTasks(task) : task))
}

type AroundEach = (
  hook: (runTest: () => Promise<void>, context: { task: Task }) => Promise<void>,
) => void

let tries: AsyncLocalStorage<Try & { task: Task; hasEnded: boolean }> | undefined
/** The suites and files whose concurrent tests are followed. */
const followedSuites = new WeakSet<Task>()

/** Gives each concurrent test an async context, which its hooks, timers and sockets inherit. */
export function followConcurrentTests(): void {
  const { aroundEach } = (vitestExports() ?? {}) as { aroundEach?: AroundEach }
  if (!aroundEach || isBrowserMode || vitestHasStarted()) return
  const storage = (tries ??= new (nodeBuiltin('async_hooks').AsyncLocalStorage)())
  aroundEach(async (runTest, { task }) => {
    if (!isConcurrent(task) || storage.getStore()?.task === task) return runTest()
    const endings: (() => void)[] = []
    const made = {
      task,
      hasEnded: false,
      onEnd: (callback: () => void) => void endings.push(callback),
    }
    followedSuites.add(task.suite ?? task.file)
    await storage.run(made, runTest).finally(() => {
      for (const ending of endings) ending()
      made.hasEnded = true
    })
  })
}

export function isFollowed(task: Task): boolean {
  return followedSuites.has(task.suite ?? task.file) || !!vitestTry()
}

export function vitestTry(): Try | undefined {
  return tries?.getStore()
}

export function vitestTask(): Task | undefined {
  const task = currentTask()
  return task?.type === 'test' ? task : undefined
}

export function vitestBlockInBeforeAll(): Task | undefined {
  const suite = currentTask()
  return suite?.tasks?.every((task) => !task.result) ? suite : undefined
}

export function vitestHook(): RunningHook | undefined {
  const suite = currentTask()
  const type = (['afterAll', 'beforeAll'] as const).find(
    (name) => suite?.result?.hooks?.[name] === 'run',
  )
  return suite && type && { type, block: suite, blocksOfFile: () => namedSuites(suite.file, '') }
}

function namedSuites(suite: Task, name: string): [object, string][] {
  const inner = suite.tasks?.filter(({ tasks }) => tasks) ?? []
  return [
    [suite, name],
    ...inner.flatMap((each) => namedSuites(each, name ? `${name} ${each.name}` : each.name)),
  ]
}

export function fromVitest(task: Task): Test {
  return {
    id: task,
    name: task.name,
    isConcurrent: isConcurrent(task),
    blocks: () => suitesAround(task),
    testsOfFile: () => namedTests(task.file, ''),
    errors: () => (task.result?.state === 'fail' ? (task.result.errors ?? []) : []),
    addError({ name, message, stack }) {
      const errors = [...(task.result?.errors ?? []), { name, message, stack }]
      Object.assign(task.result ?? {}, { state: 'fail', errors })
    },
    explainFailure(text) {
      const errors = task.result?.errors ?? []
      const error: unknown = errors.at(-1)
      if (!isObject(error)) return
      // Vitest prints `diff` after the message. Its JSON has only `stack`, by which it also merges failures.
      const diff = typeof error.diff === 'string' ? `${error.diff}\n\n${text}` : text
      const { name, message } = error
      errors[errors.length - 1] = { ...error, name, message, diff, stack: stackWith(text, error) }
    },
    onEnd(callback) {
      try {
        task.context.onTestFinished(callback)
      } catch {
        // The test is ending already.
      }
    },
  }
}

function namedTests({ tasks = [] }: Task, prefix: string): [object, string][] {
  return tasks.flatMap((task) =>
    task.tasks ? namedTests(task, `${prefix}${task.name} `) : [[task, prefix + task.name]],
  )
}
