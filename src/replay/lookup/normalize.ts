// Applies the option `normalize`, which sees a request as `sent()` shows it.
import { isBinary } from '../../body/streams'
import { joinHeaders, toHeaderList } from '../../call/headers'
import { toSentBody, toSentHead } from '../../history/sent'
import { toBuffer } from '../../platform/blobs'
import { Buffer } from '../../platform/host'
import { group } from '../../platform/lists'
import { isObject, isRecord, type Fields } from '../../platform/objects'
import { parseUrl } from '../../platform/url'
import { badValue } from '../../text/errors'
import type { SentRequest } from '../../types/fetch'
import type { Normalize } from '../settings'
import type { FormField, PlainRequest } from './request'

export function normalized(request: PlainRequest, normalize: Normalize | undefined): PlainRequest {
  if (!normalize) return request
  const result = normalize(toSent(request))
  const url =
    isRecord(result) && typeof result.url === 'string' && parseUrl(result.url, request.url.href)
  if (!url || typeof result.method !== 'string') {
    throw badValue('The result of normalize', 'the request, with its method and url', result)
  }
  const headers = joinHeaders(toHeaderList(result.headers))
  return { ...request, method: result.method, url, headers, body: bodyFrom(result, request.body) }
}

function toSent({ method, url, headers, body }: PlainRequest): SentRequest {
  const head = toSentHead(method, url, headers)
  if (!Array.isArray(body)) {
    return body.length ? { ...head, ...toSentBody(body, headers['content-type']) } : head
  }
  const fields = body.map(({ name, value, file, content }): [string, unknown] => [
    name,
    value ?? { ...file, size: content?.length },
  ])
  return { ...head, form: Object.fromEntries(group(fields)) }
}

function bodyFrom(
  { json, form, text, bytes }: Fields,
  original: PlainRequest['body'],
): PlainRequest['body'] {
  if (json !== undefined) return Buffer.from(JSON.stringify(json))
  if (isBinary(bytes)) return toBuffer(bytes)
  if (!isObject(form)) return Buffer.from(String(text ?? ''))
  return Object.entries(form).flatMap(([name, given]) => {
    // A file that `normalize` leaves in place keeps its content, which `normalize` does not see.
    const files = Array.isArray(original)
      ? original.filter((field) => field.name === name && field.file)
      : []
    return [given].flat().flatMap((value): FormField | [] => {
      if (value === undefined) return []
      return isObject(value) ? (files.shift() ?? { name }) : { name, value: String(value) }
    })
  })
}
