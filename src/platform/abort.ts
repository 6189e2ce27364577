// Abort signals, including polyfills and hand-made objects.
import { ignore } from './async'
import { readGlobal, testClass } from './globals'
import { isObject } from './objects'

// The message of `reason` in Node, jsdom and happy-dom when the caller gave no reason.
const DEFAULT_REASON = /^(Th(is|e) operation was aborted\.?|signal is aborted without reason)$/

/** The trailing space is what existing suites assert on. See aborts.test.ts. */
export function abortError(): Error {
  const message = 'The operation was aborted. '
  const DOMException = readGlobal('DOMException')
  return typeof DOMException === 'function'
    ? new DOMException(message, 'AbortError')
    : Object.assign(new Error(message), { name: 'AbortError' })
}

/** Returns the error that a call rejects with when this signal has aborted. */
export function abortReason(signal: AbortSignal): unknown {
  const reason: unknown = signal.reason
  return reason === undefined || isDefaultReason(reason, signal) ? abortError() : reason
}

function isDefaultReason(reason: unknown, signal: AbortSignal): boolean {
  if (!isObject(reason)) return false
  const message = String(reason.message)
  if (reason.name === 'AbortError') return DEFAULT_REASON.test(message)
  // node-abort-controller 3.1 uses `new Error('AbortError')`, and its signal is not an EventTarget.
  return message === 'AbortError' && !(signal instanceof testClass('EventTarget'))
}

/**
 * Calls back on abort, or at once if the signal is already aborted.
 * Returns a function that stops listening.
 */
export function onAbort(
  signal: AbortSignal | undefined,
  callback: (reason: unknown) => void,
): () => void {
  if (!signal) return ignore
  const listener = (): void => callback(abortReason(signal))
  if (signal.aborted) {
    listener()
    return ignore
  }
  // Hand-made signals often have `aborted` and nothing else.
  signal.addEventListener?.('abort', listener, { once: true })
  return () => signal.removeEventListener?.('abort', listener)
}
