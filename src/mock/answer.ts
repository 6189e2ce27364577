// How one call is answered: a route, else a reply or the network, as `isMocking` says.
import { pendingPart, TEXT } from '../body/encode'
import { wrapReaders } from '../classes/members'
import type { Call } from '../http/call'
import { parseInit } from '../http/init'
import { followRedirect } from '../http/redirect'
import type { Reply } from '../http/reply'
import { serve, type Serving } from '../http/serve'
import { onAbort, untilAborted } from '../platform/abort'
import { naming, reword } from '../platform/errors'
import { andThen, ignore, type MaybePromise } from '../platform/promises'
import type { Route } from '../routing/routes'
import { passThrough } from './passThrough'
import { callFor, receiveHop } from './receive'
import type { State } from './state'
import { isMocked } from './rules'

export interface Turn {
  /** None means the built-in empty reply. */
  reply?: Reply
  /** A reply for one call, which goes ahead of the routes. */
  queued?: boolean
  /** Set by `once`, which overrules the standing rule of `isMocking`. */
  insists?: boolean
}

export function answer(state: State, turn: Turn, args: unknown[]): Promise<Response> {
  let call: Call
  try {
    call = callFor(state, args)
  } catch (invalid) {
    return Promise.reject(invalid)
  }
  return untilAborted(call.signal, () => {
    const route = turn.queued ? undefined : state.routes.take(call)
    return afterUpload(
      call,
      andThen(route, (found) => decide(state, turn, call, found)),
    )
  })
}

function decide(state: State, turn: Turn, call: Call, route?: Route): MaybePromise<Response> {
  if (!route && !isMocked(state, call, turn.insists)) return passThrough(state, call)

  const serving: Serving = { call, params: route?.matcher.params?.(call) }
  const { defaultResponseInit } = state.mock
  if (defaultResponseInit) {
    serving.defaults = naming('fetchMock.defaultResponseInit', () => parseInit(defaultResponseInit))
  }
  const response = route
    ? route.respond(serving)
    : turn.reply
      ? serve(turn.reply, serving)
      : serveEmpty(state, serving)
  if (!state.options.followRedirects) return response
  return andThen(response, (first) => followRedirect(first, call, (hop) => receiveHop(state, hop)))
}

function serveEmpty(state: State, serving: Serving): MaybePromise<Response> {
  const { call } = serving
  if (state.options.strict) state.strict.refuse(call, state.routes.all)

  const explain = (error: unknown): never => {
    const hint = `nothing was set up for ${String(call)}, so jest-fetch-mock gave an empty body`
    reword(error as Error, `${(error as Error).message} (${hint})`)
    throw error
  }
  return andThen(serve({ init: {}, body: { content: '', type: TEXT } }, serving), (response) =>
    wrapReaders(response, ['json'], (read, { bodyUsed }) =>
      bodyUsed ? read() : Promise.resolve(read()).catch(explain),
    ),
  )
}

/** Lets assertions see the request's body, by reading as much as there is before replying. */
function afterUpload(call: Call, outcome: MaybePromise<Response>): MaybePromise<Response> {
  const upload = pendingPart(call.body)
  if (!upload) return outcome
  const stopListening = onAbort(call.signal, (reason) => upload.cancel(reason))
  const caughtUp = upload.readAhead()
  caughtUp.catch(ignore)
  return Promise.resolve(outcome)
    .finally(() => caughtUp)
    .finally(stopListening)
}
