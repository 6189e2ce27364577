import { core, nodeGlobal } from './node'
import { hasMethod, isRecord, tagOf, type Fields } from './objects'

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text
}

/** A value on one line, for a message. */
export function show(value: unknown, length = 200): string {
  return clip(print(value, 4), length)
}

function print(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (hasMethod(value, 'toAsymmetricMatcher')) {
    const { sample } = value as Fields
    if (typeof sample === 'object') return `${String(value)} ${print(sample, depth)}`
    return (value as { toAsymmetricMatcher(): string }).toAsymmetricMatcher()
  }
  if (tagOf(value) === 'URL') return print(String(value), depth)
  if (tagOf(value) === 'File' || tagOf(value) === 'Blob') {
    const { name, type, size } = value as File
    return `${tagOf(value)} ${print({ name, type, size }, 1)}`
  }
  if (depth && Array.isArray(value)) {
    return `[${value.map((item) => print(item, depth - 1)).join(', ')}]`
  }
  if (depth && isRecord(value) && Object.keys(value).length) {
    const fields = Object.entries(value).map(([key, item]) => `${key}: ${print(item, depth - 1)}`)
    return `{ ${fields.join(', ')} }`
  }
  return core('util').inspect(value, { depth: -1, breakLength: Infinity })
}

/** The error for a bad argument: what is accepted, and what came instead. */
export function badValue(name: string, accepted: string, value: unknown): TypeError {
  return new TypeError(`${name} must be ${accepted}. Received: ${show(value)}`)
}

/** Puts the name of the method that the user called in front of what its checks throw. */
export function naming<T>(method: string, check: () => T): T {
  try {
    return check()
  } catch (error) {
    if (error instanceof TypeError) reword(error, `${method}: ${error.message}`)
    throw error
  }
}

/** Jest prints the stack, which holds its own copy of the message. */
export function reword(error: Error, message: string): void {
  error.stack = error.stack?.replace(error.message, () => message)
  error.message = message
}

const REFUSED = 'FETCH_MOCK_REFUSED'

/** For a call that strict mode or allowNetwork stops. */
export function refusal(message: string): Error {
  return Object.assign(new Error(message), { code: REFUSED })
}

export function isRefusal(error: unknown): boolean {
  return (error as Fields | undefined)?.code === REFUSED
}

/** What Node's fetch rejects with when a connection fails. */
export function networkError(cause: string): TypeError {
  return new TypeError('fetch failed', { cause: new Error(cause) })
}

/** Node's classes throw errors of the outer realm, for which `instanceof` fails in a test. */
export function inTestRealm(error: unknown): unknown {
  for (const name of ['TypeError', 'SyntaxError', 'RangeError'] as const) {
    if (error instanceof nodeGlobal[name] && globalThis[name] !== nodeGlobal[name]) {
      const options = 'cause' in error ? { cause: error.cause } : undefined
      return Object.assign(new globalThis[name](error.message, options), error)
    }
  }
  return error
}

export function rethrowInTestRealm(error: unknown): never {
  throw inTestRealm(error)
}
