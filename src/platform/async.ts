// Waiting for things, and aborting that.
import { readGlobal, testClass } from './globals'
import { defineHidden, hasMethod, isObject } from './objects'

export type MaybePromise<T> = T | Promise<T>

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return hasMethod(value, 'then')
}

export interface Deferred<T> {
  promise: Promise<T>
  resolve: (value: T) => void
}

export function deferred<T = void>(): Deferred<T> {
  let resolve!: (value: T) => void
  const promise = new Promise<T>((settle) => (resolve = settle))
  return { promise, resolve }
}

export function ignore(): void {}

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

function abortReason(signal: AbortSignal): unknown {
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

// Asynchronous code that takes no tick that it does not need. Suites that wait for exactly one
// `nextTick()` fail if a call settles a tick later than it used to, and each `await` takes one.
// So the way of a call is made of generators, in which `yield` stands for `await`.

export type Steps<Result> = Generator<unknown, Result, unknown>

/** Waits for a promise, and takes no tick for anything else. */
export function* wait<T>(value: MaybePromise<T>): Steps<T> {
  return (isThenable(value) ? yield value : value) as T
}

/** Steps that end at once with this value, which may be a promise. */
// eslint-disable-next-line require-yield -- it has nothing to wait for
export function* ready<T>(value: T): Steps<T> {
  return value
}

export type Settlement<T = unknown> = { value: T } | { error: unknown }

// To ask a promise for its error would take a tick, and would mark the rejection as handled.
const rejections = new WeakMap<object, { error: unknown }>()

/** Gives the error of a promise that `rejected` or `runSteps` made, once that is known. */
export function knownRejection(promise: unknown): { error: unknown } | undefined {
  return isObject(promise) ? rejections.get(promise) : undefined
}

function noteRejection(promise: object, error: unknown): void {
  rejections.set(promise, { error })
}

export function rejected(error: unknown): Promise<never> {
  const promise = Promise.reject(error)
  noteRejection(promise, error)
  return promise
}

/** Like `new Promise`, but `knownRejection` knows its error. */
function watchedPromise<T>(
  start: (resolve: (value: MaybePromise<T>) => void, reject: (error: unknown) => void) => void,
): Promise<T> {
  let resolve!: (value: MaybePromise<T>) => void
  let reject!: (error: unknown) => void
  const promise = new Promise<T>((...settlers) => ([resolve, reject] = settlers))
  start(resolve, (error) => {
    if (!rejections.has(promise)) noteRejection(promise, error)
    reject(error)
  })
  return promise
}

/** Runs the steps now. An abort rejects at once, and runs their `finally` blocks. This never throws. */
export function runSteps<T>(steps: Steps<MaybePromise<T>>, signal?: AbortSignal): Promise<T> {
  if (signal?.aborted) return rejected(abortReason(signal))
  let first
  try {
    first = steps.next()
  } catch (error) {
    return abortable(rejected(error), signal)
  }
  if (first.done) return abortable(Promise.resolve(first.value), signal)

  return watchedPromise((resolve, reject) => {
    const waitFor = (value: unknown): void => {
      const resume = (next: () => ReturnType<typeof steps.next>): void => {
        stopListening()
        try {
          const step = next()
          if (!step.done) waitFor(step.value)
          else if (!isThenable(step.value)) resolve(step.value)
          else resolve(abortable(Promise.resolve(step.value), signal))
        } catch (error) {
          reject(error)
        }
      }
      Promise.resolve(value).then(
        (result) => resume(() => steps.next(result)),
        (error: unknown) => resume(() => steps.throw(error)),
      )
      const stopListening = onAbort(signal, (reason) => {
        reject(reason)
        steps.return(undefined as T)
      })
    }
    waitFor(first.value)
  })
}

/**
 * Follows `source`, unless the signal aborts before that is seen to settle, as in the tick of the call.
 * Following a promise takes a tick, which suites can count. So `then` listens to the source itself,
 * and only a native `await`, which never calls `then`, takes that tick. See timing.test.ts.
 */
function abortable<T>(source: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return signal ? follow(source, signal) : source
}

/** How many promises `follow` has created in the current tick. */
let followersInThisTick = 0

/** Delays a call's result by a tick if an earlier call has just been delayed, to keep their order. */
export function inCallOrder(result: unknown): unknown {
  if (!followersInThisTick || !(result instanceof Promise)) return result
  // A promise with properties is a follower already, or is the user's and must keep them.
  return Object.getOwnPropertyNames(result).length ? result : follow(result)
}

function follow<T>(source: Promise<T>, signal?: AbortSignal): Promise<T> {
  followersInThisTick++
  void Promise.resolve().then(() => followersInThisTick--)
  let verdict: Settlement<T> | undefined
  const promise = watchedPromise<T>((resolve, reject) => {
    let stopListening = ignore
    const decide = (first: Settlement<T>): void => {
      verdict ??= first
      stopListening()
      if ('error' in first) reject(first.error)
      else resolve(first.value)
    }
    stopListening = onAbort(signal, (error) => decide({ error }))
    source.then(
      (value) => decide({ value }),
      (error: unknown) => decide({ error }),
    )
  })
  const { then } = promise
  defineHidden(promise, 'then', (onValue?: unknown, onError?: unknown) => {
    return new Promise((resolve, reject) => {
      let hasRun = false
      const run = (): void => {
        if (hasRun || !verdict) return
        hasRun = true
        const [handler, passOn, result] =
          'error' in verdict ? [onError, reject, verdict.error] : [onValue, resolve, verdict.value]
        try {
          if (typeof handler === 'function') resolve(Reflect.apply(handler, undefined, [result]))
          else passOn(result)
        } catch (error) {
          reject(error)
        }
      }
      source.then(run, run)
      void then.call(promise, undefined, run)
    })
  })
  return promise
}
