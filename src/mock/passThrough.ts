// The one way out to the network.
import { pendingPart } from '../body/encode'
import { SharedStream } from '../body/sharedStream'
import { isRequest } from '../classes/baseUrl'
import { throughSpy } from '../classes/crossFetchSpy'
import { prepare } from '../classes/prepare'
import { copyInit } from '../classes/requestInit'
import type { Call } from '../http/call'
import { followRedirect } from '../http/redirect'
import { isResponse } from '../http/reply'
import type { Responder } from '../http/serve'
import { refusal } from '../platform/errors'
import { andThen, type MaybePromise } from '../platform/promises'
import { show } from '../platform/show'
import { matches } from '../routing/matcher'
import type { State } from './state'

type Send = (input: unknown, init: unknown) => Promise<Response>

export function network(state: State): Responder {
  return { kind: 'network', respond: ({ call }) => ready(state, call, passThrough(state, call)) }
}

/** For a recording, which has an entry for each hop of a redirect. */
export function sendOnce(state: State, call: Call): MaybePromise<Response> {
  return ready(state, call, send(state, call, { redirect: 'manual' }, true))
}

function ready(
  { mock }: State,
  { classes }: Call,
  response: MaybePromise<Response>,
): MaybePromise<Response> {
  // What a stand-in for the real fetch gives is the user's own.
  if (mock.realFetch !== classes.fetch) return response
  return andThen(response, (real) =>
    isResponse(real) ? prepare(real, { isMixed: classes.isMixed }) : real,
  )
}

export function isAllowed({ options: { allowNetwork } }: State, call: Call): boolean {
  return typeof allowNetwork === 'boolean'
    ? allowNetwork
    : allowNetwork.some((matcher) => matches(matcher, call))
}

function passThrough(state: State, call: Call): MaybePromise<Response> {
  const { allowNetwork } = state.options
  if (allowNetwork === true) return send(state, call)

  const needsBody =
    allowNetwork && allowNetwork.some(({ check, checkBody }) => checkBody && !check(call).length)
  return andThen(needsBody ? call.loadBody() : undefined, () => {
    if (!isAllowed(state, call)) throw blocked(call, allowNetwork)
    // node-fetch follows under an empty setting too.
    if (String(call.settings.redirect || 'follow') !== 'follow') return send(state, call)
    // Left to itself, the real fetch would follow a redirect to anywhere.
    return andThen(send(state, call, { redirect: 'manual' }), (response) =>
      followRedirect(response, call, (hop) => passThrough(state, hop)),
    )
  })
}

/** `resolvesUrl`: as a page would, since no real fetch here takes a relative one. */
function send(
  state: State,
  call: Call,
  changes?: RequestInit,
  resolvesUrl = call.via === 'xhr',
): MaybePromise<Response> {
  const { mock, installer } = state
  const given = mock.realFetch as (...args: unknown[]) => unknown
  const realFetch = (given === call.classes.fetch ? throughSpy(given) : given) as Send
  if (!resolvesUrl && canSendAsGiven(state, call)) {
    const init = changes ? { ...copyInit(call.init ?? {}), ...changes } : call.init
    return installer.withRealXhr(() => realFetch(call.input, init))
  }
  // An upload that is in memory goes out whole, with its length.
  return andThen(pendingPart(call.body)?.finite ? call.loadBody() : undefined, () => {
    const url = resolvesUrl ? call.url.href : call.typedUrl
    const init = { ...call.toInit(), ...changes }
    // whatwg-fetch takes a list of pairs for an object.
    if (given === call.classes.fetch) init.headers = new call.classes.Headers(init.headers)
    return installer.withRealXhr(() => realFetch(url, init))
  })
}

function canSendAsGiven({ mock, classes }: State, { input, init, body }: Call): boolean {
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

function blocked(call: Call, allowNetwork: unknown): Error {
  const [first = call] = call.redirectedFrom
  const redirected = call === first ? '' : `, to which ${String(first)} was redirected,`
  return refusal(
    `${String(call)}${redirected} was about to reach the network, and allowNetwork ` +
      `${allowNetwork ? 'does not list it' : 'is false'}. ` +
      `It was let through by ${ruleThatPassed(call)}. Mock it, or add it to allowNetwork.`,
  )
}

function ruleThatPassed(call: Call): string {
  const passedBy = [...call.redirectedFrom, call].findLast((hop) => hop.passedBy)?.passedBy
  if (!passedBy) return 'your own implementation of isMocking'
  return `${passedBy.method}(${passedBy.matcher === undefined ? '' : show(passedBy.matcher)})`
}
