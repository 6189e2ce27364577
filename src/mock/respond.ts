// What happens around any answer: aborts, the upload, the default init and redirects.
import { pendingPart } from '../body/encode'
import type { Call } from '../http/call'
import { parseInit, type Init } from '../http/init'
import { Origin } from '../http/origin'
import { followRedirect } from '../http/redirect'
import type { Responder } from '../http/serve'
import { onAbort, untilAborted } from '../platform/abort'
import { naming } from '../platform/errors'
import { andThen, ignore, type MaybePromise } from '../platform/promises'
import { whoAnswers, whoIsLeft, type SetReply } from './answer'
import { receiveHop } from './receive'
import type { State } from './state'

/** The implementation of the `fetch` spy, unless the test has put its own there. */
export function respond(state: State, args: unknown[], reply?: SetReply): Promise<Response> {
  let call: Call
  try {
    call = state.replies.callFor(args, state.classes)
  } catch (invalid) {
    return Promise.reject(invalid)
  }
  return untilAborted(call.signal, () => {
    const chosen = whoAnswers(state, call, reply)
    return afterUpload(
      call,
      andThen(chosen, (responder) => respondWith(state, call, responder)),
    )
  })
}

function respondWith(state: State, call: Call, responder: Responder): MaybePromise<Response> {
  call.answeredBy = responder
  const isReal = responder.kind === 'network'
  const response = responder.respond({ call, defaults: isReal ? undefined : defaultInit(state) })
  const { followRedirects } = state.options
  if (!responder.followsRedirects && (isReal || !followRedirects)) return response
  // Without the option, a recorded redirect leads on through the recordings.
  const send = (hop: Call): MaybePromise<Response> =>
    followRedirects
      ? receiveHop(state, hop)
      : andThen(whoIsLeft(state, hop), (next) => respondWith(state, hop, next))
  return andThen(response, (first) => followRedirect(first, call, send))
}

function defaultInit({ mock, journal }: State): Init | undefined {
  const given = mock.defaultResponseInit
  return (
    given &&
    naming('fetchMock.defaultResponseInit', () =>
      parseInit(given, new Origin('defaultResponseInit', journal)),
    )
  )
}

/** Lets assertions see the request's body, by reading as much as there is before replying. */
function afterUpload(call: Call, outcome: MaybePromise<Response>): MaybePromise<Response> {
  const upload = pendingPart(call.body)
  if (!upload) return outcome
  const stopListening = onAbort(call.signal, (reason) => upload.cancel(reason))
  const read = upload.readAhead()
  read.catch(ignore)
  return Promise.resolve(outcome)
    .finally(() => read)
    .finally(stopListening)
}
