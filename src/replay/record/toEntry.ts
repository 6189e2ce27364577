// Converts a real exchange into a HAR entry, without its secrets.
import { compress, decompress, unpack } from '../../body/compression'
import { asText } from '../../body/decode'
import { bytesOf } from '../../body/encode'
import { parseForm } from '../../body/form'
import type { Call } from '../../call/call'
import { headerValue, toHeaderList, type HeaderList } from '../../call/headers'
import { bytesInBlob } from '../../platform/blobs'
import { Buffer, hostGlobal } from '../../platform/host'
import { byText } from '../../platform/lists'
import { parseUrl, withoutFragment } from '../../platform/url'
import { redactText, redactUrl } from '../../text/secrets'
import { fromText } from '../har/content'
import {
  headerOf,
  PLACEHOLDER,
  PLACEHOLDERS,
  type HarEntry,
  type HarRequest,
  type HarResponse,
  type Owner,
  type Pair,
  type Param,
} from '../har/har'
import { mapData, mapText } from '../redact/bodyText'
import { JWT } from '../redact/credentials'
import type { CredentialRedactor } from '../redact/redact'
import type { Settings } from '../settings'

const UNKNOWN = { httpVersion: 'HTTP/1.1', cookies: [], headersSize: -1, bodySize: -1 }

export function toEntry(owner: Owner, request: HarRequest, response: HarResponse): HarEntry {
  const timings = { send: 0, wait: 0, receive: 0 }
  return {
    _test: owner,
    startedDateTime: new hostGlobal.Date().toISOString(),
    time: 0,
    request,
    response,
    cache: {},
    timings,
  }
}

function toPairs(headers: HeaderList, redact: (name: string, value: string) => string): Pair[] {
  return headers.map(([name, value]) => ({
    name: name.toLowerCase(),
    value: redact(name.toLowerCase(), value),
  }))
}

function queryOf(url: string): Pair[] {
  return [...(parseUrl(url)?.searchParams ?? [])].map(([name, value]) => ({ name, value }))
}

/**
 * Reduces a redacted value to its placeholder, which keeps its number so that two secrets stay
 * different.
 */
function placeholderIn(value: string): string {
  return value.match(PLACEHOLDERS)?.[0] ?? PLACEHOLDER
}

/** A request loses its credentials, and also everything else that is under a secret name. */
export function toHarRequest(
  call: Call,
  settings: Settings,
  credentials: CredentialRedactor,
): HarRequest {
  const redactor = { ...settings.redactor, replace: placeholderIn }
  const redact = (name: string | undefined, value: string): string => {
    const found = name === undefined ? credentials.inText(value) : credentials.inField(name, value)
    const isSecret = name !== undefined && redactor.isSecret(name)
    return isSecret ? placeholderIn(found) : redactText(found, redactor)
  }
  const url = redactUrl(credentials.inText(withoutFragment(call.url.href)), redactor)
  const headers = toPairs(call.headers, (name, value) => {
    const found = credentials.inHeader(name, value)
    if (!redactor.isSecret(name)) return name === 'cookie' ? found : redactText(found, redactor)
    return name === 'cookie' ? found.replace(JWT, PLACEHOLDER) : placeholderIn(found)
  })
  const bytes = call.body && bytesOf(call.body)
  const postData = bytes && toPostData(bytes, call.headers, redact)
  for (const header of headers) {
    if (postData && header.name === 'content-type') header.value = postData.mimeType
  }
  return { method: call.method, url, ...UNKNOWN, headers, queryString: queryOf(url), postData }
}

/**
 * Applies a change to the content of a compressed request body. Returns `undefined` for any other
 * body.
 */
function mapCompressed(
  body: Buffer,
  contentEncoding: string | undefined,
  change: (content: Buffer) => Buffer,
): Buffer | undefined {
  const unpacked = unpack(body, contentEncoding)
  if (!unpacked) return undefined
  const bytes = change(unpacked.bytes)
  return bytes.equals(unpacked.bytes) ? body : compress({ ...unpacked, bytes })
}

function toPostData(
  bytes: Buffer,
  headers: HeaderList,
  redact: (name: string | undefined, value: string) => string,
): HarRequest['postData'] {
  const mimeType = headerValue(headers, 'content-type') ?? ''
  const redactBody = (text: string): string => redact(undefined, text)
  // The type is not checked here, because it may describe the archive and not its content.
  const compressed = mapCompressed(bytes, headerValue(headers, 'content-encoding'), (content) =>
    mapText(content, mimeType, redactBody),
  )
  if (compressed) return { mimeType, text: compressed.toString('base64'), _encoding: 'base64' }

  const toSaved = (body: Buffer, type: string): ReturnType<typeof toText> =>
    toText(mapData(body, type, redactBody))
  const form = /^multipart\//i.test(mimeType) && parseForm(bytes, mimeType)
  if (!form) {
    const { text, encoding } = toSaved(bytes, mimeType)
    return { mimeType, text, _encoding: encoding }
  }
  // A multipart form is saved as fields, because the boundary is new each time.
  const params = form.map(([name, value]): Param => {
    if (typeof value === 'string') return { name, value: redact(name, value) }
    if (redact(name, '') === PLACEHOLDER) return { name, value: PLACEHOLDER }
    const { text, encoding } = toSaved(bytesInBlob(value) ?? Buffer.alloc(0), '')
    return { name, value: text, fileName: value.name, contentType: value.type, _encoding: encoding }
  })
  return { mimeType: 'multipart/form-data', params }
}

/** Returns the saved response for a call that failed to connect or was never answered. */
export function withoutResponse(
  cause: Pick<HarResponse, '_unanswered' | '_networkError'>,
): HarResponse {
  const content = { size: 0, mimeType: '' }
  return { status: 0, statusText: '', ...UNKNOWN, headers: [], content, redirectURL: '', ...cause }
}

/** How a body that did not end was left. */
export type BodyEnding = Pick<HarResponse, '_partial' | '_bodyError'>

/** Copies the headers now, before the caller can change them. The result adds the body later. */
export function describeResponse(
  response: Response,
  call: Call,
  credentials: CredentialRedactor,
): (body: Buffer, ending?: BodyEnding) => HarResponse {
  const { status, statusText } = response
  const headers = toPairs(toHeaderList(response.headers), (name, value) =>
    credentials.inHeader(name, value),
  )
  headers.sort((a, b) => byText(a.name, b.name))
  const mimeType = headerOf({ headers }, 'content-type') ?? ''
  // fetch decodes a body, while other clients get it as the server sent it.
  const coding = call.via.transport && headerOf({ headers }, 'content-encoding')?.toLowerCase()
  const wasAskedFor = headerValue(call.headers, 'accept-encoding')
    ?.toLowerCase()
    .includes(coding ?? '')
  return (sent, ending) => {
    const isPartial = !!ending?._partial
    const decoded = coding ? decompress(sent, coding, isPartial) : undefined
    const body = decoded ?? sent
    const redacted = mapData(body, mimeType, (text) => credentials.inText(text))
    const _encoded =
      decoded && decoded !== sent && !wasAskedFor && !isPartial
        ? sent.toString('base64')
        : undefined
    const saved = withContent(
      { status, statusText, ...UNKNOWN, headers },
      { mimeType, _encoded },
      body,
      redacted,
    )
    return { ...saved, ...ending }
  }
}

function withContent(
  head: Omit<HarResponse, 'content' | 'redirectURL'>,
  { mimeType, _encoded }: Pick<HarResponse['content'], 'mimeType' | '_encoded'>,
  before: Buffer,
  bytes: Buffer,
): HarResponse {
  const isUnchanged = bytes.equals(before)
  // The old length would be wrong, and would give away the length of the secret.
  const headers = isUnchanged
    ? head.headers
    : head.headers.map((header) =>
        header.name === 'content-length' ? { ...header, value: String(bytes.length) } : header,
      )
  const content = {
    size: bytes.length,
    mimeType,
    ...toText(bytes),
    _encoded: isUnchanged ? _encoded : undefined,
  }
  return { ...head, headers, content, redirectURL: headerOf({ headers }, 'location') ?? '' }
}

/** Runs `replace`, which removes the known secrets, on every string in the entry. */
export function mapEntryTexts(entry: HarEntry, replace: (text: string) => string): HarEntry {
  const inPairs = (pairs: Pair[]): Pair[] =>
    pairs.map(({ name, value }) => ({ name, value: replace(value) }))
  const { request, response } = entry
  const inSaved = (text: string, encoding: string | undefined, type = ''): string => {
    if (!encoding) return replace(text)
    const bytes = fromText(text, encoding)
    const change = (content: Buffer): Buffer => mapText(content, type, replace)
    const changed = mapCompressed(bytes, headerOf(request, 'content-encoding'), change)
    return (changed ?? change(bytes)).toString('base64')
  }
  const url = replace(request.url)
  const postData = request.postData && {
    ...request.postData,
    text:
      request.postData.text &&
      inSaved(request.postData.text, request.postData._encoding, request.postData.mimeType),
    params: request.postData.params?.map((param) => ({
      ...param,
      value: inSaved(param.value ?? '', param._encoding),
    })),
  }
  const { text = '', encoding, mimeType } = response.content
  const body = fromText(text, encoding)
  const head = {
    ...response,
    statusText: replace(String(response.statusText ?? '')),
    headers: inPairs(response.headers),
  }
  return {
    ...entry,
    request: {
      ...request,
      url,
      headers: inPairs(request.headers),
      queryString: queryOf(url),
      postData,
    },
    response: withContent(head, response.content, body, mapText(body, mimeType, replace)),
  }
}

function toText(bytes: Buffer): { text: string; encoding?: string } {
  const text = asText(bytes)
  return text === undefined ? { text: bytes.toString('base64'), encoding: 'base64' } : { text }
}
