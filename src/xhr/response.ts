// A Response as XMLHttpRequest shows it, while its body arrives.
import { bytesOf, encodeBody } from '../body/encode'
import { isStream, openSource, sourceOf, type Source } from '../body/source'
import { resolveUrl } from '../classes/baseUrl'
import { bodyOf } from '../classes/body'
import { joinHeaders, toHeaderList } from '../http/headers'
import { isBlob, readBlob, toBuffer } from '../platform/blobs'
import { Buffer } from '../platform/node'
import { decodeResponse } from './decode'

export class XhrResponse {
  readonly url: string
  readonly headers: Map<string, string>
  loaded = 0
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
    this.source = openBody(head)
  }

  get total(): number {
    return Number(this.headers.get('content-length')) || 0
  }

  /** False at the end. */
  readChunk(): Promise<boolean> {
    return this.source.read().then((chunk) => {
      if (!chunk) return false
      this.chunks.push(chunk)
      this.loaded += chunk.length
      this.decoded.clear()
      return true
    })
  }

  decode(type: string, mimeType = this.headers.get('content-type') ?? ''): unknown {
    if (!this.decoded.has(type)) {
      this.decoded.set(type, decodeResponse(Buffer.concat(this.chunks), type, mimeType))
    }
    return this.decoded.get(type)
  }
}

/** Past the class's readers where it can, as their promises and timers escape a fake clock. */
function openBody(response: Response): Source {
  const body = bodyOf(response)
  if (isStream(body)) return openSource(body)
  if (isBlob(body)) return sourceOf(readBlob(body))
  const bytes = body === undefined ? undefined : bytesOf(encodeBody(body ?? ''))
  return sourceOf(bytes ?? response.arrayBuffer().then(toBuffer))
}
