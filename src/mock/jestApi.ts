// Adds the whole API of a `jest.fn` to a wrapper function, so that users and the runner treat the
// wrapper as that mock function. Each method is forwarded to the current scope's `MockFunction`.
import { Setup } from '../call/setup'
import { Reporter } from '../failures/reporter'
import { rejected } from '../platform/async'
import { defineHidden } from '../platform/objects'
import { hookable } from '../runners/hookable'
import { list } from '../text/names'
import type { Implementation, MockFunction } from './mockFunction'

/** The properties that every function has, which are not copied. */
const FUNCTION_KEYS: PropertyKey[] = list('length name prototype arguments caller constructor')

const PERSISTENT_SETTERS = list(`mockImplementation mockReturnValue mockResolvedValue
  mockRejectedValue mockReturnThis mockThrow`)

/** For each method that queues something, the implementation that it queues for its argument. */
const QUEUING = new Map<string, (given: unknown) => unknown>([
  ['mockImplementationOnce', (implementation) => implementation],
  ['mockReturnValueOnce', (value) => () => value],
  ['mockResolvedValueOnce', (value) => () => Promise.resolve(value)],
  ['mockRejectedValueOnce', (error) => () => rejected(error)],
  [
    'mockThrowOnce',
    (error) => () => {
      throw error
    },
  ],
])

/** `model` shows which members exist, and `current` returns the mock function that they work on. */
export function exposeJestApi(
  model: MockFunction,
  wrapper: object,
  current: () => MockFunction,
  reporter?: Reporter,
): void {
  const forward = (key: PropertyKey): Implementation => {
    const method = hookable((_self, args): unknown => {
      const target = current()
      const createSetup = (): Setup | undefined => reporter?.setup({ name: String(key) }, method)
      const result = callMethod(target, key, args, createSetup)
      return result === target.fn ? wrapper : result
    })
    return method
  }

  const { fn, isNative } = model
  const owner = isNative ? (Object.getPrototypeOf(fn) as object) : fn
  for (const key of Reflect.ownKeys(owner)) {
    if (FUNCTION_KEYS.includes(key)) continue
    let descriptor = Object.getOwnPropertyDescriptor(owner, key)!
    if (key === 'mock') {
      const get = (): unknown => current().fn.mock
      descriptor = { get, set: descriptor.set, enumerable: true, configurable: true }
    } else if (typeof descriptor.value === 'function') {
      descriptor.value = forward(key)
      descriptor.writable ||= isNative
    }
    Object.defineProperty(wrapper, key, descriptor)
  }
  defineHidden(wrapper, 'name', model.name)
}

/** Calls one of the runner's methods, and keeps the `MockFunction` informed of what it does. */
function callMethod(
  target: MockFunction,
  key: PropertyKey,
  args: unknown[],
  createSetup: () => Setup | undefined,
): unknown {
  const name = String(key)
  const [given] = args
  target.recoverFromReset()
  // These go through `set`, which counts the queue.
  const queued = QUEUING.get(name)?.(given)
  if (typeof queued === 'function') {
    target.set(queued as Implementation, 'once', createSetup())
    return target.fn
  }

  // `using` disposes of a spy, which restores it. The symbol differs between Node releases.
  const isDispose = typeof key === 'symbol' && name.includes('dispose')
  const method = Reflect.get(target.fn, isDispose ? 'mockRestore' : key) as
    Implementation | undefined
  if (!method) {
    throw new TypeError(
      `${name}() is not supported in a concurrent test. Use mockImplementation().`,
    )
  }
  if (name === 'withImplementation') target.rememberSetup(given, createSetup())
  if (typeof given === 'function') target.lastGiven = given
  const result = method.apply(target.fn, args)

  // Without any implementation, the mock function would look as if it had been reset.
  if (name === 'mockImplementation' && !given) target.useDefault()
  else if (PERSISTENT_SETTERS.includes(name)) {
    target.rememberSetup(target.fn.getMockImplementation(), createSetup())
  }
  target.onChange?.()
  return result
}
