// Runs asynchronous code without spending ticks that it does not need.
//
// Each `await` takes a tick, even for a value that is already there. Suites that wait for exactly
// one `nextTick()` fail if a call settles a tick later than it did on 3.0.3 or 4.2.0. So the path
// of a call is written as generators, in which `yield` stands for `await`, and `runSteps` drives
// them. A call that never has to wait finishes synchronously,
// and returns a promise that is already settled.
import { abortReason, onAbort } from './abort'
import { abortable, rejectAsAborted } from './abortable'
import { deferred, ignore, isThenable, rejected, type MaybePromise } from './async'

/** An asynchronous function, written as a generator. Call one from another with `yield*`. */
export type Steps<Result> = Generator<unknown, Result, unknown>

/** Waits for a promise, and takes no tick for any other value. */
export function* wait<T>(value: MaybePromise<T>): Steps<T> {
  return (isThenable(value) ? yield value : value) as T
}

/** Returns steps that end at once with this value, without waiting for it if it is a promise. */
// eslint-disable-next-line require-yield -- it has nothing to wait for
export function* ready<T>(value: T): Steps<T> {
  return value
}

/** Runs the steps now, and never throws. An abort rejects, and runs their `finally` blocks. */
export function runSteps<T>(steps: Steps<MaybePromise<T>>, signal?: AbortSignal): Promise<T> {
  if (signal?.aborted) return rejected(abortReason(signal))
  let first
  try {
    first = steps.next()
  } catch (error) {
    return abortable(rejected(error), signal)
  }
  if (first.done) return abortable(Promise.resolve(first.value), signal)
  return runRemainingSteps(steps, first.value, signal)
}

/** Continues steps that have yielded `awaited`. */
function runRemainingSteps<T>(
  steps: Steps<MaybePromise<T>>,
  awaited: unknown,
  signal: AbortSignal | undefined,
): Promise<T> {
  const { promise, resolve, reject } = deferred<T>()
  let stopListening = ignore

  function waitFor(value: unknown): void {
    Promise.resolve(value).then(
      (result) => resume(() => steps.next(result)),
      (error: unknown) => resume(() => steps.throw(error)),
    )
    stopListening = onAbort(signal, (reason) => {
      rejectAsAborted({ promise, resolve, reject }, reason)
      steps.return(undefined as T)
    })
  }

  function resume(runNextStep: () => ReturnType<typeof steps.next>): void {
    stopListening()
    try {
      const step = runNextStep()
      if (!step.done) waitFor(step.value)
      else if (!isThenable(step.value)) resolve(step.value)
      else resolve(abortable(Promise.resolve(step.value), signal))
    } catch (error) {
      reject(error)
    }
  }

  waitFor(awaited)
  return promise
}
