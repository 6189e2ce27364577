// The HAR files in use, as far as the mock needs to know them. The rest is in replay/.
import type { Call } from '../call/call'
import { isLocalUrl } from '../call/localUrl'
import { serve, type Responder } from '../call/serve'
import type { LoggedCall } from '../failures/testLog'
import { placeholderMessage, replayMessage } from '../failures/unanswered'
import { ignore, runSteps, wait, type Steps } from '../platform/async'
import { refusal } from '../platform/errors'
import { host } from '../platform/host'
import { sendsPlaceholder, sendsPlaceholderAsCredential } from '../replay/redact/credentials'
import { hasNoResponse, hasPlaceholder, isDenied } from '../replay/har/har'
import { notesOnEntry } from '../replay/lookup/notes'
import { parseSettings } from '../replay/settings'
import { Replay, type Match } from '../replay/replay'
import type { Test } from '../runners/runner'
import { isAllowed, sendToNetwork } from './passThrough'
import { Scope } from './scope'
import type { Method, Search, State } from './state'
import { refusing } from './strict'

export const addReplay: Method = ({ scope, setup }, args) => {
  host.node('replay()')
  scope.replays.push(
    new Replay(setup, parseSettings(args), scope.history.background, scope.replays),
  )
}

/** The first file with an entry for the call answers, or else the last that is recording. */
export function replayResponder({ state, call, scope, scopes }: Search): Responder | undefined {
  let match: Match | undefined
  const holder = scope.replays.find((replay) => (match = replay.find(call)))
  if (holder && match && !needsRecording(state, call, holder, match)) {
    const { entry, take } = match
    state.hasServedPlaceholder ||= hasPlaceholder(entry.response)
    const { borrowedFrom } = match
    // It is the test's own clock, by which its code judges a cookie or a token.
    const servedAt = new Date()
    return {
      kind: 'set',
      setup: holder.setup,
      notes: () => notesOnEntry(entry, borrowedFrom, servedAt),
      followsRedirects: true,
      respond() {
        const reply = take()
        return reply ? serve(reply, { call }) : leavePending(scopes[0], call)
      },
    }
  }
  const recorder = holder ?? scope.replays.findLast(isRecording)
  if (!recorder || isLocalUrl(call) || !isAllowed(state, call)) return undefined
  if (holdsPlaceholder(state, call)) {
    return { ...refuse(state, placeholderMessage(call)), kind: 'set', setup: recorder.setup }
  }
  // A recording has an entry for each hop of a redirect.
  const send = (): Promise<Response> =>
    runSteps(sendToNetwork(state, call, { redirect: 'manual' }, true))
  const respond = (): Steps<Response> => wait(recorder.record(call, send, match))
  return { kind: 'network', setup: recorder.setup, followsRedirects: true, respond }
}

/** As under a hold, `flush()` does not wait for it. */
function leavePending({ history }: Scope, call: Call): Steps<Response> {
  call.held = true
  history.noteHold()
  return wait(new Promise<Response>(ignore))
}

function isRecording(replay: Replay): boolean {
  return replay.isRecording
}

function holdsPlaceholder({ hasServedPlaceholder }: State, call: Call): boolean {
  return hasServedPlaceholder ? sendsPlaceholder(call) : sendsPlaceholderAsCredential(call)
}

function needsRecording(
  state: State,
  call: Call,
  { settings: { record } }: Replay,
  match: Match,
): boolean {
  if (record !== 'missing' || !isAllowed(state, call)) return record === 'all'
  // A saved 401 or 403 may only show that the credentials were wrong at the time.
  if (!match.isOwn) return match.alternatives.some(isDenied)
  // A test that makes a request more often than it did gets the further ones from the network.
  const isWorthRetrying = isDenied(match.entry) || hasNoResponse(match.entry)
  return match.isRepeat || (isWorthRetrying && !holdsPlaceholder(state, call))
}

function refuse({ options, strict }: State, message: string, suspects?: Test[]): Responder {
  return options.strict ? strict.refuse(refusal(message), suspects) : refusing(refusal(message))
}

export function refuseUnrecorded(state: State, replays: Replay[], logged: LoggedCall): Responder {
  const { options } = state
  const isBlocked = replays.some(isRecording) && !isLocalUrl(logged.call)
  const lines = isBlocked ? [] : replays.flatMap((replay) => replay.explainMiss(logged.call))
  const message = replayMessage(logged, lines, isBlocked ? options.allowNetwork : true)
  return { ...refuse(state, message, logged.suspects), setup: replays.at(-1)?.setup }
}
