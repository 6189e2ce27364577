import { withoutLoopbackPort } from '../../platform/url'
import { headersOf, PLACEHOLDER, PLACEHOLDERS, type HarEntry } from '../har/har'
import { keyOf, type Comparable } from '../lookup/request'
import { steadyHeadersOf } from '../lookup/similarity'
import { isVolatileInReply } from '../lookup/volatileHeaders'
import type { Settings } from '../settings'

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
export function entryFingerprint(
  entry: HarEntry,
  request: Comparable | undefined,
  settings: Settings,
): string {
  const { status, statusText, content, _partial, _unanswered, _networkError, _bodyError } =
    entry.response ?? {}
  const steadyHeaders = headersOf(entry.response)
    .filter((header) => !isVolatileInReply(String(header?.name)))
    .map((header) => `${header?.name}: ${header?.value}`.replace(COOKIE_EXPIRY, ''))
  const sent = [requestFingerprint(request), request?.placeholders, redactionsIn(entry, settings)]
  const ending = [_partial, _unanswered, _networkError, _bodyError]
  return JSON.stringify([sent, status, statusText, steadyHeaders, content, ending])
}

/** An old entry must go if it shows something that is now redacted, even in a volatile header. */
function redactionsIn({ request, response }: HarEntry, { redactor }: Settings): unknown {
  const inClear = [...headersOf(request), ...headersOf(response)].filter(
    (header) =>
      redactor.isSecret(String(header?.name)) && !String(header?.value).includes(PLACEHOLDER),
  )
  const placeholders = JSON.stringify([request, response?.headers]).match(PLACEHOLDERS)
  return [placeholders, inClear.map((header) => header?.name)]
}
