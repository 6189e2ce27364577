import { decompress } from '../body/compression'
import { bytesOf, encodeBody, pendingPart, TEXT, type Body } from '../body/encode'
import { isWebStream, sourceOf, toWebStream } from '../body/streams'
import { captureBody, isLocked, toPayload } from '../classes/body'
import { droppedSettings, wasRelative } from '../classes/constructors'
import type { Classes, Payload } from '../classes/family'
import { extrasOf } from '../classes/members'
import { createMessage, prepare } from '../classes/prepare'
import { copyInit, REQUEST_SETTINGS } from '../classes/requestInit'
import { testClass } from '../platform/globals'
import type { URL } from '../platform/host'
import { isObject, isRequest, pick, type Fields } from '../platform/objects'
import { isAbsolute, resolveUrl } from '../platform/url'
import { badValue } from '../text/errors'
import { clip, show, showUrl } from '../text/show'
import {
  dropAddedContentType,
  headerValue,
  HTTP_TOKEN,
  toHeaderList,
  withContentType,
  type HeaderList,
} from './headers'
import type { Setup } from './setup'

// All calls share these empty values, because the history keeps every call.
const NO_HEADERS: HeaderList = []
const NO_CALLS: readonly Call[] = []
const NO_SETTINGS: Fields = {}

/** Where a call's answer came from. */
export interface AnswerSource {
  kind: 'set' | 'network' | 'data' | 'empty' | 'refused'
  /** The method call that set the answer up. */
  setup?: Setup
  /** Returns remarks for the report, such as which fields of a recording were redacted. */
  notes?: () => string[]
}

/** What a call needs to remember if the option `cookies` applies to it. */
interface CookieState {
  /** The call's headers without the jar's cookies, from which a redirect starts again. */
  ownHeaders: HeaderList
  /** True until the cookies of the call's own reply are stored, if its credentials allow that. */
  mayStore: boolean
}

/** How a client other than fetch differs from it. */
export interface Client {
  /** True if the client resolves relative URLs, as XMLHttpRequest does. */
  resolvesUrls?: boolean
  /**
   * Sends the call to the network through the client itself,
   * which may allow a body with any method.
   */
  transport?: Transport
  /** Reports that this share of the body has been sent. Only XMLHttpRequest can. */
  reportUpload?: (share: number) => void
}

export interface Transport {
  /** With `isRecording`, the Response includes the body as the server encoded it. */
  send(call: Call, isRecording: boolean): Promise<Response>
  /** The code of the network error that the reply will produce. It is set before any delay. */
  failure?: string
}

/**
 * A snapshot of one request at the time it was sent. The constructor throws where real fetch would
 * reject. It builds no Request, because most calls never need one.
 */
export class Call {
  readonly typedUrl: string
  readonly url: URL
  readonly method: string = 'GET'
  /** Only the option `cookies` changes these, before anything has seen the call. */
  headers = NO_HEADERS
  cookies?: CookieState
  readonly body?: Body
  readonly signal?: AbortSignal
  /** The rest of the init, such as `credentials` and `redirect`. */
  readonly settings = NO_SETTINGS
  /** The earlier calls whose redirects led to this one, oldest first. */
  redirectedFrom = NO_CALLS
  /** True while a hold keeps the call pending. */
  held = false
  answeredBy?: AnswerSource
  /**
   * The `isMocking` rule that let the call through, unless the rule was the user's own function.
   */
  passedBy?: Setup
  /**
   * True if a concurrent test's own rule has mocked the call. A rule from outside that test cannot
   * override it.
   */
  skipSharedRules?: boolean
  /** The promise that the caller received. */
  outcome?: unknown
  /** The reply that the test set up for this call, once any function has produced it. */
  reply?: { init: { status?: number; headers?: HeaderList }; body?: Body; response?: Response }
  /** The reply function, from when it is called until it has a result. */
  pendingFunction?: unknown
  /** The reply's delay, while it is running. */
  delay?: { milliseconds: number; isOnFakeTimers: boolean }

  constructor(
    readonly input: unknown,
    readonly init: unknown,
    readonly classes: Classes,
    readonly via: Client = {},
  ) {
    const request = isRequest(input) ? input : undefined
    this.typedUrl = request?.url ?? toUrlText(input)
    this.url = checkUrl(this.typedUrl, classes)
    if (!request && init === undefined) return

    if (!isObject(init ?? {})) throw badValue('The init of fetch', 'an object', init)
    const { method, headers, body = null, signal, ...settings } = copyInit(init ?? {})
    const { family } = classes
    const givenMethod = family.optional(method) ?? request?.method ?? 'GET'
    this.method = via.transport ? String(givenMethod) : checkMethod(givenMethod)
    this.signal = checkSignal(signal === undefined ? request?.signal : signal)
    this.body = body === null ? bodyOfRequest(request) : encodeBody(body)
    // A text body taken from a Request gets no default content type, because that Request's headers
    // already decide it.
    const type = body === null && this.body?.type === TEXT ? undefined : this.body?.type
    this.headers = withContentType(toHeaderList(family.optional(headers) ?? request?.headers), type)
    this.settings = request ? { ...settingsOf(request), ...settings } : settings
    if (this.body && !via.transport) checkBody(this.body, this.method)
    // A Request passed without an init has already been validated by its own constructor.
    if (!init || via.transport) return
    family.checkRequest(
      { method: this.method, settings: this.settings, stream: this.body?.stream },
      classes,
    )
  }

  /** Whether the caller passed a URL without an origin. */
  get isRelative(): boolean {
    const previous = this.redirectedFrom.at(-1)
    if (previous) return previous.isRelative && previous.url.origin === this.url.origin
    return (
      (!isAbsolute(this.typedUrl) && !this.typedUrl.startsWith('//')) || wasRelative(this.input)
    )
  }

  /** The value of `request.url`. */
  get requestUrl(): string {
    return this.classes.family.formatUrl(this.typedUrl, this.url)
  }

  /** Returns an init that sends the same request again. */
  toInit(): RequestInit {
    const { method, headers, signal, settings, classes } = this
    const body = toPayload(allowsBody(method) ? this.body : undefined, classes.family)
    const duplex = isWebStream(body) && { duplex: 'half' }
    // The cast is for node-fetch's Node stream, which the standard's types do not know.
    return { ...settings, ...duplex, method, headers: [...headers], body, signal } as RequestInit
  }

  /** Returns a new Request, whose body can be read without affecting other readers. */
  toRequest(): Request {
    const { family, Request, isBridged } = this.classes
    // A class that accepts relative URLs keeps its own form of the URL. See polyfill.jsdom.test.ts.
    const url = family.refusesRelativeUrls(this.classes) ? this.url.href : this.typedUrl
    const { signal, body, ...init } = this.toInit()
    // The signal is set afterwards, because Node's constructor would leave a listener on it.
    const fields = droppedSettings(this.classes, init)
    if (signal || isBridged) fields.signal = signal ?? new (testClass('AbortController'))().signal
    if (isWebStream(body)) {
      // A Blob is still being read here, and these two settings forbid a stream.
      Object.assign(fields, pick(init, ['keepalive', 'mode']))
      init.keepalive = undefined
      init.mode = undefined
    }
    // Only Node's http can send such a request. No Request class accepts it.
    if (FORBIDDEN_METHOD.test(this.method)) {
      fields.method = this.method
      init.method = 'POST'
    }
    const heldStream = this.body && !allowsBody(this.method) ? toStream(this.body) : undefined
    const make = (body: BodyInit | null): Request => {
      const request = new Request(url, { ...init, body })
      dropAddedContentType(request, this.headers)
      return request
    }
    return createMessage(this.classes, body as Payload, make, { fields, heldStream })
  }

  /**
   * Returns the Request for a reply function or a predicate: the caller's own, unless it has a body
   * that could be consumed, or lacks the jar's cookies.
   */
  toHandlerRequest(): Request {
    const { input, init, body, cookies, classes } = this
    return !init && !body && !cookies && input instanceof classes.Request ? input : this.toRequest()
  }

  /** The whole body, decompressed, or `undefined` while it is still arriving. */
  decodedBody(): Buffer | undefined {
    const bytes = bytesOf(this.body)
    const encoding = headerValue(this.headers, 'content-encoding')
    return (bytes && encoding && decompress(bytes, encoding)) || bytes
  }

  /** Resolves once the whole body has arrived, if it is still arriving. */
  loadBody(): Promise<unknown> | undefined {
    return pendingPart(this.body)?.load()
  }

  /** The method and URL, for a message. */
  toString(): string {
    return `${clip(this.method, 50)} ${showUrl(this.typedUrl)}`
  }
}

/** whatwg-fetch uses null for a missing setting, which other classes reject. */
function settingsOf(request: Request): Fields {
  const settings = pick(request, REQUEST_SETTINGS)
  for (const name in settings) if (settings[name] === null) delete settings[name]
  return settings
}

function toStream(body: Body): ReadableStream<Uint8Array> {
  return toWebStream(pendingPart(body)?.open() ?? sourceOf(bytesOf(body)!))
}

function bodyOfRequest(request: Request | undefined): Body | undefined {
  if (!request || !allowsBody(request.method)) return undefined
  if ((request.bodyUsed && request.body !== null) || isLocked(request)) {
    throw new TypeError('The body of this Request has already been used. Send a clone() instead.')
  }
  const body = captureBody(request)
  if (extrasOf(request)?.heldStream) prepare(request, {})
  return body
}

// The functions below reject the requests that real fetch rejects.
// https://fetch.spec.whatwg.org/#dom-request

export const FORBIDDEN_METHOD = /^(CONNECT|TRACE|TRACK)$/i

function toUrlText(input: unknown): string {
  if (input === undefined || input === null || typeof input === 'symbol') {
    throw new TypeError(`Unable to parse input as string or Request. Received: ${show(input)}`)
  }
  // The result of the legacy url.parse has an `href` and no `toString`.
  return isObject(input) && typeof input.href === 'string' ? input.href : String(input)
}

function checkUrl(text: string, { family }: Classes): URL {
  const url = resolveUrl(text)
  if (!url) throw new TypeError(`Invalid URL: ${showUrl(text)}`)
  family.checkUrl(url)
  return url
}

// Matches the methods that fetch converts to upper case, such as "post". PATCH is not one of them.
const NORMALIZED_METHOD = /^(DELETE|GET|HEAD|OPTIONS|POST|PUT)$/i

/** Returns the method as fetch would send it, and throws for one that fetch rejects. */
export function checkMethod(given: unknown): string {
  const method = String(given)
  if (!HTTP_TOKEN.test(method) || FORBIDDEN_METHOD.test(method)) {
    throw badValue('method', 'an HTTP method other than CONNECT, TRACE and TRACK', given)
  }
  return NORMALIZED_METHOD.test(method) ? method.toUpperCase() : method
}

function checkSignal(signal: unknown): AbortSignal | undefined {
  if (signal === undefined || signal === null) return undefined
  if (isObject(signal) && ('aborted' in signal || 'addEventListener' in signal)) {
    return signal as unknown as AbortSignal // The signal may be a hand-made object. See aborts.test.ts.
  }
  throw badValue('signal', 'an AbortSignal', signal)
}

export function allowsBody(method: string): boolean {
  return method !== 'GET' && method !== 'HEAD'
}

function checkBody({ stream }: Body, method: string): void {
  if (!allowsBody(method)) {
    throw new TypeError('Request with GET/HEAD method cannot have body.')
  }
  if (isWebStream(stream) && stream.locked) {
    throw new TypeError('The request body is a stream that is already being read.')
  }
}
