// The way in: every call is recorded here, whichever implementation then answers it.
import { pendingPart } from '../body/encode'
import { OUTBOUND } from '../classes/nodeFetch/crossFetch'
import { Call } from '../http/call'
import { isVitest, testsHaveStarted } from '../platform/jest'
import { tagOf } from '../platform/objects'
import { ignore } from '../platform/promises'
import type { Implementation } from './spy'
import type { State } from './state'

export function receive(state: State, self: unknown, args: unknown[]): unknown {
  const send = (self as { [OUTBOUND]?: Implementation } | undefined)?.[OUTBOUND]
  if (send) return send(...args)
  // Runners call functions that come their way: Jest the export of a set-up file, which this
  // package can be, and Vitest whatever a hook returns.
  if (!args.length && (isVitest(state.framework) || !testsHaveStarted())) return Promise.resolve()
  state.installer.registerLateMatchers()

  let call: Call
  try {
    call = new Call(args[0], args[1], state.classes)
  } catch (error) {
    // Jest still records it, and our own replies will reject it with the same error.
    state.history.recordInvalid(error as Error)
    return state.replies.call(self, args)
  }
  return dispatch(state, call, () => state.replies.call(self, args))
}

/** A redirect's next request takes its turn like any call, but is not one in `mock.calls`. */
export function receiveHop(state: State, hop: Call): Promise<Response> {
  const answer = (): unknown => state.replies.callUnrecorded([hop.input, hop.init])
  return dispatch(state, hop, answer) as Promise<Response>
}

function dispatch(state: State, call: Call, answer: () => unknown): unknown {
  state.history.record(call)
  const outcome = withCurrent(state, call, answer)
  const upload = pendingPart(call.body)
  // Assertions must see the body afterwards, also when the user's own implementation answered.
  const mustWait = upload?.finite && tagOf(outcome) === 'Promise'
  return (call.outcome = mustWait
    ? (outcome as Promise<unknown>).finally(() => upload.load().catch(ignore))
    : outcome)
}

export function withCurrent<T>(state: State, call: Call, action: () => T): T {
  const outer = state.current
  state.current = call
  try {
    return action()
  } finally {
    state.current = outer
  }
}

/** The record of the call that an implementation was given these arguments for. */
export function callFor(state: State, [input, init]: unknown[]): Call {
  const { current, classes } = state
  const isCurrent = current && current.input === input && current.init === init
  return isCurrent ? current : new Call(input, init, classes)
}
