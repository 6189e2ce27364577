// Presents a Response as XMLHttpRequest does while its body arrives.
import { decodeText, parseJson } from '../../body/decode'
import { isStream, type Source } from '../../body/streams'
import { joinHeaders, toHeaderList } from '../../call/headers'
import { bodyOf, readChunks } from '../../classes/body'
import { createBlob } from '../../platform/blobs'
import { Buffer, host } from '../../platform/host'
import { resolveUrl } from '../../platform/url'
import { dom } from './environment'

/** The headers and the received bytes of one response. */
export class XhrResponse {
  readonly url: string
  readonly headers: Map<string, string>
  loaded = 0
  /** A body that is not a stream arrives as one chunk. */
  private readonly isWhole: boolean
  private readonly source: Source
  private readonly chunks: Buffer[] = []
  private readonly decoded = new Map<string, unknown>()

  constructor(
    readonly head: Response,
    requestUrl: string,
  ) {
    this.url = resolveUrl(head.url || requestUrl)?.href ?? head.url
    const headers = Object.entries(joinHeaders(toHeaderList(head.headers)))
    this.headers = new Map(headers.filter(([name]) => !/^set-cookie2?$/.test(name)).sort())
    this.isWhole = !isStream(bodyOf(head))
    this.source = readChunks(head)
  }

  get total(): number {
    return Number(this.headers.get('content-length')) || (this.isWhole ? this.loaded : 0)
  }

  /** Resolves to false at the end of the body. */
  readChunk(): Promise<boolean> {
    return this.source.read().then((chunk) => {
      if (!chunk) return false
      this.chunks.push(chunk)
      this.loaded += chunk.length
      this.decoded.clear()
      return true
    })
  }

  /** `override` is the argument of `overrideMimeType`. Without a charset, it keeps the reply's. */
  decode(type: string, override?: string): unknown {
    if (!this.decoded.has(type)) {
      const declared = this.headers.get('content-type') ?? ''
      const mimeType = override ?? declared
      const charset = (CHARSET.exec(mimeType) ?? CHARSET.exec(declared))?.[1]
      this.decoded.set(type, decodeResponse(Buffer.concat(this.chunks), type, mimeType, charset))
    }
    return this.decoded.get(type)
  }
}

// https://xhr.spec.whatwg.org/#response-body

// Captures "utf-8" in "text/plain; charset=utf-8".
const CHARSET = /charset="?([\w-]+)/i
// Matches "text/xml", "image/svg+xml" and an empty type, which counts as XML.
const XML_TYPE = /^$|^[^;]*[/+]xml\b/i

/** `type` is a `responseType`, or `xml` for `responseXML` without one. */
function decodeResponse(bytes: Buffer, type: string, mimeType: string, charset?: string): unknown {
  if (type === 'arraybuffer') return new Uint8Array(bytes).buffer
  if (type === 'blob') return createBlob(bytes, mimeType)
  if (type === 'json') return parseJson(decodeText(bytes)) ?? null
  const text = decodeCharset(bytes, charset)
  if (type === 'text') return text
  const isHtml = type === 'document' && /^text\/html/i.test(mimeType)
  if (!isHtml && !XML_TYPE.test(mimeType)) return null
  const parsed = new (dom().DOMParser)().parseFromString(
    text,
    isHtml ? 'text/html' : 'application/xml',
  )
  return !isHtml && parsed.querySelector('parsererror') ? null : parsed
}

/** A byte-order mark overrides the declared charset, and an unknown charset means UTF-8. */
function decodeCharset(bytes: Buffer, charset = 'utf-8'): string {
  // This legacy charset is used to read binary data, and TextDecoder does not support it.
  if (charset.toLowerCase() === 'x-user-defined') {
    return bytes
      .toString('latin1')
      .replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xf700 + byte.charCodeAt(0)))
  }
  const marks: Record<string, string> = { efbb: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' }
  try {
    return host.decode(bytes, marks[bytes.toString('hex', 0, 2)] ?? charset)
  } catch {
    return decodeText(bytes)
  }
}
