// An XMLHttpRequest that the mock answers. Built as a file of its own and loaded when asked for.
// mock-xmlhttprequest is the standard's state machine; this joins it to fetch.
import type { MockXhr } from 'mock-xmlhttprequest'
import { isRefusal } from '../platform/errors'
import { Buffer } from '../platform/node'
import { tagOf } from '../platform/objects'
import { XhrEvents } from './events'
import { decodeResponse, readChunks } from './response'

export type Send = (url: string, init: RequestInit) => Promise<Response>

type Exchange = NonNullable<MockXhr['currentRequest']>

export function createXhrClass(Base: typeof MockXhr, send: Send): typeof MockXhr {
  return class XMLHttpRequest extends Base {
    readonly #events = new XhrEvents(this)
    #controller?: AbortController
    #received: Buffer[] = []
    #mimeType?: string
    #decoded?: { value: unknown }

    constructor() {
      super()
      this.addEventListener('timeout', () => this.#controller?.abort())
    }

    override open(method: string, url: string | URL, ...rest: unknown[]): void {
      if (rest[0] !== undefined && !rest[0]) {
        throw new TypeError(
          `jest-fetch-mock cannot answer a synchronous XMLHttpRequest (${method} ${String(url)}). ` +
            'Leave out the third argument of open(), or turn the xhr option off for this test.',
        )
      }
      this.#forgetResponse()
      super.open(method, url)
    }

    override setRequestHeader(name: string, value: string): void {
      super.setRequestHeader(String(name), String(value))
    }

    override overrideMimeType(mime: string): void {
      super.overrideMimeType(mime)
      this.#mimeType = mime
    }

    override send(body?: unknown): void {
      super.send(body)
      // A listener may have aborted it already.
      if (this.currentRequest) void this.#exchange(this.currentRequest)
    }

    override abort(): void {
      this.#forgetResponse()
      super.abort()
    }

    override get responseText(): string {
      // The base class throws, or has nothing, at the moments when there is no text.
      return super.responseText === '' && !this.#hasBody() ? '' : (this.#decode('text') as string)
    }

    override get response(): unknown {
      if (this.responseType === '' || this.responseType === 'text') return this.responseText
      return this.#whole(this.responseType)
    }

    override get responseXML(): unknown {
      return super.responseXML === null ? null : this.#whole(this.responseType || 'xml')
    }

    #hasBody(): boolean {
      return this.readyState >= this.LOADING && this.responseURL !== ''
    }

    #whole(type: string): unknown {
      if (this.readyState !== this.DONE || !this.#hasBody()) return null
      return (this.#decoded ??= { value: this.#decode(type) }).value
    }

    #decode(type: string): unknown {
      const mimeType = this.#mimeType ?? this.getResponseHeader('content-type') ?? ''
      return decodeResponse(Buffer.concat(this.#received), type, mimeType)
    }

    #forgetResponse(): void {
      this.#controller?.abort()
      this.#controller = this.#decoded = undefined
      this.#received = []
      this.responseURL = ''
    }

    async #exchange(request: Exchange): Promise<void> {
      const { signal } = (this.#controller = new AbortController())
      try {
        const response = await send(request.url, { ...toInit(request), signal })
        if (signal.aborted) return
        if (response.type === 'error') return request.setNetworkError()
        this.responseURL = new URL(response.url || request.url, location.href).href
        this.#events.withUploadLast(() =>
          request.setResponseHeaders(
            response.status,
            visibleHeaders(response),
            response.statusText,
          ),
        )
        const total = Number(response.headers.get('content-length'))
        let loaded = 0
        for await (const chunk of readChunks(response)) {
          if (signal.aborted) return
          this.#received.push(chunk)
          request.downloadProgress((loaded += chunk.length), total)
        }
        this.#events.withoutLoading(() => request.setResponseBody({ length: loaded }))
      } catch (error) {
        // An error event cannot say why.
        if (isRefusal(error)) console.error(error)
        if (!signal.aborted) request.setNetworkError()
      }
    }
  }
}

function toInit({ method, body, requestHeaders, withCredentials }: Exchange): RequestInit {
  const headers = requestHeaders.getHash()
  // The base class makes up a boundary that no body has.
  if (tagOf(body) === 'FormData' && headers['content-type']?.includes('MochXhr')) {
    delete headers['content-type']
  }
  const credentials = withCredentials ? 'include' : 'same-origin'
  return { method, headers, body: body as BodyInit | null, credentials }
}

function visibleHeaders(response: Response): Record<string, string> {
  return Object.fromEntries([...response.headers].filter(([name]) => !/^set-cookie2?$/.test(name)))
}
