// Who answers a call, in the order of the list in docs/conditional-mocking.md.
import type { Call } from '../http/call'
import type { Responder } from '../http/serve'
import { strictMessage } from '../messages/unanswered'
import { refusal } from '../platform/errors'
import { andThen, type MaybePromise } from '../platform/promises'
import { routesAtCall } from '../routing/routesAtCall'
import { dataReply, isDataUrl } from './dataReply'
import { emptyReply } from './emptyReply'
import { network } from './passThrough'
import { refuseUnrecorded, replayFor } from './replays'
import { isMocked } from './rules'
import type { State } from './state'

/** A reply from `mockResponse`, `mockResponseOnce` or `once`, which each rank above the last. */
export interface SetReply extends Responder {
  rank: 'standing' | 'queued' | 'forced'
}

/** `reply` is the one whose turn it is, if the test has set any. */
export function whoAnswers(state: State, call: Call, reply?: SetReply): MaybePromise<Responder> {
  const isQueued = reply && reply.rank !== 'standing'
  return andThen(isQueued ? undefined : state.routes.take(call), (route) => {
    if (route) return route
    if (!isMocked(state, call, reply?.rank === 'forced')) {
      return needsNoNetwork(state, call) ? dataReply : network(state)
    }
    if (reply) return reply
    if (isDataUrl(call)) return dataReply
    return whoIsLeft(state, call)
  })
}

/** For a call that nothing set by the test has answered. */
export function whoIsLeft(state: State, call: Call): MaybePromise<Responder> {
  const { replays, defaults } = state
  return andThen(replays.length ? call.loadBody() : undefined, () => {
    const replay = replayFor(state, call)
    return replay ?? andThen(defaults.take(call), (route) => route ?? nobody(state, call))
  })
}

function nobody(state: State, call: Call): Responder {
  if (state.replays.length) return refuseUnrecorded(state, call)
  const routes = routesAtCall(state)
  if (!state.options.strict) return emptyReply(routes)
  return state.strict.refuse(refusal(strictMessage({ call, routes })))
}

/** node-fetch and `allowNetwork` would refuse a data: URL. A stand-in for the network may see it. */
function needsNoNetwork({ mock, options }: State, call: Call): boolean {
  return isDataUrl(call) && (options.allowNetwork !== true || mock.realFetch === call.classes.fetch)
}
