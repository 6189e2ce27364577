// Small helpers for promises.
import { hasMethod, isObject } from './objects'

export type MaybePromise<T> = T | Promise<T>

export type Settlement<T = unknown> = { value: T } | { error: unknown }

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return hasMethod(value, 'then')
}

export function ignore(): void {}

// Asking a promise for its error would take a tick, and would mark the rejection as handled.
const rejections = new WeakMap<object, { error: unknown }>()

/**
 * Returns the error of a promise that `deferred` or `rejected` created, if it has been rejected.
 */
export function knownRejection(promise: unknown): { error: unknown } | undefined {
  return isObject(promise) ? rejections.get(promise) : undefined
}

/** Like `Promise.reject`, but `knownRejection` can read the error. */
export function rejected(error: unknown): Promise<never> {
  const promise = Promise.reject(error)
  rejections.set(promise, { error })
  return promise
}

/** A promise with the functions that settle it. */
export interface Deferred<T> {
  promise: Promise<T>
  resolve: (value: MaybePromise<T>) => void
  reject: (error: unknown) => void
}

export function deferred<T = void>(): Deferred<T> {
  let resolve!: Deferred<T>['resolve']
  let rejectPromise!: Deferred<T>['reject']
  const promise = new Promise<T>((onValue, onError) => {
    resolve = onValue
    rejectPromise = onError
  })
  const reject = (error: unknown): void => {
    if (!rejections.has(promise)) rejections.set(promise, { error })
    rejectPromise(error)
  }
  return { promise, resolve, reject }
}
