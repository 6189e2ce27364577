// The way in: every call is recorded here, whichever implementation then answers it.
import { pendingPart } from '../body/encode'
import { isRequest } from '../classes/baseUrl'
import { outboundFetch } from '../classes/crossFetchSpy'
import { prepare } from '../classes/prepare'
import { Call } from '../http/call'
import { tagOf } from '../platform/objects'
import { ignore } from '../platform/promises'
import { routesAtCall } from '../routing/routesAtCall'
import { testsHaveStarted } from '../runner/jest'
import { isVitest } from '../runner/vitest'
import type { State } from './state'

export function receive(state: State, self: unknown, args: unknown[]): unknown {
  const send = outboundFetch(self)
  if (send) return send(...args)
  // Runners call functions that come their way: Jest the export of a set-up file, which this
  // package can be, and Vitest whatever a hook returns.
  if (!args.length && (isVitest(state.framework) || !testsHaveStarted())) return Promise.resolve()
  return receiveCall(state, self, args, 'fetch')
}

export function receiveXhr(state: State, url: string, init: RequestInit): Promise<Response> {
  return receiveCall(state, undefined, [url, init], 'xhr') as Promise<Response>
}

function receiveCall(state: State, self: unknown, args: unknown[], via: Call['via']): unknown {
  state.installer.finish()
  let call: Call
  try {
    call = new Call(args[0], args[1], state.classes, via)
  } catch (error) {
    // Jest still records it, and our own replies will reject it with the same error.
    state.history.recordInvalid(error as Error)
    state.journal.add({ input: args[0], problem: error as Error })
    return state.replies.call(self, args)
  }
  // Suites read the body of the Request that they find in `mock.calls`.
  if (state.classes.isMixed && call.body && isRequest(call.input))
    prepare(call.input, { isMixed: true })
  return dispatch(state, call, () => state.replies.call(self, args, call))
}

/** A redirect's next request takes its turn like any call, but is not one in `mock.calls`. */
export function receiveHop(state: State, hop: Call): Promise<Response> {
  return dispatch(state, hop, () => state.replies.callUnrecorded(hop)) as Promise<Response>
}

function dispatch(state: State, call: Call, answer: () => unknown): unknown {
  state.history.record(call)
  state.journal.add({ call, routes: routesAtCall(state) })
  const outcome = answer()
  // A standing rejection, or the user's own implementation.
  call.answeredBy ??= { kind: 'set', origin: state.replies.standingOrigin }
  const upload = pendingPart(call.body)
  // Assertions must see the body afterwards, also when the user's own implementation answered.
  const mustWait = upload?.finite && tagOf(outcome) === 'Promise'
  return (call.outcome = mustWait
    ? (outcome as Promise<unknown>).finally(() => upload.load().catch(ignore))
    : outcome)
}
