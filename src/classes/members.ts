// Changes to one Request or Response, since Node's classes are shared and must not be touched.
import { rethrowInTestRealm } from '../platform/errors'
import { define, type Fields } from '../platform/objects'
import type { Message } from './family'

export const READERS = ['arrayBuffer', 'blob', 'buffer', 'bytes', 'formData', 'json', 'text']

type Reader = (this: Message) => Promise<unknown>

/** Applies a change to a message, and to every clone made of it. */
export function decorate<M extends Message>(message: M, change: (message: M) => void): M {
  const clone = message.clone as (this: M) => M
  change(message)
  define(message, 'clone', () => {
    try {
      return decorate(clone.call(message), change)
    } catch (error) {
      return rethrowInTestRealm(error)
    }
  })
  return message
}

export function defineAll(message: Message, fields: Fields): void {
  for (const name in fields) define(message, name, fields[name])
}

/** Gives a message values that its constructor refuses or has no option for. */
export function withFields<M extends Message>(message: M, fields: Fields): M {
  return decorate(message, (each) => defineAll(each, fields))
}

export function readerOf(owner: object, name: string): Reader | undefined {
  return (owner as Record<string, Reader | undefined>)[name]
}

export function wrapReaders<M extends Message>(
  message: M,
  names: string[],
  wrap: (read: () => Promise<unknown>, message: M) => Promise<unknown>,
): M {
  return decorate(message, (each) => {
    for (const name of names) {
      const read = readerOf(each, name)
      if (read) define(each, name, () => wrap(() => read.call(each), each))
    }
  })
}
