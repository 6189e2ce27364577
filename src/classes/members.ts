// Changes to one Request or Response, since its class is shared and must not be touched.
// Equality checks and snapshots see none of them.
import { rethrowInTestRealm } from '../platform/errors'
import type { Fields } from '../platform/objects'
import type { Message } from './family'

export const READERS = ['arrayBuffer', 'blob', 'buffer', 'bytes', 'formData', 'json', 'text']

type Reader = (this: Message) => Promise<unknown>
export type Members = [name: PropertyKey, descriptor: PropertyDescriptor][]

// On each function that we put on a message. Registered, for other copies of the library.
const OURS = Symbol.for('jest-fetch-mock.member')

/** What the message was made from, which holds for its clones too. See content.ts. */
export const CONTENT = Symbol.for('jest-fetch-mock.content')

function markAsOurs<Member extends object>(member: Member): Member {
  ;(member as Fields)[OURS] = true
  return member
}

/** The methods and getters of an object, ready to be added to others. */
export function toMembers<This = Message>(source: Fields & ThisType<This>): Members {
  return Reflect.ownKeys(source).map((name) => {
    const descriptor = { ...Object.getOwnPropertyDescriptor(source, name), enumerable: false }
    markAsOurs(descriptor.get ?? (descriptor.value as object))
    return [name, descriptor]
  })
}

/** The prototype of the message's own class, beneath any subclass. */
export function baseOf<M extends object>(message: M): M {
  const parent = Object.getPrototypeOf(message) as M | null
  return parent && Object.getPrototypeOf(parent) ? baseOf(parent) : message
}

/** The instance or subclass that has put something over the class's own member. */
function overriderOf(message: object, name: PropertyKey, base: object): object | undefined {
  if (Object.hasOwn(message, name)) return message
  const parent = Object.getPrototypeOf(message) as object
  return message === base || parent === base ? undefined : overriderOf(parent, name, base)
}

/** A member that the user has put on the instance or in a subclass. */
export function usersMember(message: Message, name: string): PropertyDescriptor | undefined {
  const owner = overriderOf(message, name, baseOf(message))
  const member = owner && Object.getOwnPropertyDescriptor(owner, name)
  return member && !(OURS in Object(member.get ?? member.value)) ? member : undefined
}

/** Leaves alone what is overridden already, so that the user's own always wins. */
export function addMembers(target: object, members: Members): void {
  const base = baseOf(target)
  for (const [name, descriptor] of members) {
    if (!overriderOf(target, name, base)) Reflect.defineProperty(target, name, descriptor)
  }
}

/** Does nothing to a frozen message. */
export function setField(message: object, name: PropertyKey, value: unknown): void {
  Reflect.defineProperty(message, name, { value, configurable: true, writable: true })
}

export function setMethod(message: Message, name: string, method: () => unknown): void {
  if (!usersMember(message, name)) setField(message, name, markAsOurs(method))
}

/** Applies a change to a message, and to every clone made of it. */
export function decorate<M extends Message>(message: M, change: (message: M) => void): M {
  change(message)
  const clone = message.clone as (this: M) => M
  setMethod(message, 'clone', () => {
    try {
      const copy = clone.call(message)
      if (CONTENT in message) setField(copy, CONTENT, message[CONTENT])
      return decorate(copy, change)
    } catch (error) {
      return rethrowInTestRealm(error)
    }
  })
  return message
}

export function setFields(message: Message, fields: Fields): void {
  for (const name in fields) setField(message, name, fields[name])
}

/** Gives a message values that its constructor refuses or has no option for. */
export function withFields<M extends Message>(message: M, fields: Fields): M {
  return decorate(message, (each) => setFields(each, fields))
}

export function readerOf(owner: object, name: string): Reader | undefined {
  return (owner as Record<string, Reader | undefined>)[name]
}

/** Runs the class's own reader, which is looked up late so that a spy on it is seen. */
export function readAsClass<T>(message: Message, name: string): Promise<T> {
  return Promise.resolve(readerOf(baseOf(message), name)?.call(message) as T)
}

export function isSpiedOn(message: Message, name: 'blob' | 'json' | 'text'): boolean {
  return 'mock' in baseOf(message)[name]
}

/** The class's own `body`, past any getter of ours or the user's. */
export function bodyAsClass(message: Message): unknown {
  return Reflect.get(baseOf(message), 'body', message)
}

export function wrapReaders<M extends Message>(
  message: M,
  names: string[],
  wrap: (read: () => Promise<unknown>, message: M) => Promise<unknown>,
): M {
  return decorate(message, (each) => {
    for (const name of names) {
      const read = readerOf(each, name)
      if (read) setMethod(each, name, () => wrap(() => read.call(each), each))
    }
  })
}

export function cloneAsClass(message: Message): Message {
  return (baseOf(message).clone as (this: Message) => Message).call(message)
}
