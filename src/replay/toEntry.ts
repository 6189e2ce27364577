// A real exchange as a HAR entry, without its secrets.
import { asText } from '../body/decode'
import { bytesOf } from '../body/encode'
import { parseForm } from '../body/form'
import type { Call } from '../call/call'
import { headerValue, toHeaderList } from '../call/headers'
import { bytesInBlob } from '../platform/blobs'
import { Buffer, nodeGlobal, URL } from '../platform/node'
import { redactText, redactUrl, type Redactor } from '../platform/secrets'
import { withoutFragment } from '../platform/url'
import {
  headerOf,
  type HarEntry,
  type HarRequest,
  type HarResponse,
  type Owner,
  type Param,
} from './har'
import { redactBody, redactHeaders } from './redact'

const UNKNOWN = { httpVersion: 'HTTP/1.1', cookies: [], headersSize: -1, bodySize: -1 }

export function toEntry(owner: Owner, request: HarRequest, response: HarResponse): HarEntry {
  const timings = { send: 0, wait: 0, receive: 0 }
  return {
    _test: owner,
    startedDateTime: new nodeGlobal.Date().toISOString(),
    time: 0,
    request,
    response,
    cache: {},
    timings,
  }
}

export function toHarRequest(call: Call, redactor: Redactor): HarRequest {
  const url = redactUrl(withoutFragment(call.url.href), redactor)
  const headers = redactHeaders(call.headers, redactor)
  const queryString = [...new URL(url).searchParams].map(([name, value]) => ({ name, value }))
  const bytes = call.body && bytesOf(call.body)
  const postData =
    bytes && toPostData(bytes, headerValue(call.headers, 'content-type') ?? '', redactor)
  for (const header of headers) {
    if (postData && header.name === 'content-type') header.value = postData.mimeType
  }
  return { method: call.method, url, ...UNKNOWN, headers, queryString, postData }
}

function toPostData(bytes: Buffer, mimeType: string, redactor: Redactor): HarRequest['postData'] {
  const form = /^multipart\//i.test(mimeType) && parseForm(bytes, mimeType)
  if (!form) {
    const { text, encoding } = toText(redactBody(bytes, mimeType, redactor))
    return { mimeType, text, _encoding: encoding }
  }
  // As fields, since the boundary is new each time.
  const params = form.map(([name, value]): Param => {
    if (redactor.isSecret(name)) return { name, value: redactor.placeholder }
    if (typeof value === 'string') return { name, value: redactText(value, redactor) }
    const { text, encoding } = toText(
      redactBody(bytesInBlob(value) ?? Buffer.alloc(0), '', redactor),
    )
    return { name, value: text, fileName: value.name, contentType: value.type, _encoding: encoding }
  })
  return { mimeType: 'multipart/form-data', params }
}

/** `headers` are taken before the caller can change them. */
export function describeResponse(
  response: Response,
  redactor: Redactor,
): (body: Buffer) => HarResponse {
  const { status, statusText } = response
  const headers = redactHeaders(toHeaderList(response.headers), redactor).sort((a, b) =>
    a.name.localeCompare(b.name, 'en'),
  )
  const mimeType = headerOf({ headers }, 'content-type') ?? ''
  return (body) => {
    const bytes = redactBody(body, mimeType, redactor)
    // The old length would be wrong, and would tell that of the secret.
    const length = headers.find(({ name }) => name === 'content-length')
    if (length && !bytes.equals(body)) length.value = String(bytes.length)
    const content = { size: bytes.length, mimeType, ...toText(bytes) }
    return {
      status,
      statusText,
      ...UNKNOWN,
      headers,
      content,
      redirectURL: headerOf({ headers }, 'location') ?? '',
    }
  }
}

function toText(bytes: Buffer): { text: string; encoding?: string } {
  const text = asText(bytes)
  return text === undefined ? { text: bytes.toString('base64'), encoding: 'base64' } : { text }
}
