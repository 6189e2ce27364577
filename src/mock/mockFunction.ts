import { Call } from '../call/call'
import type { Setup } from '../call/setup'
import type { Classes } from '../classes/family'
import type { Reporter } from '../failures/reporter'
import { rejected } from '../platform/async'
import { defineHidden, type Fields } from '../platform/objects'
import { runner } from '../runners/current'
import { hookable } from '../runners/hookable'
import type { MockFunctionFactory } from '../types/jestMock'

type Implementation = (this: unknown, ...args: unknown[]) => unknown

export type When = 'always' | 'once'

interface JestFn extends Implementation {
  mock: { calls: unknown[] }
  getMockImplementation(): Implementation | undefined
  mockImplementation(implementation: Implementation): unknown
  mockImplementationOnce(implementation: Implementation): unknown
  mockName(name: string): unknown
  mockClear(): unknown
  mockReset(): unknown
}

/**
 * A `jest.fn` that comes back from any reset with its default implementation. Jest resets mocks
 * without telling them, so each use checks first.
 */
export class MockFunction {
  /** This is the call now being answered, as Jest passes on only fetch's own arguments. */
  currentCall?: Call
  /** The implementation that the user passed last, which may look like a runner's reset. */
  lastGiven?: unknown
  readonly fn: JestFn
  /** Under Bun, the function that users hold, with what it runs. It records calls of its own. */
  private nativeFace?: { face: JestFn; run: Implementation }
  private queueLength = 0
  /** This tells which method set each standing implementation. */
  private readonly setups = new WeakMap<object, Setup>()

  constructor(
    private readonly framework: MockFunctionFactory,
    readonly name: string,
    private readonly byDefault: Implementation,
  ) {
    this.fn = framework.fn() as JestFn
    if (typeof this.fn?.mockImplementationOnce !== 'function') {
      throw new TypeError(
        'fn() must return a Jest-like mock function, and that of node:test is none. Outside Jest and Vitest, use createFetchMock({ fn }) with fn from the package jest-mock.',
      )
    }
  }

  /** Bun's mock functions are native, and keep their methods on a prototype. */
  get isNative(): boolean {
    return !Object.hasOwn(this.fn, 'mockReset')
  }

  /** Gives the function for users to hold. Bun's `expect` takes only one of its own, and no wrapper. */
  faceFor(run: Implementation): Implementation {
    if (!this.isNative) return run
    this.nativeFace = { face: this.framework.fn(run) as JestFn, run }
    return this.nativeFace.face
  }

  /** Clears the calls that a native face has recorded, and undoes a reset of it. */
  refreshFace(): void {
    if (!this.nativeFace) return
    const { face, run } = this.nativeFace
    // The face's own methods are ours by now.
    const { mockClear, mockImplementation, mockName } = this.fn
    if (!this.fn.mock.calls.length) mockClear.call(face)
    mockImplementation.call(face, run)
    mockName.call(face, this.name)
  }

  /** How many implementations for a single call are waiting. */
  get queued(): number {
    this.recoverFromReset()
    return this.queueLength
  }

  /** True while nothing has been set, for one call or for all. */
  get isAtDefault(): boolean {
    return !this.queued && this.fn.getMockImplementation() === this.byDefault
  }

  get persistentSetup(): Setup | undefined {
    return this.setups.get(this.fn.getMockImplementation() ?? this)
  }

  /** The failure report names `setup` as the source of the reply. */
  set(implementation: Implementation, when: When, setup?: Setup): void {
    this.recoverFromReset()
    if (when === 'always') {
      this.fn.mockImplementation(implementation)
      return this.noteSetup(implementation, setup)
    }
    this.queueLength++
    if (setup) setup.times++
    // It is counted as it runs, since a call under `withImplementation` does not take from the queue.
    const take = (): void => {
      this.queueLength--
      if (setup) setup.used++
      if (setup && this.currentCall) this.currentCall.answeredBy = { kind: 'set', setup }
    }
    this.fn.mockImplementationOnce(function (...args) {
      take()
      return implementation.apply(this, args)
    })
  }

  noteSetup(implementation: unknown, setup: Setup | undefined): void {
    if (setup && typeof implementation === 'function') this.setups.set(implementation, setup)
  }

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

  /** The call that an implementation was given these arguments for. */
  callFor([input, init]: unknown[], classes: Classes): Call {
    const { currentCall } = this
    const isAsked = currentCall && currentCall.input === input && currentCall.init === init
    return isAsked ? currentCall : new Call(input, init, classes)
  }

  /** Takes the next implementation like any call, but leaves no trace in `mock`. */
  callUnrecorded(call: Call): unknown {
    const records: unknown[] = [this.fn.mock, runner.hiddenCallRecords(this.fn)].flatMap(
      Object.values,
    )
    const lists = [...new Set(records)].filter((list) => Array.isArray(list))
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

  recoverFromReset(): void {
    const current = this.fn.getMockImplementation()
    if (!current || (current !== this.lastGiven && runner.isResetStub(current))) {
      this.restoreDefault()
    }
  }

  useDefault(): void {
    this.fn.mockImplementation(this.byDefault)
  }

  private restoreDefault(): void {
    this.queueLength = 0
    this.useDefault()
    this.fn.mockName(this.name)
    this.refreshFace()
  }
}

// The rest gives a function Jest's whole mock API, so that Jest and users take it for the `jest.fn`.

const FUNCTION_KEYS: PropertyKey[] = [
  'length',
  'name',
  'prototype',
  'arguments',
  'caller',
  'constructor',
]
const SETS_STANDING = /^mock(Implementation|Re(turn|solved|jected)Value|ReturnThis|Throw)$/

/** These methods of Jest's queue something. They go through `set`, which counts the queue. */
const QUEUING: Record<string, ((given: unknown) => unknown) | undefined> = {
  mockImplementationOnce: (implementation) => implementation,
  mockReturnValueOnce: (value) => () => value,
  mockResolvedValueOnce: (value) => () => Promise.resolve(value),
  mockRejectedValueOnce: (error) => () => rejected(error),
  mockThrowOnce: (error) => () => {
    throw error
  },
}

/** `model` shows which members there are, and `current` gives the function that they are to work on. */
export function exposeJestApi(
  model: MockFunction,
  face: object,
  current: () => MockFunction,
  reporter?: Reporter,
): void {
  const forward = (name: string, key: PropertyKey): Implementation => {
    const run = hookable((_self, args): unknown => {
      const mockFunction = current()
      mockFunction.recoverFromReset()
      const queued = Object.hasOwn(QUEUING, name) && QUEUING[name]?.(args[0])
      if (typeof queued === 'function') {
        mockFunction.set(queued as Implementation, 'once', reporter?.setup({ name }, run))
        return face
      }
      if (name === 'withImplementation') {
        mockFunction.noteSetup(args[0], reporter?.setup({ name }, run))
      }
      // `using` disposes of a spy, which restores it. The symbol differs between Node releases.
      const isDispose = typeof key === 'symbol' && name.includes('dispose')
      const method = Reflect.get(mockFunction.fn, isDispose ? 'mockRestore' : key) as
        Implementation | undefined
      if (!method) {
        throw new TypeError(
          `${name}() is not supported in a concurrent test. Use mockImplementation().`,
        )
      }
      if (typeof args[0] === 'function') mockFunction.lastGiven = args[0]
      const result = method.apply(mockFunction.fn, args)
      // Without an implementation, the mock would be taken for one that has been reset.
      if (name === 'mockImplementation' && !args[0]) mockFunction.useDefault()
      else if (SETS_STANDING.test(name)) {
        mockFunction.noteSetup(
          mockFunction.fn.getMockImplementation(),
          reporter?.setup({ name }, run),
        )
      }
      mockFunction.refreshFace()
      return result === mockFunction.fn ? face : result
    })
    return run
  }

  const { fn, isNative } = model
  const owner = isNative ? (Object.getPrototypeOf(fn) as object) : fn
  for (const key of Reflect.ownKeys(owner)) {
    if (FUNCTION_KEYS.includes(key)) continue
    const descriptor = Object.getOwnPropertyDescriptor(owner, key) as PropertyDescriptor
    if (isNative && typeof descriptor.value === 'function') descriptor.writable = true
    if (typeof descriptor.value === 'function') {
      descriptor.value = forward(String(key), key)
    }
    const get = (): unknown => current().fn.mock
    const { set } = descriptor
    Object.defineProperty(
      face,
      key,
      key === 'mock' ? { get, set, enumerable: true, configurable: true } : descriptor,
    )
  }
  defineHidden(face, 'name', model.name)
}
