import { hostGlobal } from '../platform/host'
import { defineGetter, type Fields } from '../platform/objects'
import { show } from './show'

/** Returns the error for a bad argument, which says what is accepted and what was received. */
export function badValue(name: string, accepted: string, value: unknown): TypeError {
  return new TypeError(`${name} must be ${accepted}. Received: ${show(value)}`)
}

/** Prefixes any validation error with the name of the method that the user called. */
export function inMethod(name: string, error: unknown): unknown {
  if (!(error instanceof TypeError)) return error
  const message = `${name}: ${error.message}`
  // Jest prints the stack, which holds its own copy of the message.
  error.stack = error.stack?.replace(error.message, () => message)
  error.message = message
  return error
}

/** Runs `check`, and prefixes a validation error from it with the method's name. */
export function withMethodName<T>(name: string, check: () => T): T {
  try {
    return check()
  } catch (error) {
    throw inMethod(name, error)
  }
}

/**
 * Adds a hint to the stack, which Jest prints, and not to the message, which suites compare.
 * See replyKinds.test.ts.
 */
export function addHint(error: Error, hint: () => string): void {
  const { stack = '', message } = error
  // The hint is built only if it is read, because many passing tests catch this error.
  defineGetter(error, 'stack', () => stack.replace(message, () => `${message}\n\n${hint()}`))
}

const REFUSED = 'FETCH_MOCK_REFUSED'

/** Creates the error for a call that strict mode or allowNetwork stops. */
export function refusal(message: string): Error {
  return Object.assign(new Error(message), { code: REFUSED })
}

export function isRefusal(error: unknown): boolean {
  return (error as Fields | undefined)?.code === REFUSED
}

/** The default code of a network error. */
export const NO_CONNECTION = 'ECONNREFUSED'

/** Creates the error that Node's fetch rejects with when a connection fails. */
export function networkError(cause: string, code?: string): TypeError {
  return new TypeError('fetch failed', { cause: Object.assign(new Error(cause), code && { code }) })
}

/**
 * Node's classes throw errors from Node's realm.
 * This converts one so that `instanceof` works in a test.
 */
export function toTestRealm(error: unknown): unknown {
  for (const name of ['TypeError', 'SyntaxError', 'RangeError'] as const) {
    if (error instanceof hostGlobal[name] && globalThis[name] !== hostGlobal[name]) {
      Reflect.setPrototypeOf(error, globalThis[name].prototype)
    }
  }
  return error
}
