// Gives a function the whole of Jest's mock API, so that it is that spy to Jest and to users.
import { define } from '../platform/objects'
import type { Journal } from './journal'
import type { Implementation, Spy } from './spy'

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
