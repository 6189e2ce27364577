import { Call } from '../call/call'
import type { Origin } from '../call/setup'
import type { Classes } from '../classes/family'
import type { Journal } from '../failures/testLog'
import { define, type Fields } from '../platform/objects'
import type { MockFunctionFactory } from '../types'

type Implementation = (this: unknown, ...args: unknown[]) => unknown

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

// Gives a function the whole of Jest's mock API, so that it is that spy to Jest and to users.

const FUNCTION_KEYS: PropertyKey[] = ['length', 'name', 'prototype', 'arguments', 'caller']
const SETS_STANDING = /^mock(Implementation|Re(turn|solved|jected)Value|ReturnThis)$/

/** Jest's methods that queue something, which go through the spy so that it can count them. */
const QUEUING: Record<string, ((given: unknown) => unknown) | undefined> = {
  mockImplementationOnce: (implementation) => implementation,
  mockReturnValueOnce: (value) => () => value,
  mockResolvedValueOnce: (value) => () => Promise.resolve(value),
  mockRejectedValueOnce: (error) => () => Promise.reject(error),
}

/** With a journal, what the user sets can be named in the failure report. */
export function exposeSpy(spy: Spy, face: object, journal?: Journal): void {
  const forward = (name: string, method: Implementation): Implementation =>
    function run(...args) {
      spy.revive()
      const queued = Object.hasOwn(QUEUING, name) && QUEUING[name]?.(args[0])
      if (typeof queued === 'function') {
        spy.set(queued as Implementation, 'once', journal?.origin(name, run))
        return face
      }
      if (name === 'withImplementation') spy.trace(args[0], journal?.origin(name, run))
      const result = method.apply(spy.fn, args)
      if (SETS_STANDING.test(name)) {
        spy.trace(spy.fn.getMockImplementation(), journal?.origin(name, run))
      }
      return result === spy.fn ? face : result
    }

  for (const key of Reflect.ownKeys(spy.fn)) {
    if (FUNCTION_KEYS.includes(key)) continue
    const descriptor = Object.getOwnPropertyDescriptor(spy.fn, key) as PropertyDescriptor
    if (typeof descriptor.value === 'function') {
      descriptor.value = forward(String(key), descriptor.value as Implementation)
    }
    Object.defineProperty(face, key, descriptor)
  }
  define(face, 'name', spy.name)
}
