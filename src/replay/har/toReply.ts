// Converts an entry into a reply, whichever tool saved it.
import { encodeBody } from '../../body/encode'
import type { Call } from '../../call/call'
import {
  HTTP_TOKEN,
  trimValue,
  withDefaults,
  withoutHeaders,
  type HeaderList,
} from '../../call/headers'
import type { FixedReply } from '../../call/reply'
import { NULL_BODY_STATUSES } from '../../call/response'
import { ignore } from '../../platform/async'
import { Buffer, nodeBuiltin, type URL } from '../../platform/host'
import { isLoopback, originOf, parseUrl, withoutLoopbackPort } from '../../platform/url'
import { show } from '../../text/show'
import { findBodyFile, fromText, pollyChunks, readContent } from './content'
import { headerOf, type HarEntry, type HarResponse } from './har'

function isConditional(hasHeader: (name: string) => unknown): boolean {
  return !!(hasHeader('if-none-match') || hasHeader('if-modified-since'))
}

/** Whether a request is ready for a 304. The names of its headers are in lower case. */
export function asksIfChanged({ headers }: { headers: Record<string, string> }): boolean {
  return isConditional((name) => headers[name])
}

// Matches a character that neither base64 nor base64url has.
const NOT_BASE64 = /[^\w+/=\s-]/

/** Says why the entry cannot answer, if it cannot. */
export function whyUnusable(
  { request, response }: HarEntry,
  acceptsNotModified: boolean,
  harPath: string,
): string | undefined {
  const status = Number(response?.status ?? NaN)
  if (!(Number.isInteger(status) && status < 1000)) return 'has no response with a status'
  const { text, size, encoding, _file } = response.content ?? {}
  const isGarbled = typeof text !== 'string' || (encoding === 'base64' && NOT_BASE64.test(text))
  if (text && isGarbled && !pollyChunks(response.content)) {
    return 'has content that is neither text nor base64'
  }
  if (!text && _file && findBodyFile(harPath, _file)) return undefined
  const isRedirect =
    status >= 300 && status < 400 && !!(headerOf(response, 'location') || response.redirectURL)
  if (
    text ||
    status < 200 ||
    status === 204 ||
    status === 205 ||
    isRedirect ||
    /^HEAD$/i.test(request.method)
  ) {
    return undefined
  }
  // The browser revalidated its cache, so the page received the cached content.
  const wasFromCache = isConditional((name) => headerOf(request, name)) || Number(size) > 0
  const needsNoContent = status === 304 ? acceptsNotModified || !wasFromCache : wasEmpty(response)
  if (needsNoContent) return undefined
  return _file
    ? `its content is in ${show(_file)}, which is not a file in the HAR file's folder`
    : 'was saved without content'
}

/** Whether a response with no text was really empty. Tools write 0 or -1 for an unknown size. */
function wasEmpty(response: HarResponse): boolean {
  const { text, size = -1 } = response.content ?? {}
  const length = Number(headerOf(response, 'content-length') ?? -1)
  if (size > 0) return false
  if (text === '') return size === 0 || length <= 0
  return length === 0 || (size === 0 && length < 0 && !(response.bodySize > 0))
}

/** Returns `undefined` for another tool's request that failed, or that became a WebSocket. */
export function toReply(
  { response }: HarEntry,
  harPath: string,
  { signal, via }: Call,
): FixedReply | undefined {
  const status = Number(response.status)
  if (response._networkError) return { init: { networkError: String(response._networkError) } }
  if (status < 200) return undefined
  const { text, _file, _encoded } = response.content ?? {}
  const hasContent = !!text || (!!_file && !!findBodyFile(harPath, _file))
  const headers = toHeaders(response)
  const statusText = String(response.statusText ?? '')
  const init =
    status === 304 && hasContent ? { status: 200, headers } : { status, statusText, headers }
  if (_encoded && via.transport) return { init, body: { content: fromText(_encoded, 'base64') } }
  if (response._bodyError) {
    const content = hasContent ? readContent(response, harPath) : Buffer.alloc(0)
    // The length would let a client of `http` accept the part as the whole, if redaction has
    // changed it.
    const isLengthShort = Number(headerOf(response, 'content-length')) <= content.length
    if (isLengthShort) init.headers = withoutHeaders(headers, ['content-length'])
    return { init, body: encodeBody(breakingOff(content, String(response._bodyError))) }
  }
  if (response._partial && signal) {
    // The body stays open, because it was still open when the test aborted it.
    const stream = new (nodeBuiltin('stream').Readable)({ read: ignore })
    if (hasContent) stream.push(readContent(response, harPath))
    return { init, body: encodeBody(stream) }
  }
  if (!hasContent || status === 204 || status === 205) {
    return { init, body: { content: NULL_BODY_STATUSES.includes(status) ? '' : Buffer.alloc(0) } }
  }
  return { init, body: { content: readContent(response, harPath) } }
}

/** Yields the content, and then fails as Node's fetch does when the connection closes early. */
async function* breakingOff(content: Buffer, code: string): AsyncIterable<Buffer> {
  if (content.length) yield content
  const cause = Object.assign(new Error('The recorded body broke off here.'), { code })
  throw new TypeError('terminated', { cause })
}

/**
 * Changes a redirect to the recorded server, so that it leads to the port that the server has now.
 */
export function withPortOf(url: URL, reply: FixedReply, entry: HarEntry): FixedReply {
  if (!isLoopback(url.hostname) || !url.port) return reply
  const saved = originOf(parseUrl(entry.request.url, 'http://localhost/')!)
  const sent = originOf(url)
  if (withoutLoopbackPort(saved) !== withoutLoopbackPort(sent)) return reply
  for (const header of reply.init.headers ?? []) {
    const [name, value] = header
    const leadsToServer = name.toLowerCase() === 'location' && `${value}/`.startsWith(`${saved}/`)
    if (leadsToServer) header[1] = value.replace(saved, sent)
  }
  return reply
}

function toHeaders({ headers, content, redirectURL }: HarResponse): HeaderList {
  const list = (Array.isArray(headers) ? headers : []).flatMap((header): HeaderList => {
    // Headers classes reject pseudo-headers such as `:status`.
    if (!HTTP_TOKEN.test(header?.name ?? '')) return []
    return String(header.value ?? '')
      .split('\n')
      .map((line) => [header.name, toHeaderValue(line)])
  })
  const implied: HeaderList = []
  if (content?.mimeType?.includes?.('/')) {
    implied.push(['content-type', toHeaderValue(content.mimeType)])
  }
  if (redirectURL) implied.push(['location', toHeaderValue(String(redirectURL))])
  return withDefaults(list, implied)
}

// Matches the control characters that node-fetch rejects in a header, which is all but the tab.
// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTERS = /[\0-\x08\n-\x1f\x7f]/g

/** Returns a value as it arrived over the wire, with one character per byte. */
function toHeaderValue(text: string): string {
  const line = trimValue(text.replace(CONTROL_CHARACTERS, ' '))
  return /[\u0100-\uffff]/.test(line) ? Buffer.from(line).toString('latin1') : line
}
