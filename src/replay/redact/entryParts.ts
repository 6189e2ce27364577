// Runs a redactor over each part of a saved request or response that can hold a secret.
import { compress, unpack } from '../../body/compression'
import type { Buffer } from '../../platform/host'
import { parseUrl } from '../../platform/url'
import { fromText, toText } from '../har/content'
import {
  headerOf,
  type HarEntry,
  type HarRequest,
  type HarResponse,
  type Pair,
  type Param,
} from '../har/har'
import { mapText, overwriteInBinary } from './bodyText'

/** Each method returns its part without the secrets that this redactor knows how to find. */
export interface PartRedactor {
  /** The values to overwrite in a binary body, which the methods below cannot search. */
  listedValues?: string[]
  inUrl(url: string): string
  /** `name` is in lower case. */
  inHeader(name: string, value: string): string
  inField(name: string, value: string): string
  inText(text: string): string
  inBody(bytes: Buffer, contentType: string): Buffer
}

export function redactHeaders(headers: Pair[], redactor: PartRedactor): Pair[] {
  return headers.map(({ name, value }) => ({ name, value: redactor.inHeader(name, value) }))
}

export function redactRequest(request: HarRequest, redactor: PartRedactor): HarRequest {
  const url = redactor.inUrl(request.url)
  const headers = redactHeaders(request.headers, redactor)
  const queryString = [...(parseUrl(url)?.searchParams ?? [])].map(([name, value]) => ({
    name,
    value,
  }))
  return { ...request, url, headers, queryString, postData: redactPostData(request, redactor) }
}

function redactPostData(request: HarRequest, redactor: PartRedactor): HarRequest['postData'] {
  const { postData } = request
  if (postData?.params) {
    return { ...postData, params: postData.params.map((param) => redactParam(param, redactor)) }
  }
  if (!postData?.text) return postData
  const { mimeType } = postData
  const bytes = fromText(postData.text, postData._encoding)
  const unpacked = unpack(bytes, headerOf(request, 'content-encoding'))
  if (!unpacked) {
    const { text, encoding } = toText(redactBody(bytes, mimeType, redactor))
    return { ...postData, text, _encoding: encoding }
  }
  // The type is not checked here, because it may describe the archive and not its content.
  const content = mapText(
    overwriteInBinary(unpacked.bytes, mimeType, redactor.listedValues),
    mimeType,
    (text) => redactor.inText(text),
  )
  const packed = content.equals(unpacked.bytes) ? bytes : compress({ ...unpacked, bytes: content })
  return { ...postData, text: packed.toString('base64'), _encoding: 'base64' }
}

function redactParam(param: Param, redactor: PartRedactor): Param {
  const { name, value = '', fileName, _encoding } = param
  if (fileName === undefined) return { name, value: redactor.inField(name, value) }
  const { text, encoding } = toText(redactBody(fromText(value, _encoding), '', redactor))
  return { ...param, value: text, _encoding: encoding }
}

function redactBody(bytes: Buffer, contentType: string, redactor: PartRedactor): Buffer {
  return redactor.inBody(overwriteInBinary(bytes, contentType, redactor.listedValues), contentType)
}

/** Returns the response with this body, redacted. */
export function withRedactedBody(
  response: HarResponse,
  body: Buffer,
  redactor: PartRedactor,
): HarResponse {
  const { mimeType, _encoded } = response.content
  const bytes = redactBody(body, mimeType, redactor)
  const isUnchanged = bytes.equals(body)
  // The old length would be wrong, and would give away the length of the secret.
  const headers = response.headers.map((header) =>
    header.name === 'content-length' && !isUnchanged
      ? { ...header, value: String(bytes.length) }
      : header,
  )
  const content = {
    size: bytes.length,
    mimeType,
    ...toText(bytes),
    _encoded: isUnchanged ? _encoded : undefined,
  }
  return { ...response, headers, content, redirectURL: headerOf({ headers }, 'location') ?? '' }
}

/** Runs `replace`, which removes the known secrets, on every text in the entry. */
export function mapEntryTexts(
  entry: HarEntry,
  replace: (text: string) => string,
  listedValues?: string[],
): HarEntry {
  const redactor: PartRedactor = {
    listedValues,
    inUrl: replace,
    inHeader: (_name, value) => replace(value),
    inField: (_name, value) => replace(value),
    inText: replace,
    inBody: (bytes, type) => mapText(bytes, type, replace),
  }
  const request = redactRequest(entry.request, redactor)
  const { statusText, headers, content } = entry.response
  const head = {
    statusText: replace(String(statusText ?? '')),
    headers: redactHeaders(headers, redactor),
  }
  const body = fromText(content.text ?? '', content.encoding)
  return {
    ...entry,
    request,
    response: withRedactedBody({ ...entry.response, ...head }, body, redactor),
  }
}
