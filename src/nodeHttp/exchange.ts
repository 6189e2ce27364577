// One request on a connection in memory, as a call.
import { asText } from '../body/decode'
import type { Transport } from '../call/call'
import { headerValue, joinHeaders, withoutHeaders, type HeaderList } from '../call/headers'
import { deferred, knownRejection, onAbort } from '../platform/async'
import { testClass } from '../platform/globals'
import { Buffer, nextTurn, nodeBuiltin, realTimers } from '../platform/host'
import { isObject } from '../platform/objects'
import { MEGABYTE } from '../platform/sizes'
import { inBrackets, parseUrl } from '../platform/url'
import type { Connection, Target } from './connection'
import { toWireResponse } from './reply'
import { Upstream } from './upstream'
import { readRequest, writeResponse, type WireRequest } from './wire'

export type SendCall = (url: string, init: RequestInit, transport: Transport) => unknown

// These describe the connection, and a call through fetch has none of them.
const HOP_HEADERS = ['connection', 'expect', 'transfer-encoding']
// After this long without a chunk, the client is taken to be waiting for the reply.
const MAX_BODY_PAUSE_MS = 250
const MAX_WHOLE_BODY = 64 * MEGABYTE
const BEFORE_CONNECTING = /^E(CONNREFUSED|NOTFOUND|AI_AGAIN|HOSTUNREACH|NETUNREACH|TIMEDOUT)$/

const openConnections = new Set<Connection>()
let lastInLine: Promise<unknown> | undefined

export function answerConnection(connection: Connection, send: SendCall): void {
  const { socket } = connection
  openConnections.add(connection)
  socket.once('close', () => openConnections.delete(connection))
  exchange(connection, send).catch((error: unknown) => connection.fail(toSocketError(error)))
}

/** For a test file that has ended. Its clients are told nothing, as an error would fail the next file. */
export function abandonExchanges(): void {
  for (const connection of openConnections) connection.abandon()
}

async function exchange(connection: Connection, send: SendCall): Promise<void> {
  const { socket } = connection
  // Calls reach the mock in the order in which they were made, unless a body takes a while.
  const [turn, made] = [lastInLine, deferred()]
  const isPrompt = Promise.race([made.promise.then(() => true), nextTurn()])
  lastInLine = isPrompt
  // Some clients write only once they are connected.
  void isPrompt.then((isMade) => isMade || connection.connect?.())

  const request = await readRequest(socket, connection.whenSent)
  const body = request.body && (await gather(request.body))
  await turn

  const upstream = new Upstream(connection, request)
  const controller = new (testClass('AbortController'))()
  let isWritten = false
  const onClose = (): void => {
    if (isWritten || upstream.isComplete) return upstream.drain()
    controller.abort()
  }
  if (socket.destroyed) onClose()
  else socket.once('close', onClose)

  const url = urlOf(connection.target, request.target)
  const result = send(url, toInit(request, url, body, controller.signal), upstream)
  made.resolve()
  const rejection = knownRejection(result)
  const code = rejection
    ? (toSocketError(rejection.error) as { code?: string }).code
    : upstream.failure
  // A refused connection never connects, and one that passes through connects when the real one does.
  if (!upstream.isInUse && !BEFORE_CONNECTING.test(String(code))) connection.connect?.()

  const response = await result
  connection.connect?.()
  if (upstream.splice(response)) return
  const reply = upstream.forward(response) ?? (await toWireResponse(response, request.method))
  const stopListening = onAbort(controller.signal, () => reply.body.cancel())
  const headers = upstream.isInUse ? reply.headers : withConnection(reply.headers, request)
  await writeResponse(socket, request.method, { ...reply, headers })
  isWritten = true
  stopListening()
}

/** A request to a proxy has the whole URL as its target. */
function urlOf({ isSecure, host, port }: Target, target: string): string {
  if (/^https?:\/\//i.test(target)) return target
  const isUsualPort = port === (isSecure ? 443 : 80)
  return `http${isSecure ? 's' : ''}://${inBrackets(host)}${isUsualPort ? '' : `:${port}`}${target.startsWith('/') ? '' : '/'}${target}`
}

/** The whole body, as most servers wait for that, or a stream if it pauses or has no end in sight. */
function gather(body: AsyncIterable<Buffer>): Promise<Buffer | AsyncIterable<Buffer>> {
  const incoming = nodeBuiltin('stream').Readable.from(body, { objectMode: false })
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    let size = 0
    const timer = realTimers.setTimeout(streamTheRest, MAX_BODY_PAUSE_MS)
    function keep(chunk: Buffer): void {
      chunks.push(chunk)
      timer.refresh()
      if ((size += chunk.length) > MAX_WHOLE_BODY) streamTheRest()
    }
    function streamTheRest(): void {
      realTimers.clearTimeout(timer)
      incoming
        .off('data', keep)
        .pause()
        .unshift(Buffer.concat(chunks.splice(0)))
      resolve(incoming)
    }
    incoming.on('data', keep).once('end', () => resolve(Buffer.concat(chunks.splice(0))))
    incoming.once('error', reject).once('close', () => realTimers.clearTimeout(timer))
  })
}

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
  // The casts: fetch takes a Buffer and a Node stream, which the standard's types do not know.
  if (!Buffer.isBuffer(given)) return { ...init, body: given as unknown as BodyInit }
  if (!given.length) return init
  // Tests read `mock.calls[0][1].body`, and expect there the text that fetch would have been given.
  const isText = /^text\/|json|xml|urlencoded|graphql/i.test(headers['content-type'] ?? '')
  return { ...init, body: ((isText && asText(given)) || given) as BodyInit }
}

/** Says whether the connection stays open, as Node's server does. */
function withConnection(headers: HeaderList, request: WireRequest): HeaderList {
  if (headerValue(headers, 'connection')) return headers
  return /close/i.test(headerValue(request.headers, 'connection') ?? '')
    ? [...headers, ['Connection', 'close']]
    : [...headers, ['Connection', 'keep-alive'], ['Keep-Alive', 'timeout=5']]
}

/** fetch wraps a failed connection in a TypeError, and a socket gives the error itself. */
function toSocketError(error: unknown): Error {
  if (!isObject(error)) return new Error(String(error))
  const { message, cause } = error
  if (message !== 'fetch failed' || !isObject(cause) || !cause.code) {
    // The client gets any other object as it was given, even one that is no Error.
    return error as unknown as Error
  }
  return Object.assign(new Error(`${String(cause.code)}: ${String(cause.message)}`), {
    code: cause.code,
  })
}
