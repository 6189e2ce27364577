// Implements the option `cookies`. jsdom's own jar has the cookie rules, so this file only decides
// which calls use it.
// https://fetch.spec.whatwg.org/#concept-request-credentials-mode
import { extrasOf } from '../classes/members'
import { cookieJar } from '../platform/jsdom'
import { isResponse } from '../platform/objects'
import type { Call } from './call'
import { headerValue, toHeaderList, withoutHeaders } from './headers'

// With `http`, the jar includes the cookies that `document.cookie` hides.
const AS_A_BROWSER = { http: true, ignoreError: true }

/** Throws if the option cannot work in this environment. */
export function checkCookieSupport(): void {
  if (globalThis.document?.nodeType !== 9 || cookieJar()) return
  throw new TypeError(
    "cookies: true needs jsdom, because it uses jsdom's cookie jar, and this document is from happy-dom or a browser. Run the test in jsdom, or leave the option out.",
  )
}

/** Adds the jar's cookies to the call's headers, after any cookie header of its own. */
export function sendCookies(call: Call): void {
  const jar = cookieJar()
  if (!jar || call.via.transport || !/^https?:$/.test(call.url.protocol)) return
  call.cookies = { ownHeaders: call.headers, mayStore: includesCredentials(call) }
  const stored = call.cookies.mayStore && jar.getCookieStringSync(call.url.href, AS_A_BROWSER)
  if (!stored) return
  const own = headerValue(call.headers, 'cookie')
  const others = withoutHeaders(call.headers, ['cookie'])
  call.headers = [...others, ['cookie', own ? `${own}; ${stored}` : stored]]
}

/** Only the first response counts, because any later one comes from a redirect's URL. */
export function storeCookies({ cookies, url }: Call, response: unknown): void {
  if (!cookies?.mayStore || !isResponse(response)) return
  cookies.mayStore = false
  for (const [name, value] of extrasOf(response)?.rawHeaders ?? toHeaderList(response.headers)) {
    if (/^set-cookie$/i.test(name)) cookieJar()?.setCookieSync(value, url.href, AS_A_BROWSER)
  }
}

function includesCredentials({ settings, redirectedFrom, url }: Call): boolean {
  if (settings.credentials === 'include') return true
  const urls = [...redirectedFrom.map((hop) => hop.url), url]
  const isSameOrigin = urls.every(({ origin }) => origin === globalThis.location?.origin)
  return settings.credentials !== 'omit' && isSameOrigin
}
