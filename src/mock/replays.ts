// The HAR files in use, as far as the mock needs to know them. The rest is in replay/.
import type { Call } from '../call/call'
import { serve, type Responder } from '../call/serve'
import { replayMessage } from '../failures/unanswered'
import { runSteps, wait, type Steps } from '../platform/async'
import { refusal } from '../platform/errors'
import { Replay } from '../replay/replay'
import { routesAtCall } from '../routes/routes'
import { isAllowed, sendToNetwork } from './passThrough'
import type { Method, State } from './state'
import { refusing } from './strict'

export const addReplay: Method = (state, setup, args) => {
  state.replays.push(new Replay(setup, args, state.history.background))
}

/** The first file with an entry for the call, or else the last that is recording. */
export function replayResponder(state: State, call: Call): Responder | undefined {
  const holder = state.replays.find((replay) => replay.has(call))
  if (holder && holder.settings.record !== 'all') {
    const { setup } = holder
    return {
      kind: 'set',
      setup,
      followsRedirects: true,
      respond: (serving) => serve(holder.take(call), { call: serving.call }),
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

function isRecording({ settings }: Replay): boolean {
  return settings.record !== 'none'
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
