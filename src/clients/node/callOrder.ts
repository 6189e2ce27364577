// Keeps requests in the order in which they were made.
//
// Each request is read from its own socket, so a later one could be ready first and take an earlier
// one's queued reply. A request therefore waits for the one before it, but for one turn of the
// event loop at most, so that a slow upload holds up nothing.
import { deferred } from '../../platform/async'
import { nextTurn } from '../../platform/host'

export interface Slot {
  /** Resolves when the previous request has reached the mock, or has used up its time. */
  earlierCalls: Promise<unknown> | undefined
  /** Resolves with false if a turn of the event loop passes before `release` is called. */
  wasPrompt: Promise<boolean>
  /** Call this once the request has reached the mock. */
  release: () => void
}

let latest: Promise<unknown> | undefined

/** Gives a new request its place in the order. */
export function reserveSlot(): Slot {
  const released = deferred<boolean>()
  const wasPrompt = Promise.race([released.promise, nextTurn().then(() => false)])
  const earlierCalls = latest
  latest = wasPrompt
  return { earlierCalls, wasPrompt, release: () => released.resolve(true) }
}
