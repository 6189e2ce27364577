// Converts a call into plain data,
// which is the same on every Node version and with every family of classes.
import { asText, decodeText, parseJson } from '../body/decode'
import { bytesOf } from '../body/encode'
import { parseForm, type FormEntry } from '../body/form'
import type { Call } from '../call/call'
import { joinHeaders } from '../call/headers'
import { cannotCheck } from '../matching/matcher'
import type { URL } from '../platform/host'
import { group } from '../platform/lists'
import { isObject } from '../platform/objects'
import { withoutFragment } from '../platform/url'
import type { SentRequest } from '../types/fetch'

export function toSentRequest(call: Call): SentRequest {
  const headers = joinHeaders(call.headers)
  const head = toSentHead(call.method, call.url, headers)
  if (!call.body) return head
  const bytes = bytesOf(call.body)
  if (bytes) return { ...head, ...toSentBody(bytes, headers['content-type']) }
  throw cannotCheck(call)
}

// Matches "; boundary=abc" in a content type.
const BOUNDARY = /; *boundary=[^;]*/i

export function toSentHead(method: string, url: URL, given: Record<string, string>): SentRequest {
  const headers = Object.fromEntries(Object.entries(given).sort())
  const type = headers['content-type'] ?? ''
  if (/^multipart\//i.test(type)) headers['content-type'] = type.replace(BOUNDARY, '')
  return { method, url: withoutFragment(url.href), headers }
}

export function toSentBody(bytes: Buffer, type = ''): Partial<SentRequest> {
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
