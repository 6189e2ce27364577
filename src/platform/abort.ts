import { readGlobal } from './globals'
import { isObject } from './objects'
import { ignore } from './promises'

// What Node, jsdom and happy-dom each put in `reason` when the caller gave none.
const DEFAULT_REASON = /^(Th(is|e) operation was aborted\.?|signal is aborted without reason)$/

/** The trailing space is what existing suites assert on. */
export function abortError(): Error {
  const message = 'The operation was aborted. '
  const DOMException = readGlobal('DOMException')
  return typeof DOMException === 'function'
    ? new DOMException(message, 'AbortError')
    : Object.assign(new Error(message), { name: 'AbortError' })
}

export function abortReason(signal: AbortSignal): unknown {
  const reason: unknown = signal.reason
  const isDefault =
    isObject(reason) && reason.name === 'AbortError' && DEFAULT_REASON.test(String(reason.message))
  return reason === undefined || isDefault ? abortError() : reason
}

/** Calls back on abort, at once if that has happened. Returns the way to stop listening. */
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
