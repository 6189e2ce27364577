import { withoutLoopbackPort } from '../../platform/url'
import { PLACEHOLDERS, type HarEntry } from '../har/har'
import { keyOf, type Comparable } from '../lookup/request'
import { steadyHeadersOf } from '../lookup/similarity'
import { isVolatileHeader } from '../lookup/volatileHeaders'

// Matches "; Expires=Wed, 21 Oct 2026 07:28:00 GMT" in a cookie.
const COOKIE_EXPIRY = /; *expires=[^;]*/i

/** Identifies what an entry asks for. `request` is undefined for a malformed entry. */
export function requestFingerprint(request: Comparable | undefined): string {
  if (!request) return ''
  const { method, origin = '', path, files } = request
  const address = [method, withoutLoopbackPort(origin), path]
  return JSON.stringify([address, files, keyOf(request), steadyHeadersOf(request)])
}

/**
 * Identifies an entry's traffic, and ignores whatever differs between two runs of the same call.
 */
export function entryFingerprint(entry: HarEntry, request: Comparable | undefined): string {
  const { status, statusText, headers, content, _partial, _unanswered, _networkError, _bodyError } =
    entry.response ?? {}
  const steadyHeaders = (Array.isArray(headers) ? headers : [])
    .filter((header) => !isVolatileHeader(String(header?.name)))
    .map((header) => `${header?.name}: ${header?.value}`.replace(COOKIE_EXPIRY, ''))
  // An old line must be replaced if it shows something that is now redacted.
  const redactions = JSON.stringify(entry.request ?? '').match(PLACEHOLDERS)
  // A compressed body hides its placeholders from the search above.
  const sent = [requestFingerprint(request), redactions, request?.placeholders]
  const ending = [_partial, _unanswered, _networkError, _bodyError]
  return JSON.stringify([sent, status, statusText, steadyHeaders, content, ending])
}
