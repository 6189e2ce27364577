// A mock function like the runner's, but unknown to it. Concurrent tests need that because, with
// `clearMocks`, `resetMocks` or `mockReset`, a runner resets all its mock functions whenever any
// test starts.
import { isThenable, rejected } from '../platform/async'
import type { MockFunctionFactory } from '../types/jestMock'

type Implementation = (this: unknown, ...args: unknown[]) => unknown

interface Result {
  type: string
  value: unknown
}

interface RunnersFn extends Implementation {
  mock: { invocationCallOrder: number[]; settledResults?: unknown }
}

/** The value of `fn.mock`. */
class Calls {
  readonly calls: unknown[][] = []
  readonly contexts: unknown[] = []
  readonly instances: unknown[] = []
  readonly invocationCallOrder: number[] = []
  readonly results: Result[] = []
  /** Only Vitest has these. */
  readonly settledResults: Result[] = []

  get lastCall(): unknown[] | undefined {
    return this.calls.at(-1)
  }
}

/** Returns a factory of mock functions that the runner never resets. */
export function detachedFrom(framework: MockFunctionFactory): MockFunctionFactory {
  return { fn: () => createFn(framework) }
}

function createFn(framework: MockFunctionFactory): Implementation {
  let counter: RunnersFn | undefined
  let persistent: Implementation | undefined
  let queue: Implementation[] = []
  let name = ''

  function fn(this: unknown, ...args: unknown[]): unknown {
    const { mock } = api
    const result: Result = { type: 'incomplete', value: undefined }
    const settled = { ...result }
    // Calling one of the runner's functions reveals this call's place among those of all mocks.
    counter ??= framework.fn() as RunnersFn
    counter()
    mock.invocationCallOrder.push(counter.mock.invocationCallOrder.at(-1)!)
    mock.calls.push(args)
    mock.contexts.push(this)
    mock.instances.push(this)
    mock.results.push(result)
    mock.settledResults.push(settled)
    try {
      const value = (queue.shift() ?? persistent)?.apply(this, args)
      Object.assign(result, { type: 'return', value })
      if (counter.mock.settledResults) recordSettling(value, settled)
      return value
    } catch (value) {
      Object.assign(result, { type: 'throw', value })
      throw value
    }
  }

  function mockImplementation(implementation: Implementation | undefined): unknown {
    persistent = implementation
    return fn
  }

  function mockClear(): unknown {
    api.mock = new Calls()
    return fn
  }

  function mockReset(): unknown {
    persistent = undefined
    queue = []
    return mockClear()
  }

  function withImplementation(implementation: Implementation, callback: () => unknown): unknown {
    const before = { persistent, queue }
    const restore = (): void => {
      persistent = before.persistent
      queue = before.queue
    }
    persistent = implementation
    queue = []
    const result = callback()
    return isThenable(result) ? Promise.resolve(result).then(restore) : restore()
  }

  // The other methods that end in `Once` are built on `mockImplementationOnce`, in jestApi.ts.
  const api = Object.assign(fn, {
    mock: new Calls(),
    mockImplementation,
    mockClear,
    mockReset,
    mockRestore: mockReset,
    withImplementation,
    getMockImplementation: () => persistent,
    getMockName: () => name,
    mockName(given: string) {
      name = given
      return fn
    },
    mockImplementationOnce(implementation: Implementation) {
      queue.push(implementation)
      return fn
    },
    mockReturnValue: (value: unknown) => mockImplementation(() => value),
    mockResolvedValue: (value: unknown) => mockImplementation(() => Promise.resolve(value)),
    mockRejectedValue: (error: unknown) => mockImplementation(() => rejected(error)),
    mockThrow: (error: unknown) =>
      mockImplementation(() => {
        throw error
      }),
    mockReturnThis: () =>
      mockImplementation(function () {
        return this
      }),
  })
  return api
}

function recordSettling(returned: unknown, settled: Result): void {
  Promise.resolve(returned).then(
    (value) => Object.assign(settled, { type: 'fulfilled', value }),
    (value: unknown) => Object.assign(settled, { type: 'rejected', value }),
  )
}
