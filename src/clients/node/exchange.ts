// Acts as the server for one request of Node's http or undici.
//
// Those clients write HTTP to a socket and expect HTTP back, while the mock takes fetch's arguments
// and returns a Response. So an exchange reads the request from an in-memory socket, passes it to
// the mock as a call, and writes the Response to the socket. If the mock lets the call through,
// `Upstream` sends it to the real server, and that response is forwarded unchanged.
import { asText } from '../../body/decode'
import type { Transport } from '../../call/call'
import { headerValue, joinHeaders, withoutHeaders, type HeaderList } from '../../call/headers'
import { onAbort } from '../../platform/abort'
import { knownRejection } from '../../platform/async'
import { testClass } from '../../platform/globals'
import { Buffer } from '../../platform/host'
import { isObject } from '../../platform/objects'
import { inBrackets, parseUrl } from '../../platform/url'
import { reserveSlot } from './callOrder'
import type { Connection, Target } from './connection'
import { toWireResponse } from './reply'
import { Upload } from './upload'
import { Upstream } from './upstream'
import { readRequest, writeResponse, type WireRequest } from './wire'

export type SendCall = (url: string, init: RequestInit, transport: Transport) => unknown

// These headers describe the connection, and a call through fetch has none of them.
const HOP_HEADERS = ['connection', 'expect', 'transfer-encoding']
// A connection that fails with one of these codes was never established.
const CONNECT_ERRORS = [
  'ECONNREFUSED',
  'ENOTFOUND',
  'EAI_AGAIN',
  'EHOSTUNREACH',
  'ENETUNREACH',
  'ETIMEDOUT',
]
// Matches content types such as "text/plain" and "application/ld+json".
const TEXTUAL_TYPE = /^text\/|json|xml|urlencoded|graphql/i

const openConnections = new Set<Connection>()

/** Serves the one request that arrives on the connection. */
export function answerConnection(connection: Connection, send: SendCall): void {
  const { socket } = connection
  openConnections.add(connection)
  socket.once('close', () => openConnections.delete(connection))
  exchange(connection, send).catch((error: unknown) => connection.fail(toSocketError(error)))
}

/** Drops the connections of a test file that has ended. An error event would fail the next file. */
export function abandonExchanges(): void {
  for (const connection of openConnections) connection.abandon()
}

async function exchange(connection: Connection, send: SendCall): Promise<void> {
  const { socket } = connection
  const slot = reserveSlot()
  void slot.wasPrompt.then((wasPrompt) => connectIfDue(connection, { isWaiting: !wasPrompt }))

  const request = await readRequest(socket, connection.whenSent)
  const upload = request.body && new Upload(request.body)
  const body = upload && (await upload.body)
  await slot.earlierCalls

  const upstream = new Upstream(connection, request)
  const controller = new (testClass('AbortController'))()
  let isResponseSent = false
  // A client that leaves before it has the whole response has aborted the call.
  const onClose = (): void => {
    if (isResponseSent || upstream.isComplete) upstream.drain()
    else controller.abort()
  }
  if (socket.destroyed) onClose()
  else socket.once('close', onClose)

  const url = urlOf(connection.target, request.target)
  const result = send(url, toInit(request, url, body, controller.signal), upstream)
  slot.release()
  connectIfDue(connection, { call: { result, upstream } })

  const response = await result
  connectIfDue(connection, { hasResponse: true })
  if (upstream.handOverUpgrade(response)) return
  if (!upstream.isInUse) upload?.drain()
  const reply = upstream.forward(response) ?? (await toWireResponse(response, request.method))
  const stopListening = onAbort(controller.signal, () => reply.body.cancel())
  const isEarly = !upstream.isInUse && upload?.isArriving
  if (isEarly) connection.letUploadFinish?.()
  // A `Connection: close` would cut the upload off.
  const headers =
    upstream.isInUse || isEarly ? reply.headers : withConnection(reply.headers, request)
  await writeResponse(socket, request.method, { ...reply, headers })
  isResponseSent = true
  stopListening()
}

interface Progress {
  /** True for a client that writes only after it is connected. */
  isWaiting?: boolean
  call?: { result: unknown; upstream: Upstream }
  hasResponse?: boolean
}

/**
 * A refused connection must never have been established. So a client is connected only if it will
 * not go on otherwise, once the mock has taken its call without refusing it, or once there is a
 * response. A call that passes through is connected by `Upstream`, when the real connection is.
 */
function connectIfDue(connection: Connection, { isWaiting, call, hasResponse }: Progress): void {
  const isAccepted = call && !call.upstream.isInUse && !failsToConnect(call.result, call.upstream)
  if (isWaiting || isAccepted || hasResponse) connection.connect?.()
}

/** Whether the call is already known to fail with an error such as ECONNREFUSED. */
function failsToConnect(result: unknown, { failure }: Upstream): boolean {
  const rejection = knownRejection(result)
  const code = rejection ? (toSocketError(rejection.error) as { code?: string }).code : failure
  return CONNECT_ERRORS.includes(String(code))
}

/** A request to a proxy has the whole URL as its target. */
function urlOf({ isSecure, host, port }: Target, target: string): string {
  if (/^https?:\/\//i.test(target)) return target
  const scheme = isSecure ? 'https' : 'http'
  const portSuffix = port === (isSecure ? 443 : 80) ? '' : `:${port}`
  const path = target.startsWith('/') ? target : `/${target}`
  return `${scheme}://${inBrackets(host)}${portSuffix}${path}`
}

/** Converts the request to the second argument of fetch. */
function toInit(
  request: WireRequest,
  url: string,
  given: Buffer | AsyncIterable<Buffer> | undefined,
  signal: AbortSignal,
): RequestInit {
  const headers = joinHeaders(withoutHeaders(request.headers, HOP_HEADERS))
  if (headers.host === parseUrl(url)?.host) delete headers.host
  const init = { method: request.method, headers, redirect: 'manual', signal } as const
  if (!given) return init
  // The casts are needed because fetch accepts a Buffer and a Node stream, which the standard's
  // types do not know.
  if (!Buffer.isBuffer(given)) return { ...init, body: given as unknown as BodyInit }
  if (!given.length) return init
  // Tests read `mock.calls[0][1].body`,
  // and expect the same text that would have been passed to fetch.
  const isText = TEXTUAL_TYPE.test(headers['content-type'] ?? '')
  return { ...init, body: ((isText && asText(given)) || given) as BodyInit }
}

/** Adds the `Connection` header that Node's server would send. */
function withConnection(headers: HeaderList, request: WireRequest): HeaderList {
  if (headerValue(headers, 'connection')) return headers
  return /close/i.test(headerValue(request.headers, 'connection') ?? '')
    ? [...headers, ['Connection', 'close']]
    : [...headers, ['Connection', 'keep-alive'], ['Keep-Alive', 'timeout=5']]
}

/**
 * Unwraps the TypeError that fetch puts around a connection error,
 * because a socket emits the error itself.
 */
function toSocketError(error: unknown): Error {
  if (!isObject(error)) return new Error(String(error))
  const { message, cause } = error
  if (message !== 'fetch failed' || !isObject(cause) || !cause.code) {
    // The client gets any other object as it was given, even if it is not an Error.
    return error as unknown as Error
  }
  return Object.assign(new Error(`${String(cause.code)}: ${String(cause.message)}`), {
    code: cause.code,
  })
}
