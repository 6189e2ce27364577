import type { Classes } from '../classes/classes'
import { Call } from '../http/call'
import { define, type Fields } from '../platform/objects'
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

const FUNCTION_KEYS: PropertyKey[] = ['length', 'name', 'prototype', 'arguments', 'caller']

/**
 * A `jest.fn` that comes back from any reset with its default implementation. Jest resets mocks
 * without telling them, and `setupFiles` cannot register a hook, so each use checks first.
 */
export class Spy {
  /** The call being put to it. Jest passes on only fetch's own arguments. */
  asked?: Call
  private readonly fn: JestFn
  private queueLength = 0

  constructor(
    framework: MockFunctionFactory,
    private readonly name: string,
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

  set(implementation: Implementation, when: When): void {
    this.revive()
    if (when === 'always') return void this.fn.mockImplementation(implementation)
    this.fn.mockImplementationOnce(implementation)
    this.queueLength++
  }

  call(self: unknown, args: unknown[], call?: Call): unknown {
    if (this.queued) this.queueLength--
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

  /** Gives a function the whole of Jest's mock API, so that it is this mock to Jest and to users. */
  exposeAs(face: object): void {
    for (const key of Reflect.ownKeys(this.fn)) {
      if (FUNCTION_KEYS.includes(key)) continue
      const descriptor = Object.getOwnPropertyDescriptor(this.fn, key) as PropertyDescriptor
      if (typeof descriptor.value === 'function') {
        descriptor.value = this.forward(key, descriptor.value as Implementation, face)
      }
      Object.defineProperty(face, key, descriptor)
    }
    define(face, 'name', this.name)
  }

  private forward(key: PropertyKey, method: Implementation, face: object): Implementation {
    return (...args) => {
      this.revive()
      const result = method.apply(this.fn, args)
      if (key === 'mockReset' || key === 'mockRestore') this.restoreDefault()
      if (String(key).endsWith('Once')) this.queueLength++
      return result === this.fn ? face : result
    }
  }

  private revive(): void {
    if (!this.fn.getMockImplementation()) this.restoreDefault()
  }

  private restoreDefault(): void {
    this.queueLength = 0
    this.fn.mockImplementation(this.byDefault)
    this.fn.mockName(this.name)
  }
}
