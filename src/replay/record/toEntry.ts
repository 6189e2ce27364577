// Converts a real exchange into a HAR entry, without its secrets.
import { decompress, unpack } from '../../body/compression'
import { bytesOf } from '../../body/encode'
import { parseForm } from '../../body/form'
import type { Call } from '../../call/call'
import { headerValue, toHeaderList, type HeaderList } from '../../call/headers'
import { bytesInBlob } from '../../platform/blobs'
import { Buffer, hostGlobal } from '../../platform/host'
import { byText } from '../../platform/lists'
import { withoutFragment } from '../../platform/url'
import { toText } from '../har/content'
import {
  headerOf,
  PLACEHOLDER,
  type HarEntry,
  type HarRequest,
  type HarResponse,
  type Owner,
  type Pair,
  type Param,
} from '../har/har'
import { redactorByName } from '../redact/byName'
import { isSecret as hasSecretName } from '../redact/classify'
import {
  redactHeaders,
  redactRequest,
  withRedactedBody,
  type PartRedactor,
} from '../redact/entryParts'
import type { Settings } from '../settings'

type IsSecret = (name: string) => boolean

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

function toPairs(headers: HeaderList): Pair[] {
  return headers.map(([name, value]) => ({ name: name.toLowerCase(), value }))
}

/** A request loses its credentials, and then everything else that is under a secret name. */
export function toHarRequest(
  call: Call,
  settings: Settings,
  credentials: PartRedactor,
): HarRequest {
  const isSecret: IsSecret = (name) =>
    settings.redactor.isSecret(name) || hasSecretName(name, settings)
  const withoutCredentials = redactRequest(asSent(call, isSecret), credentials)
  return redactRequest(withoutCredentials, redactorByName(isSecret))
}

function asSent({ method, url, headers: sent, body }: Call, isSecret: IsSecret): HarRequest {
  const bytes = body && bytesOf(body)
  const postData = bytes && toPostData(bytes, sent, isSecret)
  const headers = toPairs(sent)
  for (const header of headers) {
    if (postData && header.name === 'content-type') header.value = postData.mimeType
  }
  return { method, url: withoutFragment(url.href), ...UNKNOWN, headers, queryString: [], postData }
}

function toPostData(
  bytes: Buffer,
  headers: HeaderList,
  isSecret: IsSecret,
): HarRequest['postData'] {
  const mimeType = headerValue(headers, 'content-type') ?? ''
  const isMultipart =
    /^multipart\//i.test(mimeType) && !unpack(bytes, headerValue(headers, 'content-encoding'))
  const form = isMultipart && parseForm(bytes, mimeType)
  if (!form) {
    const { text, encoding } = toText(bytes)
    return { mimeType, text, _encoding: encoding }
  }
  // A multipart form is saved as fields, because the boundary is new each time.
  const params = form.map(([name, value]): Param => {
    if (typeof value === 'string') return { name, value }
    // A file under a secret name is left out whole.
    if (isSecret(name)) return { name, value: PLACEHOLDER }
    const { text, encoding } = toText(bytesInBlob(value) ?? Buffer.alloc(0))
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
  credentials: PartRedactor,
): (body: Buffer, ending?: BodyEnding) => HarResponse {
  const { status, statusText } = response
  const headers = redactHeaders(toPairs(toHeaderList(response.headers)), credentials)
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
    const _encoded =
      decoded && decoded !== sent && !wasAskedFor && !isPartial
        ? sent.toString('base64')
        : undefined
    const content = { size: 0, mimeType, _encoded }
    const head = { status, statusText, ...UNKNOWN, headers, content, redirectURL: '', ...ending }
    return withRedactedBody(head, decoded ?? sent, credentials)
  }
}
