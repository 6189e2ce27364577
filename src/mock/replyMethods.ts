// The methods that set what the `fetch` spy answers.
import type { Origin } from '../http/origin'
import { parseReply, rejectWith, type Reply } from '../http/reply'
import { serve } from '../http/serve'
import { badValue } from '../platform/errors'
import { runSteps } from '../platform/steps'
import { answerCall, type SetReply } from './fetch'
import type { When } from './spy'
import type { Method, State } from './state'

function addReply(state: State, origin: Origin, reply: Reply, rank: SetReply['rank']): void {
  const responder: SetReply = {
    kind: 'set',
    origin,
    rank,
    respond: (serving) => serve(reply, serving),
  }
  state.replies.set(
    (...args) => answerCall(state, args, responder),
    rank === 'standing' ? 'always' : 'once',
    origin,
  )
}

/** For the methods that set a rule, and may set a reply with it. */
export function setReply(state: State, origin: Origin, when: When, [reply, init]: unknown[]): void {
  // Earlier releases take these for no reply, as in `doMock(isOnline && body)`.
  if (reply === undefined || reply === false || reply === 0) return
  addReply(state, origin, parseReply(reply, init, origin), when === 'once' ? 'queued' : 'standing')
}

export const reply =
  (rank: SetReply['rank']): Method =>
  // `replies.forEach(fetchMock.once)` passes an index and the list, and no init.
  (state, origin, [given, init, list]) =>
    addReply(state, origin, parseReply(given, Array.isArray(list) ? undefined : init, origin), rank)

export const queueReplies: Method = (state, origin, items) => {
  const replies = items.map((item) => parseListedReply(item, origin))
  for (const each of replies) addReply(state, origin, each, 'queued')
}

function parseListedReply(item: unknown, origin: Origin): Reply {
  if (!Array.isArray(item)) return parseReply(item, undefined, origin)
  if (item.length > 2) {
    const accepted = '[reply, init?], so a JSON array goes inside another: [[1, 2, 3]]'
    origin.tolerate(badValue('An array', accepted, item))
  }
  return parseReply(item[0], item[1], origin)
}

export const reject =
  (when: When, errorFrom = (given: unknown): unknown => given): Method =>
  ({ replies }, origin, [given]) =>
    replies.set((...args) => runSteps(rejectWith(errorFrom(given), args)), when, origin)
