// https://xhr.spec.whatwg.org/#response-body
import { decodeText, parseJson } from '../body/decode'
import { createBlob } from '../platform/blobs'
import { core } from '../platform/node'
import { dom } from './environment'

/** `type` is a `responseType`, or `xml` for `responseXML` without one. */
export function decodeResponse(bytes: Buffer, type: string, mimeType: string): unknown {
  if (type === 'arraybuffer') return new Uint8Array(bytes).buffer
  if (type === 'blob') return createBlob(bytes, mimeType)
  if (type === 'json') return parseJson(decodeText(bytes)) ?? null
  const text = decodeCharset(bytes, /charset="?([\w-]+)/i.exec(mimeType)?.[1])
  if (type === 'text') return text
  const isHtml = type === 'document' && /^text\/html/i.test(mimeType)
  if (!isHtml && !/^$|^[^;]*[/+]xml\b/i.test(mimeType)) return null
  const parsed = new (dom().DOMParser)().parseFromString(
    text,
    isHtml ? 'text/html' : 'application/xml',
  )
  return !isHtml && parsed.querySelector('parsererror') ? null : parsed
}

/** A byte-order mark goes before the declared charset, and an unknown one means UTF-8. */
function decodeCharset(bytes: Buffer, charset = 'utf-8'): string {
  // The old way to get at binary data, which TextDecoder does not know.
  if (charset.toLowerCase() === 'x-user-defined') {
    return bytes
      .toString('latin1')
      .replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xf700 + byte.charCodeAt(0)))
  }
  const marks: Record<string, string> = { efbb: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' }
  const { TextDecoder } = core('util')
  try {
    return new TextDecoder(marks[bytes.toString('hex', 0, 2)] ?? charset).decode(bytes)
  } catch {
    return decodeText(bytes)
  }
}
