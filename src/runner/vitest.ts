// Vitest's private globals, as CommonJS cannot import it and `globals` is off by default.
import { isObject } from '../platform/objects'
import { stackWith } from './errorOutput'
import type { Test } from './test'

interface Task {
  type: string
  name: string
  concurrent?: boolean
  file: Task
  suite?: Task
  tasks?: Task[]
  result?: { state: string; errors?: unknown[] }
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
    isObject(value) && 'tasks' in value && 'file' in value && value.type === 'suite'
  return (
    (typeof first === 'function' && 'onTestFinished' in first) || isSuite(first) || isSuite(second)
  )
}

/** Whether this is a request of Vitest's or Vite's own, to the server of browser mode. */
export function isVitestsOwn(input: unknown): boolean {
  if (!isBrowserMode) return false
  const url = String(isObject(input) && 'url' in input ? input.url : input)
  const path = url.startsWith(`${location.origin}/`) ? url.slice(location.origin.length) : url
  // The page of a test is under the path that is left out, and so is a relative URL once it is resolved.
  return /^\/(__vitest(?!_test__)|@vite\/|__open-in-editor)/.test(path)
}

/** What `import * from 'vitest'` gives. */
export function vitestExports(): object | undefined {
  return globals.__vitest_index__
}

export function vitestTestPath(): string | undefined {
  return globals.__vitest_worker__?.filepath
}

/** An object that stands for this run of the test file. */
export function vitestFile(): object | undefined {
  return globals.__vitest_worker__?.current?.file
}

/** Undefined under another runner. It goes by the file, as with `isolate: false` all else outlives that. */
export function vitestHasStarted(): boolean | undefined {
  const worker = globals.__vitest_worker__
  return worker && !!worker.current?.file?.result
}

function suitesAround(task: Task): Task[] {
  const parent = task.suite ?? task.file
  return parent === task ? [] : [parent, ...suitesAround(parent)]
}

/** It is undefined among concurrent tasks, where Vitest shows only the one that started last. */
function currentTask(): Task | undefined {
  const task = globals.__vitest_worker__?.current
  return task && [task, ...suitesAround(task)].some((each) => each.concurrent) ? undefined : task
}

export function vitestTask(): Task | undefined {
  const task = currentTask()
  return task?.type === 'test' ? task : undefined
}

export function vitestBlockInBeforeAll(): Task | undefined {
  const suite = currentTask()
  return suite?.tasks?.every((task) => !task.result) ? suite : undefined
}

export function fromVitest(task: Task): Test {
  return {
    id: task,
    name: task.name,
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
