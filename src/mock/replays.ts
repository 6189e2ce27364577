// The HAR files in use, as far as the mock needs to know them. The rest is in replay/.
import type { Call } from '../call/call'
import { serve, type Responder } from '../call/serve'
import { replayMessage } from '../failures/unanswered'
import { runSteps, wait, type Steps } from '../platform/async'
import { refusal } from '../platform/errors'
import { redactedFields } from '../replay/explain'
import { parseSettings } from '../replay/options'
import { Replay, type Match } from '../replay/replay'
import { routesAtCall } from '../routes/routes'
import { isAllowed, sendToNetwork } from './passThrough'
import type { Method, State } from './state'
import { refusing } from './strict'

export const addReplay: Method = (state, setup, args) => {
  state.replays.push(
    new Replay(setup, parseSettings(args), state.history.background, state.replays),
  )
}

/** The first file with an entry for the call, or else the last that is recording. */
export function replayResponder(state: State, call: Call): Responder | undefined {
  let match: Match | undefined
  const holder = state.replays.find((replay) => (match = replay.find(call)))
  if (
    holder &&
    match &&
    !(needsRecording(holder, match) && (holder.settings.record === 'all' || isAllowed(state, call)))
  ) {
    const { entry, take } = match
    return {
      kind: 'set',
      setup: holder.setup,
      redactedFields: () => redactedFields(entry),
      followsRedirects: true,
      respond: () => serve(take(), { call }),
    }
  }
  const recorder = holder ?? state.replays.findLast(isRecording)
  if (!recorder || !isAllowed(state, call)) return undefined
  // A recording has an entry for each hop of a redirect.
  const send = (): Promise<Response> =>
    runSteps(sendToNetwork(state, call, { redirect: 'manual' }, true))
  const respond = (): Steps<Response> => wait(recorder.record(call, send))
  return { kind: 'network', setup: recorder.setup, followsRedirects: true, respond }
}

function isRecording(replay: Replay): boolean {
  return replay.isRecording
}

/** A test that makes a request more often than it did gets the further ones from the network. */
function needsRecording({ settings: { record } }: Replay, { isOwn, isRepeat }: Match): boolean {
  return record === 'all' || (record === 'missing' && isOwn && isRepeat)
}

export function refuseUnrecorded(state: State, call: Call): Responder {
  const { replays, options, strict } = state
  const isBlocked = replays.some(isRecording)
  const lines = isBlocked ? [] : replays.flatMap((replay) => replay.explainMiss(call))
  const message = replayMessage(
    { call, routes: routesAtCall(state) },
    lines,
    isBlocked ? options.allowNetwork : true,
  )
  const error = refusal(message)
  return {
    ...(options.strict ? strict.refuse(error) : refusing(error)),
    setup: replays.at(-1)?.setup,
  }
}
