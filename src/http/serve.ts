// A reply, as the Response to one call, after its handler and its delay.
import { pendingPart } from '../body/encode'
import { onAbort } from '../platform/abort'
import { naming, networkError } from '../platform/errors'
import { andThen, deferred, isThenable, type MaybePromise } from '../platform/promises'
import type { RouteContext } from '../types'
import type { Call } from './call'
import { serveResponse } from './givenResponse'
import { overDefaults, type Init } from './init'
import type { Origin } from './origin'
import type { FixedReply, Reply } from './reply'
import { createResponse } from './response'

export interface Serving {
  call: Call
  defaults?: Init
  /** For a route's reply function. */
  context?: (call: Call) => RouteContext
}

/** Whatever can answer a call. */
export interface Responder {
  kind: 'set' | 'network' | 'data' | 'empty' | 'refused'
  /** The method that set it up. */
  origin?: Origin
  /** Whatever the option `followRedirects` says. */
  followsRedirects?: boolean
  respond(serving: Serving): MaybePromise<Response>
}

interface Timer {
  delay: number
  done: Promise<void>
  stop: () => void
}

export function serve(reply: Reply, serving: Serving, running?: Timer): MaybePromise<Response> {
  if (!('produce' in reply)) return deliver(reply, serving, running)

  const { call, defaults } = serving
  const result = reply.produce(serving)
  const parse = (value: unknown): Reply =>
    naming(
      () => `The reply function for ${String(call)}`,
      () => reply.parse(value),
    )
  if (!isThenable(result)) return serve(parse(result), serving, running)

  // The clock starts with the call, so that a test can advance fake timers right after it.
  const timer = running ?? startTimer(reply.init.delay ?? defaults?.delay, call.signal)
  const response = Promise.resolve(result).then((value) => serve(parse(value), serving, timer))
  return timer ? response.finally(timer.stop) : response
}

function deliver(reply: FixedReply, serving: Serving, running?: Timer): MaybePromise<Response> {
  const { call, defaults } = serving
  const init = overDefaults(reply.init, defaults)
  const pending = pendingPart(reply.body)
  const response = init.networkError
    ? undefined
    : reply.response
      ? serveResponse(reply.response, call)
      : !pending?.finite && createResponse(reply.body, init, call)

  const timer = running?.delay === init.delay ? running : startTimer(init.delay, call.signal)
  return andThen(timer?.done, () => {
    if (init.networkError) throw networkError(`The reply to ${String(call)} has networkError set.`)
    return response || andThen(pending?.load(), () => createResponse(reply.body, init, call))
  })
}

/** On the test's timers, fake or real. After an abort it never ends, and is never waited for. */
function startTimer(delay: number | undefined, signal?: AbortSignal): Timer | undefined {
  if (!delay) return undefined
  const { promise, resolve } = deferred()
  const { setTimeout, clearTimeout } = globalThis
  const id = setTimeout(() => {
    stopListening()
    resolve()
  }, delay)
  const stopListening = onAbort(signal, () => clearTimeout(id))
  const stop = (): void => {
    stopListening()
    clearTimeout(id)
  }
  return { delay, done: promise, stop }
}
