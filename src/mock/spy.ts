import type { Classes } from '../classes/family'
import { Call } from '../http/call'
import type { Origin } from '../http/origin'
import type { Fields } from '../platform/objects'
import type { MockFunctionFactory } from '../types'

export type Implementation = (this: unknown, ...args: unknown[]) => unknown

export type When = 'always' | 'once'

interface JestFn extends Implementation {
  mock: { calls: unknown[] }
  getMockImplementation(): Implementation | undefined
  mockImplementation(implementation: Implementation): unknown
  mockImplementationOnce(implementation: Implementation): unknown
  mockName(name: string): unknown
  mockReset(): unknown
}

/**
 * A `jest.fn` that comes back from any reset with its default implementation. Jest resets mocks
 * without telling them, so each use checks first.
 */
export class Spy {
  /** The call being put to it. Jest passes on only fetch's own arguments. */
  asked?: Call
  readonly fn: JestFn
  private queueLength = 0
  /** Who set each standing implementation. */
  private readonly origins = new WeakMap<object, Origin>()

  constructor(
    framework: MockFunctionFactory,
    readonly name: string,
    private readonly byDefault: Implementation,
  ) {
    this.fn = framework.fn() as JestFn
    if (typeof this.fn?.mockImplementationOnce !== 'function') {
      throw new TypeError('fn() must return a Jest-like mock function.')
    }
  }

  get calls(): unknown[] {
    return this.fn.mock.calls
  }

  /** How many implementations for a single call are waiting. */
  get queued(): number {
    this.revive()
    return this.queueLength
  }

  get standingOrigin(): Origin | undefined {
    return this.origins.get(this.fn.getMockImplementation() ?? this)
  }

  /** With an origin, the failure report can name it. */
  set(implementation: Implementation, when: When, origin?: Origin): void {
    this.revive()
    if (when === 'always') {
      this.fn.mockImplementation(implementation)
      return this.trace(implementation, origin)
    }
    this.queueLength++
    if (origin) origin.unused++
    // Counted as it runs, since not every call takes from the queue: see `withImplementation`.
    const take = (): void => {
      this.queueLength--
      if (origin) origin.unused--
      if (origin && this.asked) this.asked.answeredBy = { kind: 'set', origin }
    }
    this.fn.mockImplementationOnce(function (...args) {
      take()
      return implementation.apply(this, args)
    })
  }

  trace(implementation: unknown, origin: Origin | undefined): void {
    if (origin && typeof implementation === 'function') this.origins.set(implementation, origin)
  }

  call(self: unknown, args: unknown[], call?: Call): unknown {
    this.revive()
    const outer = this.asked
    this.asked = call
    try {
      return this.fn.apply(self, args)
    } finally {
      this.asked = outer
    }
  }

  /** The call that an implementation was given these arguments for. */
  callFor([input, init]: unknown[], classes: Classes): Call {
    const { asked } = this
    const isAsked = asked && asked.input === input && asked.init === init
    return isAsked ? asked : new Call(input, init, classes)
  }

  /** Takes the next implementation like any call, but leaves no trace in `mock`. */
  callUnrecorded(call: Call): unknown {
    const lists = Object.values(this.fn.mock).filter((list) => Array.isArray(list))
    const ends = lists.map((list) => [list, list.length] as const)
    const { lastCall } = this.fn.mock as Fields
    try {
      return this.call(undefined, [call.input, call.init], call)
    } finally {
      for (const [list, end] of ends) if (list !== lastCall) list.splice(end, 1)
    }
  }

  reset(): void {
    this.fn.mockReset()
    this.restoreDefault()
  }

  revive(): void {
    if (!this.fn.getMockImplementation()) this.restoreDefault()
  }

  private restoreDefault(): void {
    this.queueLength = 0
    this.fn.mockImplementation(this.byDefault)
    this.fn.mockName(this.name)
  }
}
