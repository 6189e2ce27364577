import { readGlobal } from './globals'
import { isObject } from './objects'
import { ignore, isThenable, type MaybePromise } from './promises'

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

function abortReason(signal: AbortSignal): unknown {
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

/** Runs the work now and settles as it does, unless an abort comes first. Never throws. */
export function untilAborted<T>(
  signal: AbortSignal | undefined,
  work: () => MaybePromise<T>,
): Promise<T> {
  if (signal?.aborted) return Promise.reject(abortReason(signal))
  const outcome = attempt(work)
  if (!signal) return Promise.resolve(outcome)
  // Most replies are ready at once, and then one more look does what a listener would.
  if (!isThenable(outcome) && signal.aborted === false) {
    return Promise.resolve().then(() => {
      if (signal.aborted) throw abortReason(signal)
      return outcome
    })
  }
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, reject)
    const settled = Promise.resolve(outcome)
    settled.then(stopListening, stopListening)
    settled.then(resolve, reject)
  })
}

function attempt<T>(work: () => MaybePromise<T>): MaybePromise<T> {
  try {
    return work()
  } catch (error) {
    return Promise.reject(error)
  }
}
