// A call as plain data, which is the same on every Node and with every family of classes.
import { asText, decodeText, parseJson } from '../body/decode'
import { bytesOf } from '../body/encode'
import { parseForm, type FormEntry } from '../body/form'
import type { Call } from '../call/call'
import { joinHeaders } from '../call/headers'
import { group } from '../matching/entries'
import { isObject } from '../platform/objects'
import { withoutFragment } from '../platform/url'
import type { SentRequest } from '../types/fetch'

export function toSentRequest(call: Call): SentRequest {
  const headers = Object.fromEntries(Object.entries(joinHeaders(call.headers)).sort())
  const type = headers['content-type'] ?? ''
  if (/^multipart\//i.test(type)) headers['content-type'] = type.replace(/; *boundary=[^;]*/i, '')
  const head = { method: call.method, url: withoutFragment(call.url.href), headers }
  if (!call.body) return head
  const bytes = bytesOf(call.body)
  if (bytes) return { ...head, ...toData(bytes, type) }
  throw new TypeError(
    `The body of ${String(call)} has not been read to its end. ` +
      'Await fetchMock.flush() first, or give a matcher that leaves this call out.',
  )
}

function toData(bytes: Buffer, type: string): Partial<SentRequest> {
  const form = parseForm(bytes, type)
  if (form) {
    return { form: Object.fromEntries(group(form.map(withPlainFile))) }
  }
  const text = asText(bytes)
  if (text === undefined) return { bytes: new Uint8Array(bytes) }
  const json = parseJson(decodeText(bytes))
  // Text such as "1" is JSON only where the content type says so.
  return isObject(json) || (json !== undefined && /json/i.test(type)) ? { json } : { text }
}

function withPlainFile([field, value]: FormEntry): [string, unknown] {
  if (typeof value === 'string') return [field, value]
  const { name, type, size } = value
  return [field, 'uri' in value ? { name, type, uri: value.uri } : { name, type, size }]
}
