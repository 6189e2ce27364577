// Turns a reply into the Response for one call,
// after running its function and waiting for its delay.
import { pendingPart } from '../body/encode'
import { deferred, isThenable, type MaybePromise } from '../platform/async'
import type { Steps } from '../platform/steps'
import { inMethod, networkError } from '../text/errors'
import type { AnswerSource, Call } from './call'
import { serveResponse } from './givenResponse'
import { withDefaultInit, type DeferredReply, type Reply, type ReplyContext } from './reply'
import { createResponse } from './response'

/** Anything that can answer a call. */
export interface Responder extends AnswerSource {
  /** True if the reply's redirects are followed even without the option `followRedirects`. */
  followsRedirects?: boolean
  /** The steps may end with the user's own promise, which the caller then receives unchanged. */
  respond(serving: ReplyContext): Steps<MaybePromise<Response>>
}

interface Timer {
  delay: number
  done: Promise<void>
  stop: () => void
}

/** Resolves the reply's functions and promises, waits for its delay, and returns the Response. */
export function* serve(given: Reply, serving: ReplyContext): Steps<Response> {
  const { call, defaults } = serving
  let reply = given
  let timer: Timer | undefined
  try {
    while ('produce' in reply) {
      const later: DeferredReply = reply
      call.pendingFunction = later.handler
      const produced = later.produce(serving)
      const mustWait = isThenable(produced)
      // The delay starts with the call, so that a test can advance fake timers right after it.
      if (mustWait) timer ??= startTimer(call, later.init.delay ?? defaults?.delay)
      const result = mustWait ? yield produced : produced
      call.pendingFunction = undefined
      try {
        reply = later.parse(result)
      } catch (error) {
        throw inMethod(`The reply function for ${String(call)}`, error)
      }
    }
    call.reply = reply
    const init = withDefaultInit(reply.init, defaults)
    if (call.via.transport) call.via.transport.failure = init.networkError
    if (timer?.delay !== init.delay) {
      timer?.stop()
      timer = startTimer(call, init.delay)
    }
    const blob = pendingPart(reply.body)
    if (blob?.finite) yield blob.load()
    const response =
      !init.networkError &&
      (reply.response
        ? yield* serveResponse(reply.response, call)
        : createResponse(reply.body, init, call))
    if (timer) yield timer.done
    if (!response) {
      throw networkError(`The reply to ${String(call)} has networkError set.`, init.networkError)
    }
    return response
  } finally {
    timer?.stop()
  }
}

/** The delay uses the test's timers, fake or real. */
function startTimer(call: Call, delay: number | undefined): Timer | undefined {
  if (!delay) return undefined
  const { promise, resolve } = deferred()
  const { setTimeout, clearTimeout } = globalThis
  // Jest's and Vitest's fake timers have a `clock`, and Jest's legacy ones are mock functions.
  const isOnFakeTimers = 'clock' in setTimeout || 'mock' in setTimeout
  call.delay = { milliseconds: delay, isOnFakeTimers }
  const id = setTimeout(() => {
    call.delay = undefined
    resolve()
  }, delay)
  function stop(): void {
    if (call.delay) clearTimeout(id)
    call.delay = undefined
  }
  return { delay, done: promise, stop }
}
