// Adds text to a runner's output for an error.
// It works on a copy, because tests share and keep errors.
import { defineHidden, isObject, type Fields } from '../platform/objects'
import { show } from '../text/show'

/** Matches a line of a stack, such as `at fn (/app/a.js:12:5)`. */
const FRAME = /\n\s*at\s.*:\d*:\d*/
// In a stack with no frame, Jest treats the message's later lines as frames. This dummy frame
// prevents that, and Jest never prints it.
const UNSEEN_FRAME = '\n    at report (node:internal/process/task_queues:1:1)'
// A structured clone, as used between worker threads, keeps these only if they are plain values.
const PLAIN_KEYS = ['name', 'message', 'code']

/** Returns the stack with the text inserted between its message and its frames. */
export function stackWith(text: string, { stack, message }: Fields): string {
  const header = typeof message === 'string' ? message : ''
  const whole = typeof stack === 'string' && stack ? stack : header
  const afterMessage = whole.includes(header) ? whole.indexOf(header) + header.length : 0
  const offset = whole.slice(afterMessage).search(FRAME)
  if (offset < 0) return `${whole}\n\n${text}${UNSEEN_FRAME}`
  const start = whole.slice(0, afterMessage + offset)
  return `${start}\n\n${text}${whole.slice(start.length)}`
}

/**
 * An item of a jest-circus test's `errors`: the thrown value, sometimes paired with an error that
 * marks the test's location.
 */
export function circusErrorWith(text: string, item: unknown): unknown {
  const [thrown, place] = (Array.isArray(item) ? item : [item]) as [unknown, Error?]
  const error =
    isObject(thrown) && (thrown.stack || thrown.message) ? thrown : substitute(thrown, place)
  // Jest turns a failed `assert` into a bare message that includes the frames.
  if (!error.stack && FRAME.test(String(error.message))) {
    return { ...error, message: stackWith(text, { stack: error.message }) }
  }
  const copy = copyOf(error)
  defineHidden(copy, 'stack', stackWith(text, error))
  return place ? [copy, place] : copy
}

/**
 * Wraps a thrown value that is not an Error.
 * A timeout is such a value, because Jest throws a string.
 */
function substitute(thrown: unknown, place: Error | undefined): Fields {
  const message = place?.message.startsWith('thrown: ') ? place.message : `thrown: ${show(thrown)}`
  const stack = String(place?.stack)
  const frames = FRAME.test(stack) ? stack.slice(stack.search(FRAME)) : ''
  return Object.assign(copyOf(new Error(message)), { stack: `Error: ${message}${frames}` })
}

/** Jest prints `cause` only for a real Error, so the copy starts as one. */
function copyOf(error: object): Fields {
  const prototype = Object.create(Object.getPrototypeOf(error) as object | null) as object
  forwardInherited(error, Object.getPrototypeOf(error) as object | null, prototype)
  const copy = Object.setPrototypeOf(new Error(), prototype) as Fields
  for (const key of Reflect.ownKeys(error)) forward(error, error, key, copy)
  for (const key of PLAIN_KEYS.filter((name) => name in error)) {
    Object.defineProperty(copy, key, {
      value: Reflect.get(error, key),
      enumerable: Object.prototype.propertyIsEnumerable.call(error, key),
      writable: true,
    })
  }
  return copy
}

/** Forwards the members of each prototype of the error, except for Object's. */
function forwardInherited(error: object, owner: object | null, to: object): void {
  const parent = owner && (Object.getPrototypeOf(owner) as object | null)
  if (!parent) return
  forwardInherited(error, parent, to)
  for (const key of Reflect.ownKeys(owner)) forward(error, owner, key, to)
}

/** Getters and methods run on the original, because the copy lacks its `#private` fields. */
function forward(error: object, owner: object, key: PropertyKey, to: object): void {
  const property = Object.getOwnPropertyDescriptor(owner, key)!
  const { enumerable, get } = property
  const value: unknown = property.value
  const isMethod = typeof value === 'function' && key !== 'constructor'
  Object.defineProperty(to, key, {
    configurable: true,
    enumerable,
    ...(get
      ? { get: get.bind(error), set: (given: unknown) => defineHidden(to, key, given) }
      : { value: isMethod ? (value.bind(error) as unknown) : value, writable: true }),
  })
}
