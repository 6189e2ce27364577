// Puts text into what a runner prints of an error. It works on a copy, as tests share and keep errors.
import { defineHidden, isObject, type Fields } from '../platform/objects'
import { show } from '../platform/show'

const FRAME = /\n\s*at\s.*:\d*:\d*/
// Jest takes all but the first line for stack frames unless it finds one. It leaves this one out.
const UNSEEN_FRAME = '\n    at report (node:internal/process/task_queues:1:1)'
// A DOMException has these on its prototype, as getters that fail on a copy.
const INHERITED = ['name', 'message', 'code']

/** The stack with the text between its message and its frames. */
export function stackWith(text: string, { stack, message }: Fields): string {
  const header = typeof message === 'string' ? message : ''
  const whole = typeof stack === 'string' && stack ? stack : header
  const afterMessage = whole.includes(header) ? whole.indexOf(header) + header.length : 0
  const offset = whole.slice(afterMessage).search(FRAME)
  if (offset < 0) return `${whole}\n\n${text}${UNSEEN_FRAME}`
  const start = whole.slice(0, afterMessage + offset)
  return `${start}\n\n${text}${whole.slice(start.length)}`
}

/** An item of a jest-circus test's `errors`: what was thrown, perhaps with the error that marks the test's place. */
export function circusErrorWith(text: string, item: unknown): unknown {
  const [thrown, place] = (Array.isArray(item) ? item : [item]) as [unknown, Error?]
  const error =
    isObject(thrown) && (thrown.stack || thrown.message) ? thrown : standIn(thrown, place)
  // Jest has turned a failed `assert` into a bare message, which has the frames in it.
  if (!error.stack && FRAME.test(String(error.message))) {
    return { ...error, message: stackWith(text, { stack: error.message }) }
  }
  const copy = copyOf(error)
  defineHidden(copy, 'stack', stackWith(text, error))
  return place ? [copy, place] : copy
}

/** Makes an Error for a thrown value that is none. A timeout is such a value, as Jest throws a string. */
function standIn(thrown: unknown, place: Error | undefined): Fields {
  const message = place?.message.startsWith('thrown: ') ? place.message : `thrown: ${show(thrown)}`
  const stack = String(place?.stack)
  const frames = FRAME.test(stack) ? stack.slice(stack.search(FRAME)) : ''
  return Object.assign(copyOf(new Error(message)), { stack: `Error: ${message}${frames}` })
}

/** Jest prints a `cause` only of a true Error, so the copy starts as one. */
function copyOf(error: object): Fields {
  const copy = Object.setPrototypeOf(new Error(), Object.getPrototypeOf(error) as object) as Fields
  for (const key of [...INHERITED.filter((name) => name in error), ...Reflect.ownKeys(error)]) {
    Object.defineProperty(copy, key, {
      value: Reflect.get(error, key),
      enumerable: Object.prototype.propertyIsEnumerable.call(error, key),
      writable: true,
      configurable: true,
    })
  }
  return copy
}
