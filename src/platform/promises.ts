import { hasMethod } from './objects'

export type MaybePromise<T> = T | Promise<T>

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return hasMethod(value, 'then')
}

/** `then` that stays in the same tick when there is nothing to wait for. */
export function andThen<T, R>(
  value: MaybePromise<T>,
  next: (value: T) => MaybePromise<R>,
): MaybePromise<R> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value)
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
