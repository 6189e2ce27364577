// A mock function like the runner's, but unknown to it. With `clearMocks`, `resetMocks` or `mockReset`,
// a runner wipes all of its own whenever a test starts, even while others are still running.
import { isThenable, rejected } from '../platform/async'
import type { MockFunctionFactory } from '../types/jestMock'

type Implementation = (this: unknown, ...args: unknown[]) => unknown

interface Result {
  type: string
  value: unknown
}

interface RunnersFn extends Implementation {
  mock: { invocationCallOrder: number[]; settledResults?: unknown }
  mockClear(): unknown
}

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

export function detachedFrom(framework: MockFunctionFactory): MockFunctionFactory {
  return { fn: () => createFn(framework) }
}

function createFn(framework: MockFunctionFactory): Implementation {
  let counter: RunnersFn | undefined
  let standing: Implementation | undefined
  let queue: Implementation[] = []
  let name = ''

  function fn(this: unknown, ...args: unknown[]): unknown {
    const { mock } = api
    const [result, settled]: [Result, Result] = [
      { type: 'incomplete', value: undefined },
      { type: 'incomplete', value: undefined },
    ]
    // A call of one of the runner's functions gives this call its place among those of all mocks.
    counter ??= framework.fn() as RunnersFn
    counter()
    mock.invocationCallOrder.push(counter.mock.invocationCallOrder.at(-1)!)
    mock.calls.push(args)
    mock.contexts.push(this)
    mock.instances.push(this)
    mock.results.push(result)
    mock.settledResults.push(settled)
    try {
      const value = (queue.shift() ?? standing)?.apply(this, args)
      Object.assign(result, { type: 'return', value })
      if (counter.mock.settledResults) noteSettling(value, settled)
      return value
    } catch (value) {
      Object.assign(result, { type: 'throw', value })
      throw value
    }
  }

  const chained =
    <Given>(change: (given: Given) => unknown) =>
    (given: Given): unknown => (change(given), fn)
  const always = chained(
    (implementation: Implementation | undefined) => (standing = implementation),
  )
  const reset = chained((): unknown => ([api.mock, standing, queue] = [new Calls(), undefined, []]))

  // The methods that queue a value need only `mockImplementationOnce`. See QUEUING in mockFunction.ts.
  const api = Object.assign(fn, {
    mock: new Calls(),
    getMockName: () => name,
    mockName: chained((given: string) => (name = given)),
    mockClear: chained((): unknown => (api.mock = new Calls())),
    mockReset: reset,
    mockRestore: reset,
    getMockImplementation: () => standing,
    mockImplementation: always,
    mockImplementationOnce: chained((implementation: Implementation) => queue.push(implementation)),
    mockReturnValue: (value: unknown) => always(() => value),
    mockResolvedValue: (value: unknown) => always(() => Promise.resolve(value)),
    mockRejectedValue: (error: unknown) => always(() => rejected(error)),
    mockThrow: (error: unknown) =>
      always(() => {
        throw error
      }),
    mockReturnThis: () =>
      always(function () {
        return this
      }),
    withImplementation(implementation: Implementation, callback: () => unknown): unknown {
      const before = [standing, queue] as const
      const restore = (): void => void ([standing, queue] = before)
      ;[standing, queue] = [implementation, []]
      const result = callback()
      return isThenable(result) ? Promise.resolve(result).then(restore) : restore()
    },
  })
  return api
}

function noteSettling(returned: unknown, settled: Result): void {
  Promise.resolve(returned).then(
    (value) => Object.assign(settled, { type: 'fulfilled', value }),
    (value: unknown) => Object.assign(settled, { type: 'rejected', value }),
  )
}
