// https://xhr.spec.whatwg.org/#response-body
import { decodeText, parseJson } from '../body/decode'
import { isStream, openSource } from '../body/source'
import { bodyOf } from '../classes/capture'
import { toBuffer } from '../platform/blobs'
import { Buffer, core } from '../platform/node'

export async function* readChunks(response: Response): AsyncGenerator<Buffer> {
  if (isStream(response.body)) {
    const source = openSource(response.body)
    for (let chunk; (chunk = await source.read());) yield chunk
  } else {
    // A polyfill may read text only through timers, if asked for bytes.
    const text = bodyOf(response)
    const bytes =
      typeof text === 'string' ? Buffer.from(text) : toBuffer(await response.arrayBuffer())
    if (bytes.length) yield bytes
  }
}

/** `type` is a `responseType`, or `xml` for `responseXML` without one. */
export function decodeResponse(bytes: Buffer, type: string, mimeType: string): unknown {
  if (type === 'arraybuffer') return new Uint8Array(bytes).buffer
  if (type === 'blob') return new Blob([new Uint8Array(bytes)], { type: mimeType })
  if (type === 'json') return parseJson(decodeText(bytes)) ?? null
  const text = decodeCharset(bytes, /charset="?([\w-]+)/i.exec(mimeType)?.[1])
  if (type === 'text') return text
  const isHtml = type === 'document' && /^text\/html/i.test(mimeType)
  if (!isHtml && !/^$|^[^;]*[/+]xml\b/i.test(mimeType)) return null
  const parsed = new DOMParser().parseFromString(text, isHtml ? 'text/html' : 'application/xml')
  return !isHtml && parsed.querySelector('parsererror') ? null : parsed
}

/** A byte-order mark goes before the declared charset, and an unknown one means UTF-8. */
function decodeCharset(bytes: Buffer, charset = 'utf-8'): string {
  const marks: Record<string, string> = { efbb: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' }
  const { TextDecoder } = core('util')
  try {
    return new TextDecoder(marks[bytes.toString('hex', 0, 2)] ?? charset).decode(bytes)
  } catch {
    return decodeText(bytes)
  }
}
