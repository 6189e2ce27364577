// Sends a call to the real network, through the real fetch or through its client's own transport.
import { pendingPart } from '../body/encode'
import { SharedStream } from '../body/sharedStream'
import type { Call } from '../call/call'
import { followRedirect } from '../call/redirect'
import type { Responder } from '../call/serve'
import { throughSpy } from '../classes/crossFetch'
import { prepare } from '../classes/prepare'
import { copyInit } from '../classes/requestInit'
import { blockedMessage, placeholderMessage } from '../failures/unanswered'
import { matches } from '../matching/matcher'
import type { MaybePromise } from '../platform/async'
import { host } from '../platform/host'
import { isRequest, isResponse } from '../platform/objects'
import { wait, type Steps } from '../platform/steps'
import { refusal } from '../text/errors'
import type { State } from './state'

type Send = (input: unknown, init: unknown) => Promise<Response>

export function networkResponder(state: State): Responder {
  return { kind: 'network', respond: ({ call }) => passThrough(state, call) }
}

/** Whether the option `allowNetwork` permits the call. */
export function isAllowed({ options: { allowNetwork } }: State, call: Call): boolean {
  return typeof allowNetwork === 'boolean'
    ? allowNetwork
    : allowNetwork.some((matcher) => matches(matcher, call))
}

function* passThrough(state: State, call: Call): Steps<MaybePromise<Response>> {
  const { allowNetwork } = state.options
  if (state.scopes.file.replays.sendsServedPlaceholder(call)) {
    throw refusal(placeholderMessage(call))
  }
  if (allowNetwork === true && !call.cookies) return yield* sendToNetwork(state, call)

  const needsBody =
    Array.isArray(allowNetwork) &&
    allowNetwork.some(({ check, checkBody }) => checkBody && !check(call).length)
  if (needsBody) yield* wait(call.loadBody())
  if (!isAllowed(state, call)) throw refusal(blockedMessage(call, allowNetwork))
  // node-fetch also follows redirects if the setting is empty.
  if (!host.showsRedirects || String(call.settings.redirect || 'follow') !== 'follow') {
    return yield* sendToNetwork(state, call)
  }
  // The real fetch would follow a redirect to any address, bypassing `allowNetwork` and the cookie jar.
  const response = yield* wait(yield* sendToNetwork(state, call, { redirect: 'manual' }))
  return yield* followRedirect(response, call, (hop) => passThrough(state, hop))
}

/** Sends the call without checking `allowNetwork`. `changes` override fields of its init. */
export function* sendToNetwork(
  state: State,
  call: Call,
  changes?: RequestInit,
  isRecording = false,
): Steps<MaybePromise<Response>> {
  const { mock, installer } = state
  const { classes } = call
  const isReal = mock.realFetch === classes.fetch
  const { transport, resolvesUrls = isRecording } = call.via
  if (isReal && transport) {
    return yield* wait(installer.bypassing(() => transport.send(call, isRecording)))
  }

  const realFetch = (
    isReal ? throughSpy(mock.realFetch as (...args: unknown[]) => unknown) : mock.realFetch
  ) as Send
  let input = call.input
  let init = call.init
  if (resolvesUrls || !canSendAsGiven(state, call)) {
    // An in-memory upload is sent whole, with its length.
    if (pendingPart(call.body)?.finite) yield call.loadBody()
    const rebuilt = { ...call.toInit(), ...changes }
    // whatwg-fetch mistakes a list of pairs for an object.
    if (isReal) rebuilt.headers = new classes.Headers(rebuilt.headers)
    // None of the real fetch implementations accepts a relative URL.
    input = resolvesUrls ? call.url.href : call.typedUrl
    init = rebuilt
  } else if (changes) {
    init = { ...copyInit(init ?? {}), ...changes }
  }
  const sent = installer.bypassing(() => realFetch(input, init))
  // The result of a user's replacement for the real fetch is returned unchanged.
  if (!isReal) return sent
  const response = yield* wait(sent)
  return isResponse(response) ? prepare(response, { isMixed: classes.isMixed }) : response
}

function canSendAsGiven({ mock, classes }: State, { input, init, body, cookies }: Call): boolean {
  // The caller's arguments lack the jar's cookies.
  if (cookies) return false
  // The history is reading this stream, so the network gets a copy.
  if (body?.stream) return false
  if (mock.realFetch !== classes.fetch) return true
  if (isRequest(input) && !(input instanceof classes.Request)) return false
  // Without a body in the init, a stream can only be inside the Request.
  const given =
    (init as RequestInit | undefined)?.body ??
    (body?.content instanceof SharedStream ? body.content : undefined)
  return classes.family.canSend(given)
}
