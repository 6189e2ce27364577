// Connects the replays of a scope to the mock's options and to the network.
import type { Responder } from '../call/serve'
import type { LoggedCall } from '../failures/testLog'
import { replayMessage } from '../failures/unanswered'
import { runSteps } from '../platform/steps'
import type { Test } from '../runners/runner'
import { refusal } from '../text/errors'
import { isAllowed, sendToNetwork } from './passThrough'
import type { Search, State } from './state'
import { refusing } from './strict'

/** Returns the responder that answers the call from a HAR file or records it, if there is one. */
export function replayResponder({ state, call, scope, scopes }: Search): Responder | undefined {
  return scope.replays.responderFor(call, {
    isAllowed: () => isAllowed(state, call),
    // A recording has an entry for each hop of a redirect.
    send: () => runSteps(sendToNetwork(state, call, { redirect: 'manual' }, true)),
    refuse: (message) => refuse(state, message),
    hold() {
      call.held = true
      scopes[0].history.noteHold()
    },
  })
}

/** Returns a responder that refuses an unanswered call, if any of the scopes has a replay. */
export function refuseUnrecorded(
  { state, call, scopes }: Search,
  logged: LoggedCall,
): Responder | undefined {
  const misses = scopes.flatMap(({ replays }) => replays.explainMiss(call) ?? [])
  if (!misses.length) return undefined
  const isBlocked = misses.some((miss) => miss.isBlocked)
  const entries = misses.flatMap((miss) => miss.nearestEntries)
  const message = replayMessage(logged, entries, isBlocked ? state.options.allowNetwork : true)
  return { ...refuse(state, message, logged.suspects), setup: misses.at(-1)?.setup }
}

function refuse({ options, strict }: State, message: string, suspects?: Test[]): Responder {
  return options.strict ? strict.refuse(refusal(message), suspects) : refusing(refusal(message))
}
