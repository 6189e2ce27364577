// Wraps one of the runner's mock functions, such as a `jest.fn`.
//
// `fetchMock` is built on a real mock function, so that `mock.calls` and the runner's matchers
// work. That leaves three problems, which this class solves:
//
// - The runner resets its mock functions without notice, and `fetch` would then return `undefined`.
//   So every use first checks for a reset, and restores the default implementation.
// - The runner does not say how many one-time implementations are queued,
//   so this class counts them.
// - An implementation gets only fetch's own arguments,
//   so this class holds the parsed `Call` for it.
import { Call } from '../call/call'
import { Setup } from '../call/setup'
import type { Classes } from '../classes/family'
import { runner } from '../runners/current'
import type { MockFunctionFactory } from '../types/jestMock'

export type Implementation = (this: unknown, ...args: unknown[]) => unknown

export type When = 'always' | 'once'

interface JestFn extends Implementation {
  mock: { calls: unknown[]; lastCall?: unknown[]; results: { value: unknown }[] }
  getMockImplementation(): Implementation | undefined
  mockImplementation(implementation: Implementation): unknown
  mockImplementationOnce(implementation: Implementation): unknown
  mockName(name: string): unknown
  mockClear(): unknown
  mockReset(): unknown
}

/** A runner's mock function, together with its default implementation. */
export class MockFunction {
  readonly fn: JestFn
  /** The call that is being answered now. */
  currentCall?: Call
  /** The implementation that the user passed last, which may look like the result of a reset. */
  lastGiven?: unknown
  /** Called after a reset, and after any of the runner's methods has run. */
  onChange?: () => void
  private queueLength = 0
  /** The method call that set each persistent implementation. */
  private readonly setups = new WeakMap<object, Setup>()

  constructor(
    framework: MockFunctionFactory,
    readonly name: string,
    private readonly defaultImplementation: Implementation,
  ) {
    this.fn = framework.fn() as JestFn
    if (typeof this.fn?.mockImplementationOnce !== 'function') {
      throw new TypeError(
        "fn() must return a Jest-like mock function, and node:test's mock.fn is not compatible. Outside Jest and Vitest, use createFetchMock({ fn }) with fn from the package jest-mock.",
      )
    }
  }

  /** True for Bun's mock functions, which are native and keep their methods on a prototype. */
  get isNative(): boolean {
    return !Object.hasOwn(this.fn, 'mockReset')
  }

  /** The number of one-time implementations that are waiting. */
  get queued(): number {
    this.recoverFromReset()
    return this.queueLength
  }

  /** True if nothing has been set, for one call or for all. */
  get isAtDefault(): boolean {
    return !this.queued && this.fn.getMockImplementation() === this.defaultImplementation
  }

  /** The method call that set the current persistent implementation. */
  get persistentSetup(): Setup | undefined {
    const implementation = this.fn.getMockImplementation()
    return implementation && this.setups.get(implementation)
  }

  /**
   * Sets or queues an implementation. The failure report names `setup` as the source of the reply.
   */
  set(implementation: Implementation, when: When, setup?: Setup): void {
    this.recoverFromReset()
    if (when === 'always') {
      this.fn.mockImplementation(implementation)
      return this.rememberSetup(implementation, setup)
    }
    this.queueLength++
    if (setup) setup.times++
    // The count drops when the implementation runs,
    // because `withImplementation` bypasses the queue.
    const countUse = (): void => {
      this.queueLength--
      if (!setup) return
      setup.used++
      if (this.currentCall) this.currentCall.answeredBy = { kind: 'set', setup }
    }
    this.fn.mockImplementationOnce(function (...args) {
      countUse()
      return implementation.apply(this, args)
    })
  }

  rememberSetup(implementation: unknown, setup: Setup | undefined): void {
    if (!setup || typeof implementation !== 'function') return
    this.setups.set(implementation, setup)
    setup.isPersistent = true
  }

  /** Calls the mock function. Its implementation can get `call` back from `callFor`. */
  call(self: unknown, args: unknown[], call?: Call): unknown {
    this.recoverFromReset()
    const outer = this.currentCall
    this.currentCall = call
    try {
      return this.fn.apply(self, args)
    } finally {
      this.currentCall = outer
    }
  }

  /** Returns the `Call` for the arguments that an implementation has received. */
  callFor([input, init]: unknown[], classes: Classes): Call {
    const { currentCall } = this
    const isCurrent = currentCall && currentCall.input === input && currentCall.init === init
    return isCurrent ? currentCall : new Call(input, init, classes)
  }

  /** Runs the next implementation as any call would, and then removes the call from `fn.mock`. */
  callUnrecorded(call: Call): unknown {
    const { mock } = this.fn
    const records: unknown[] = [mock, runner.hiddenCallRecords(this.fn)].flatMap(Object.values)
    const lists = records.filter((list): list is unknown[] => Array.isArray(list))
    const lengths = new Map(lists.map((list) => [list, list.length]))
    // `lastCall` is one call's arguments, and not a list of calls.
    if (mock.lastCall) lengths.delete(mock.lastCall)
    try {
      return this.call(undefined, [call.input, call.init], call)
    } finally {
      for (const [list, length] of lengths) list.splice(length, 1)
    }
  }

  /** Returns `replacement`, after putting it into `mock.results`, where a test may await it. */
  replaceResult(result: unknown, replacement: unknown): unknown {
    if (replacement === result) return result
    const record = this.fn.mock.results.findLast(({ value }) => value === result)
    if (record) record.value = replacement
    return replacement
  }

  reset(): void {
    this.fn.mockReset()
    this.restoreDefault()
  }

  /** Restores the default implementation if the runner has reset the mock function. */
  recoverFromReset(): void {
    const current = this.fn.getMockImplementation()
    const wasReset = !current || (current !== this.lastGiven && runner.isResetStub(current))
    if (wasReset) this.restoreDefault()
  }

  useDefault(): void {
    this.fn.mockImplementation(this.defaultImplementation)
  }

  private restoreDefault(): void {
    this.queueLength = 0
    this.useDefault()
    this.fn.mockName(this.name)
    this.onChange?.()
  }
}
