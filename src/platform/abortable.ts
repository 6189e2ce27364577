// Lets an abort reject a call whose reply is already there,
// as when `abort()` is called right after `fetch()`.
//
// A settled promise cannot be rejected, so the caller gets a second promise that follows the first.
// Following takes a tick, which suites can count. To hide that tick, the follower's `then` listens
// to the source directly. Only a native `await`, which never calls `then`, still takes it.
// See timing.test.ts.
import { onAbort } from './abort'
import { deferred, ignore, type Deferred, type Settlement } from './async'
import { defineHidden } from './objects'

/** Returns a promise that settles like `source`, unless the signal aborts first. */
export function abortable<T>(source: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return signal ? follow(source, signal) : source
}

/**
 * Rejects a pending call after as many ticks as Node's fetch takes. A deadline that aborts the call
 * and then rejects with its own error must win a race against it.
 */
export function rejectAsAborted<T>(pending: Deferred<T>, reason: unknown): void {
  pending.resolve(Promise.reject(reason))
  // The promise ignores this, but `knownRejection` learns the reason from it.
  pending.reject(reason)
}

/** How many promises `follow` has created in the current tick. */
let followersInThisTick = 0

/** Keeps calls with a signal in order: if one has just been delayed by a tick, so is this one. */
export function inCallOrder(result: unknown): unknown {
  if (!followersInThisTick || !(result instanceof Promise)) return result
  // A promise with properties is a follower already, or is the user's and must keep them.
  return Object.getOwnPropertyNames(result).length ? result : follow(result)
}

function follow<T>(source: Promise<T>, signal?: AbortSignal): Promise<T> {
  let isTickOfCall = true
  followersInThisTick++
  void Promise.resolve().then(() => {
    followersInThisTick--
    isTickOfCall = false
  })

  const { promise, resolve, reject } = deferred<T>()
  let outcome: Settlement<T> | undefined
  let stopListening = ignore
  const settle = (settlement: Settlement<T>): void => {
    outcome ??= settlement
    stopListening()
    if ('error' in settlement) reject(settlement.error)
    else resolve(settlement.value)
  }
  stopListening = onAbort(signal, (error) => {
    if (!isTickOfCall) rejectAsAborted({ promise, resolve, reject }, error)
    settle({ error })
  })
  source.then(
    (value) => settle({ value }),
    (error: unknown) => settle({ error }),
  )

  const nativeThen = promise.then
  defineHidden(promise, 'then', (onValue?: unknown, onError?: unknown) => {
    const next = deferred<unknown>()
    let hasRun = false
    const runHandler = (): void => {
      if (hasRun || !outcome) return
      hasRun = true
      if ('error' in outcome) callHandler(onError, outcome.error, next, next.reject)
      else callHandler(onValue, outcome.value, next, next.resolve)
    }
    source.then(runHandler, runHandler)
    // An abort rejects only the follower, because the source may never settle.
    void nativeThen.call(promise, undefined, runHandler)
    return next.promise
  })
  return promise
}

/** Settles `next` as `then` does. Without a handler, the result is passed on. */
function callHandler(
  handler: unknown,
  result: unknown,
  next: Deferred<unknown>,
  passOn: (result: unknown) => void,
): void {
  try {
    if (typeof handler === 'function') next.resolve(Reflect.apply(handler, undefined, [result]))
    else passOn(result)
  } catch (error) {
    next.reject(error)
  }
}
