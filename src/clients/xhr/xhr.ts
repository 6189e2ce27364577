// An XMLHttpRequest that the mock answers, with jsdom's order of events. This file avoids `async`
// functions, because they escape zone.js.
// https://xhr.spec.whatwg.org/
import { sizeOf } from '../../body/encode'
import type { URL } from '../../platform/host'
import { isRefusal } from '../../text/errors'
import { dom } from './environment'
import { XhrRequest } from './request'
import { XhrResponse } from './response'
import { createTargetClasses, defineHandler, defineInterface, fire } from './target'

export type Send = (
  url: string,
  init: RequestInit,
  reportUpload: (share: number) => void,
) => Promise<Response>

const STATES = { UNSENT: 0, OPENED: 1, HEADERS_RECEIVED: 2, LOADING: 3, DONE: 4 }
const { UNSENT, OPENED, HEADERS_RECEIVED, LOADING, DONE } = STATES

const RESPONSE_TYPES = ['', 'arraybuffer', 'blob', 'document', 'json', 'text']

/** The state of one send(). */
interface Exchange {
  controller: AbortController
  startedAt: number
  /** The size of a body that has not been reported as sent. */
  upload?: number
  stopTimer?: () => void
}

function invalidState(problem: string): DOMException {
  return new (dom().DOMException)(`XMLHttpRequest: ${problem}`, 'InvalidStateError')
}

/** Creates the class when it is first needed, because it extends the DOM's EventTarget. */
export function createXhrClass(send: Send): unknown {
  const { XMLHttpRequestEventTarget, XMLHttpRequestUpload } = createTargetClasses()

  class XMLHttpRequest extends XMLHttpRequestEventTarget {
    readonly #upload = new XMLHttpRequestUpload()
    #responseType = ''
    #withCredentials = false
    #state = UNSENT
    #timeout = 0
    #mimeType?: string
    #request?: XhrRequest
    #exchange?: Exchange
    #response?: XhrResponse

    get readyState(): number {
      return this.#state
    }

    get upload(): EventTarget {
      return this.#upload
    }

    get responseType(): string {
      return this.#responseType
    }

    set responseType(given: unknown) {
      const type = String(given)
      // axios sets 'stream', and expects text where that is not supported.
      if (!RESPONSE_TYPES.includes(type)) return
      if (this.#state >= LOADING) throw invalidState('the body has already begun to arrive.')
      this.#responseType = type
    }

    get withCredentials(): boolean {
      return this.#withCredentials
    }

    set withCredentials(given: unknown) {
      if (this.#exchange || this.#state > OPENED) {
        throw invalidState('set withCredentials before send().')
      }
      this.#withCredentials = Boolean(given)
    }

    get timeout(): number {
      return this.#timeout
    }

    set timeout(milliseconds: number) {
      this.#timeout = milliseconds >>> 0
      if (this.#exchange) this.#startTimer(this.#exchange)
    }

    open(method: string, url: string | URL, isAsync: unknown = true): void {
      const request = new XhrRequest(String(method), String(url))
      if (!isAsync) throw request.cannotBeSynchronous()
      this.#end()?.controller.abort()
      this.#request = request
      this.#response = undefined
      if (this.#state !== OPENED) this.#enter(OPENED)
    }

    setRequestHeader(name: string, value: string): void {
      this.#unsentRequest().addHeader(String(name), String(value))
    }

    overrideMimeType(mimeType: string): void {
      if (this.#state >= LOADING) throw invalidState('the body has already begun to arrive.')
      this.#mimeType = mimeType
    }

    send(body?: unknown): void {
      const request = this.#unsentRequest()
      const init = request.toInit(body, this.withCredentials)
      const upload = init.body === null ? undefined : sizeOf(init.body)
      const exchange = { controller: new (dom().AbortController)(), startedAt: Date.now(), upload }
      this.#exchange = exchange
      fire(this, 'loadstart')
      // A listener may have aborted the request, here and after every other event.
      if (this.#exchange === exchange && upload !== undefined) {
        fire(this.upload, 'loadstart', 0, upload)
      }
      if (this.#exchange !== exchange) return
      this.#startTimer(exchange)
      const { signal } = exchange.controller
      const reportUpload = (share: number): void => this.#reportUpload(exchange, share)
      Promise.resolve(send(request.url, { ...init, signal }, reportUpload))
        .then((response) => this.#receive(exchange, response, request.url))
        .catch((error: unknown) => {
          // An error event cannot carry the cause.
          if (isRefusal(error)) console.error(error)
          if (this.#exchange === exchange) this.#fail('error')
        })
    }

    abort(): void {
      if (this.#exchange) this.#fail('abort')
      if (this.#state !== DONE) return
      this.#state = UNSENT
      this.#response = undefined
    }

    get status(): number {
      return this.#response?.head.status ?? 0
    }

    get statusText(): string {
      return this.#response?.head.statusText ?? ''
    }

    get responseURL(): string {
      return this.#response?.url ?? ''
    }

    getResponseHeader(name: string): string | null {
      return this.#response?.headers.get(name.toLowerCase()) ?? null
    }

    getAllResponseHeaders(): string {
      return [...(this.#response?.headers ?? [])]
        .map(([name, value]) => `${name}: ${value}\r\n`)
        .join('')
    }

    get response(): unknown {
      const type = this.responseType || 'text'
      return type === 'text' ? this.responseText : this.#wholeBody(type)
    }

    get responseText(): unknown {
      this.#requireType('text')
      return this.#response?.decode('text', this.#mimeType) ?? ''
    }

    get responseXML(): unknown {
      this.#requireType('document')
      return this.#wholeBody(this.responseType || 'xml')
    }

    #wholeBody(type: string): unknown {
      return this.#state === DONE && this.#response
        ? this.#response.decode(type, this.#mimeType)
        : null
    }

    #requireType(type: string): void {
      if (this.responseType && this.responseType !== type) {
        throw invalidState(`responseType is '${this.responseType}', so read response instead.`)
      }
    }

    #unsentRequest(): XhrRequest {
      if (this.#request && this.#state === OPENED && !this.#exchange) return this.#request
      throw invalidState('call open() first.')
    }

    #enter(state: number): void {
      this.#state = state
      fire(this, 'readystatechange')
    }

    /** The timeout uses the test's timers, fake or real. */
    #startTimer(exchange: Exchange): void {
      exchange.stopTimer?.()
      if (!this.#timeout) return
      const { setTimeout, clearTimeout } = globalThis
      const id = setTimeout(
        () => this.#fail('timeout'),
        this.#timeout - (Date.now() - exchange.startedAt),
      )
      exchange.stopTimer = () => clearTimeout(id)
    }

    #receive(exchange: Exchange, head: Response, url: string): Promise<void> | void {
      if (this.#exchange !== exchange) return
      if (head.type === 'error') return this.#fail('error')
      const response = new XhrResponse(head, url)
      this.#response = response
      this.#enter(HEADERS_RECEIVED)
      this.#reportUpload(exchange, 1)
      return this.#readBody(exchange, response)
    }

    #reportUpload(exchange: Exchange, share: number): void {
      const { upload } = exchange
      if (this.#exchange !== exchange || upload === undefined) return
      if (share < 1) return fire(this.upload, 'progress', Math.round(share * upload), upload)
      exchange.upload = undefined
      for (const type of ['progress', 'load', 'loadend']) fire(this.upload, type, upload, upload)
    }

    #readBody(exchange: Exchange, response: XhrResponse): Promise<void> {
      return response.readChunk().then((hasChunk) => {
        if (this.#exchange !== exchange) return
        if (!hasChunk) this.#end()
        this.#enter(hasChunk ? LOADING : DONE)
        if (this.#response !== response && hasChunk) return
        for (const type of hasChunk ? ['progress'] : ['load', 'loadend']) {
          fire(this, type, response.loaded, response.total)
        }
        return hasChunk ? this.#readBody(exchange, response) : undefined
      })
    }

    #fail(type: 'error' | 'abort' | 'timeout'): void {
      const exchange = this.#end()
      exchange?.controller.abort()
      this.#response = undefined
      this.#enter(DONE)
      for (const target of exchange?.upload === undefined ? [this] : [this.upload, this]) {
        fire(target, type)
        fire(target, 'loadend')
      }
    }

    #end(): Exchange | undefined {
      const exchange = this.#exchange
      exchange?.stopTimer?.()
      this.#exchange = undefined
      return exchange
    }
  }
  defineHandler(XMLHttpRequest.prototype, 'readystatechange')
  defineInterface(XMLHttpRequest.prototype, 'XMLHttpRequest')
  Object.assign(XMLHttpRequest.prototype, STATES)
  return Object.assign(XMLHttpRequest, STATES)
}
