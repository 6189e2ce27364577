// https://fetch.spec.whatwg.org/#http-redirect-fetch
import { SharedStream } from '../body/sharedStream'
import { isNodeStream, isWebStream } from '../body/streams'
import { prepare } from '../classes/prepare'
import { REDIRECT_STATUSES } from '../classes/statics'
import { ignore, type MaybePromise } from '../platform/async'
import { Buffer, type URL } from '../platform/host'
import { wait, type Steps } from '../platform/steps'
import { parseUrl } from '../platform/url'
import { networkError } from '../text/errors'
import { showUrl } from '../text/show'
import { Call } from './call'
import { sendCookies, storeCookies } from './cookies'
import { withoutHeaders } from './headers'

const MAX_HOPS = 20
const CREDENTIALS = ['authorization', 'proxy-authorization', 'cookie', 'host']
const ABOUT_THE_BODY = ['encoding', 'language', 'length', 'location', 'type'].map(
  (name) => `content-${name}`,
)

/**
 * Returns the response, or follows it if it is a redirect. `send` makes the request for each hop.
 */
export function* followRedirect(
  response: Response,
  call: Call,
  send: (hop: Call) => Steps<MaybePromise<Response>>,
): Steps<Response> {
  storeCookies(call, response)
  // A user's replacement for the real fetch may return anything.
  if (!REDIRECT_STATUSES.includes(response?.status)) return response
  if (call.settings.redirect === 'manual') return response
  if (call.settings.redirect === 'error') throw networkError('unexpected redirect')
  const location = response.headers.get('location')
  if (location === null) return response

  discard(response.body)
  const url = parseLocation(location, call)
  const dropsBody =
    response.status === 303
      ? call.method !== 'GET' && call.method !== 'HEAD'
      : response.status < 303 && call.method === 'POST'
  const content = call.body?.content
  if (response.status !== 303 && content instanceof SharedStream && !content.finite) {
    throw networkError('a streamed request body cannot be sent again after a redirect')
  }
  if (!dropsBody) yield* wait(call.loadBody())
  const hop = new Call(url.href, initForHop(call, url, dropsBody), call.classes)
  hop.redirectedFrom = [...call.redirectedFrom, call]
  if (call.cookies) sendCookies(hop)
  const final = yield* wait(yield* send(hop))
  return typeof final?.clone === 'function'
    ? prepare(final, { fields: { redirected: true } })
    : final
}

function parseLocation(location: string, call: Call): URL {
  // Servers put UTF-8 in this header, but each byte arrives as one character.
  const utf8 = Buffer.from(location, 'latin1').toString()
  const url = parseUrl(utf8.includes('\uFFFD') ? location : utf8, call.url.href)
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw networkError(`cannot redirect to ${showUrl(location)}, which is not an HTTP(S) URL`)
  }
  if (call.redirectedFrom.length >= MAX_HOPS) throw networkError('redirect count exceeded')
  return url
}

function initForHop(call: Call, url: URL, dropsBody: boolean): RequestInit {
  const dropped = [
    ...(dropsBody ? ABOUT_THE_BODY : []),
    ...(url.origin === call.url.origin ? [] : CREDENTIALS),
  ]
  const headers = withoutHeaders(call.cookies?.ownHeaders ?? call.headers, dropped)
  return { ...call.toInit(), headers, ...(dropsBody && { method: 'GET', body: null }) }
}

function discard(body: unknown): void {
  if (isWebStream(body)) body.cancel().catch(ignore)
  else if (isNodeStream(body)) body.destroy()
}
