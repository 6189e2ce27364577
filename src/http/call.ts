import { encodeBody, pendingPart, TEXT, type Body } from '../body/encode'
import { copyBody } from '../body/message'
import { isNodeStream, isWebStream } from '../body/source'
import { isAbsolute, isRequest, refusesRelativeUrls, resolveUrl } from '../classes/baseUrl'
import type { Classes } from '../classes/classes'
import { construct, toPayload } from '../classes/construct'
import { withFields } from '../classes/decorate'
import { adopt } from '../classes/readers'
import { copyInit, pick, REQUEST_SETTINGS } from '../classes/requestInit'
import { badValue, rethrowInTestRealm, show } from '../platform/errors'
import type { URL } from '../platform/node'
import { isObject, type Fields } from '../platform/objects'
import { TOKEN, toHeaderList, withContentType, type HeaderList } from './headers'

const ESCAPED_BY_NODE_FETCH = /[ "'<>\\^`{|}]/g
const escapeSign = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`

/**
 * One request as it was when sent. Making it checks what real fetch checks before sending, and
 * builds no Request, which most calls never need. https://fetch.spec.whatwg.org/#dom-request
 */
export class Call {
  readonly typedUrl: string
  readonly url: URL
  readonly method: string = 'GET'
  readonly headers: HeaderList = []
  readonly body?: Body
  readonly signal?: AbortSignal
  /** The rest of the init, such as `credentials` and `redirect`. */
  readonly settings: Fields = {}
  /** How many redirects led here. */
  hops = 0
  /** True while a hold keeps it pending. */
  held = false

  constructor(
    readonly input: unknown,
    readonly init: unknown,
    readonly classes: Classes,
  ) {
    const request = typeof input !== 'string' && isRequest(input) ? input : undefined
    this.typedUrl = request?.url ?? toUrlText(input)
    this.url = checkUrl(this.typedUrl, classes)
    if (!request && (init === undefined || init === null)) return

    if (!isObject(init ?? {})) throw badValue('The init of fetch', 'an object', init)
    const { method, headers, body = null, signal, ...settings } = copyInit(init ?? {})
    this.method = checkMethod(method ?? request?.method ?? 'GET')
    this.signal = checkSignal(signal === undefined ? request?.signal : signal)
    this.body = body === null ? request && bodyOfRequest(request) : encodeBody(body)
    // Text from inside a Request has the type that the Request's headers give it, or none.
    const type = body === null && this.body?.type === TEXT ? undefined : this.body?.type
    this.headers = withContentType(toHeaderList(headers ?? request?.headers), type)
    this.settings = request ? { ...settingsOf(request), ...settings } : settings
    this.checkBody(settings)
    if (classes.family !== 'node-fetch') checkSettings(settings, classes)
  }

  /** What `request.url` says. node-fetch leaves a relative URL relative, and escapes more. */
  get requestUrl(): string {
    if (this.classes.family !== 'node-fetch') return this.url.href
    const url = isAbsolute(this.typedUrl) ? this.url.href : this.typedUrl
    // Searched first, as a replace that finds nothing is still slow.
    return url.search(ESCAPED_BY_NODE_FETCH) < 0
      ? url
      : url.replace(ESCAPED_BY_NODE_FETCH, escapeSign)
  }

  /** An init that sends the same request again. */
  toInit(): RequestInit {
    const { method, headers, signal, settings, classes } = this
    const body = toPayload(this.body, classes.family)
    const duplex = isWebStream(body) && { duplex: 'half' }
    // The cast: node-fetch takes a Node stream, which the standard's types do not know.
    return { ...settings, ...duplex, method, headers, body, signal } as RequestInit
  }

  /** A fresh Request, whose body can be read without spoiling it for anyone else. */
  toRequest(): Request {
    const { family, Request } = this.classes
    // A class that takes a relative URL has its own way with it, which existing suites rely on.
    const url = refusesRelativeUrls(this.classes) ? this.url.href : this.typedUrl
    const { signal, body, ...init } = this.toInit()
    // The signal is set afterwards, as Node's constructor would leave a listener on it.
    const fields: Fields = signal ? { signal } : {}
    if (isWebStream(body)) {
      // A Blob is still being read here, and these two settings forbid a stream.
      Object.assign(fields, pick(init, ['keepalive', 'mode']))
      init.keepalive = init.mode = undefined
    }
    const make = (body: BodyInit | null): Request => {
      // Text would bring a content type of its own.
      const request = new Request(url, { ...init, body })
      if (!this.headers.some(([name]) => name === 'content-type'))
        request.headers.delete('content-type')
      return adopt(request, family)
    }
    return withFields(construct(family, body as ReturnType<typeof toPayload>, make), fields)
  }

  /** Resolves once the body is all here, if it is not yet. */
  loadBody(): Promise<unknown> | undefined {
    return pendingPart(this.body)?.load()
  }

  /** The method and URL, for a message. */
  toString(): string {
    return `${this.method} ${this.typedUrl.replace(/^(\w+:\/\/)[^/?#]*@/, '$1***@')}`
  }

  private checkBody({ duplex }: Fields): void {
    if (!this.body) return
    if (this.method === 'GET' || this.method === 'HEAD') {
      throw new TypeError('Request with GET/HEAD method cannot have body.')
    }
    const { stream } = this.body
    if (isWebStream(stream) && stream.locked) {
      throw new TypeError('The request body is a stream that is already being read.')
    }
    // Code written for node-fetch sends Node streams without it.
    if (stream && !isNodeStream(stream) && this.classes.family === 'node' && duplex !== 'half') {
      throw new TypeError("A streamed request body needs the option duplex: 'half'.")
    }
  }
}

function toUrlText(input: unknown): string {
  if (typeof input === 'string') return input
  if (input === undefined || input === null || typeof input === 'symbol') {
    throw new TypeError(`Unable to parse input as string or Request. Received: ${show(input)}`)
  }
  // The result of the legacy url.parse has an `href` and no `toString`.
  return isObject(input) && typeof input.href === 'string' ? input.href : String(input)
}

function checkUrl(text: string, { family }: Classes): URL {
  const url = resolveUrl(text)
  if (!url) throw new TypeError(`Invalid URL: ${text}`)
  if (family === 'node' && (url.username || url.password)) {
    throw new TypeError('A URL that includes credentials is refused. Send an authorization header.')
  }
  return url
}

function checkMethod(given: unknown): string {
  const method = String(given)
  if (!TOKEN.test(method) || /^(CONNECT|TRACE|TRACK)$/i.test(method)) {
    throw badValue('method', 'an HTTP method other than CONNECT, TRACE and TRACK', given)
  }
  return /^(DELETE|GET|HEAD|OPTIONS|POST|PUT)$/i.test(method) ? method.toUpperCase() : method
}

function checkSignal(signal: unknown): AbortSignal | undefined {
  if (signal === undefined || signal === null) return undefined
  if (isObject(signal) && ('aborted' in signal || 'addEventListener' in signal)) {
    return signal as unknown as AbortSignal // hand-made ones too, as earlier releases took them
  }
  throw badValue('signal', 'an AbortSignal', signal)
}

/** The Request class knows best which values of `mode`, `cache` and the rest it takes. */
function checkSettings(settings: Fields, { Request }: Classes): void {
  if (!REQUEST_SETTINGS.some((name) => name in settings)) return
  try {
    new Request('http://localhost/', pick(settings, REQUEST_SETTINGS))
  } catch (error) {
    rethrowInTestRealm(error)
  }
}

/** whatwg-fetch has null for a setting that was not given, which other classes refuse. */
function settingsOf(request: Request): Fields {
  return Object.fromEntries(
    Object.entries(pick(request, REQUEST_SETTINGS)).filter(([, value]) => value !== null),
  )
}

function bodyOfRequest(request: Request): Body | undefined {
  if (request.bodyUsed && request.body !== null) {
    throw new TypeError('The body of this Request has already been used. Send a clone() instead.')
  }
  return copyBody(request)
}
