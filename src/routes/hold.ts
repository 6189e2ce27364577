import type { Call } from '../call/call'
import { parseReply, rejectWith, type ReplyContext } from '../call/reply'
import { serve, type Responder } from '../call/serve'
import type { Setup } from '../call/setup'
import { deferred, type MaybePromise } from '../platform/async'
import { nextTurn } from '../platform/host'
import { runSteps, wait, type Steps } from '../platform/steps'
import { badValue, networkError, NO_CONNECTION, withMethodName } from '../text/errors'
import type { Hold } from '../types/methods'
import type { Route } from './routes'

type Release = Responder['respond']

/** A hold is a route whose reply the test provides separately, before or after the call arrives. */
export function createHold(
  setup: Setup,
  onHeld: () => void,
): { hold: Hold; respond: Route['respond'] } {
  const request = deferred<Request>()
  const arrival = deferred<Call>()
  let uploaded = 0
  let release: Release | undefined
  let resume: ((release: Release) => void) | undefined

  // As with a promise, the first answer is the one that counts.
  const settle = (given: Release): void => {
    if (!release) resume?.(given)
    release ??= given
  }

  function* respond(serving: ReplyContext): Steps<MaybePromise<Response>> {
    const { call } = serving
    request.resolve(call.toRequest())
    arrival.resolve(call)
    if (release) return yield* release(serving)
    call.held = true
    onHeld()
    const released = new Promise<Response>((resolve) => {
      resume = (given) => {
        call.held = false
        // The callback runs now rather than in a later tick, so that a delay starts at once.
        if (!call.signal?.aborted) resolve(runSteps(given(serving), call.signal))
      }
    })
    return yield* wait(released)
  }

  const hold: Hold = {
    request: request.promise,
    respond(given, init) {
      const reply = withMethodName('hold.respond', () => parseReply(given, init, setup))
      settle((serving) => serve(reply, serving))
    },
    reject(error) {
      settle(({ call }) =>
        rejectWith(error === undefined ? failed(call) : error, [call.input, call.init]),
      )
    },
    async uploadProgress(share) {
      uploaded = withMethodName('hold.uploadProgress', () => checkShare(share, uploaded))
      const call = await arrival.promise
      withMethodName('hold.uploadProgress', () => reportUpload(call, share))
      await nextTurn()
    },
  }
  return { hold, respond }
}

function checkShare(share: unknown, previous: number): number {
  if (typeof share !== 'number' || !(share >= 0 && share <= 1)) {
    throw badValue('share', 'a number from 0 to 1', share)
  }
  if (share >= previous) return share
  throw badValue('share', `${previous} or more, because an upload cannot go backwards`, share)
}

function reportUpload(call: Call, share: number): void {
  // The hop of a redirect has no client of its own.
  const { via, body } = call.redirectedFrom[0] ?? call
  if (!via.reportUpload) {
    throw new TypeError(
      `${String(call)} did not come from the mock's XMLHttpRequest, the only client that reports an upload's progress. That needs xhr: true.`,
    )
  }
  if (!body) throw new TypeError(`${String(call)} has no body to upload.`)
  via.reportUpload(share)
}

function failed(call: Call): Error {
  return networkError(`The hold on ${String(call)} was rejected.`, NO_CONNECTION)
}
