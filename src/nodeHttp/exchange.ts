// One request of Node's http, as a call. A real server that never listens reads it from a socket in
// memory and writes the reply, so both sides of the protocol are Node's own.
import type { ClientRequest, IncomingMessage, ServerResponse } from 'http'
import type { Socket } from 'net'
import type { Duplex } from 'stream'
import { asText } from '../body/decode'
import { MEGABYTE } from '../body/sharedStream'
import type { Transport } from '../call/call'
import { joinHeaders, withoutHeaders } from '../call/headers'
import { deferred, ignore } from '../platform/async'
import { testClass } from '../platform/globals'
import { Buffer, nextTurn, nodeBuiltin, nodeGlobal, realTimers } from '../platform/node'
import { isObject } from '../platform/objects'
import { inBrackets, parseUrl } from '../platform/url'
import type { Outgoing } from './intercept'
import { writeReply } from './reply'
import { createSocketPair, emitConnected, type MemorySocket } from './socket'
import { pairUp, Upstream } from './upstream'

type SendCall = (url: string, init: RequestInit, transport: Transport) => unknown

// These describe the connection, and a call through fetch has none of them.
const HOP_HEADERS = ['connection', 'expect', 'transfer-encoding']
// Milliseconds without a chunk, after which the client is taken to be waiting for the reply.
const LONGEST_PAUSE = 250
const LARGEST_WHOLE_BODY = 64 * MEGABYTE

const openRequests = new Map<ClientRequest, MemorySocket>()
let lastInLine: Promise<unknown> | undefined

export function answerRequest(outgoing: Outgoing, send: SendCall): void {
  const { request, options, agent } = outgoing
  const { client, server: serverSocket } = createSocketPair()
  const controller = new (testClass('AbortController'))()
  openRequests.set(request, client)
  client.once('close', () => openRequests.delete(request))
  // No agent knows this socket, so none will use it again.
  client.once('free', () => client.destroy())
  const agentOptions = (agent as { options?: { timeout?: number } } | undefined)?.options
  client.setTimeout(options.timeout ?? agentOptions?.timeout ?? 0)
  request.once('socket', () =>
    nodeGlobal.process.nextTick(
      emitConnected,
      client,
      String(options.host),
      Number(options.port),
      request.protocol === 'https:',
    ),
  )
  request.onSocket(client as Socket)

  // Calls reach the mock in the order in which they were made, unless a body takes a while.
  const [turn, made] = [lastInLine, deferred()]
  lastInLine = Promise.race([made.promise, nextTurn()])

  const exchange = async (): Promise<void> => {
    const [incoming, outgoingReply] = await receive(serverSocket)
    outgoingReply.once('close', () => outgoingReply.writableFinished || controller.abort())
    const body = await gather(incoming)
    await turn
    const upstream = new Upstream(outgoing, incoming.rawHeaders)
    const url = urlOf(outgoing)
    const result = send(url, toInit(incoming, url, body, controller.signal), upstream)
    made.resolve()
    const response = await result
    await (upstream.forward(response, outgoingReply) ?? writeReply(response, outgoingReply))
  }
  exchange().catch((error: unknown) => client.destroy(toSocketError(error)))
}

/** For a test file that has ended. Its clients are told nothing, as an error would fail the next file. */
export function abandonExchanges(): void {
  for (const [request, socket] of openRequests) {
    const { res } = request as { res?: IncomingMessage }
    for (const message of [request, res]) message?.removeAllListeners().on('error', ignore)
    socket.destroy()
  }
}

function receive(socket: Duplex): Promise<[IncomingMessage, ServerResponse]> {
  return new Promise((resolve) => {
    const options = { maxHeaderSize: MEGABYTE, requireHostHeader: false }
    const server = nodeBuiltin('http').createServer(options, (...both) => resolve(both))
    // Early releases of Node 18 start a timer for each server.
    server.close()
    server.emit('connection', socket)
  })
}

/** A request to a proxy has the whole URL as its path. */
function urlOf({ request: { protocol, path }, options: { host, port } }: Outgoing): string {
  if (/^https?:\/\//i.test(path)) return path
  const isUsualPort = Number(port) === (protocol === 'https:' ? 443 : 80)
  return `${protocol}//${inBrackets(String(host))}${isUsualPort ? '' : `:${port}`}${path.startsWith('/') ? '' : '/'}${path}`
}

/** The whole body, as most servers wait for that, or a stream if it pauses or has no end in sight. */
function gather(incoming: IncomingMessage): Promise<Buffer | AsyncIterable<Buffer>> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    let size = 0
    const timer = realTimers.setTimeout(streamTheRest, LONGEST_PAUSE)
    function keep(chunk: Buffer): void {
      chunks.push(chunk)
      timer.refresh()
      if ((size += chunk.length) > LARGEST_WHOLE_BODY) streamTheRest()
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
  incoming: IncomingMessage,
  url: string,
  given: Buffer | AsyncIterable<Buffer>,
  signal: AbortSignal,
): RequestInit {
  const headers = joinHeaders(withoutHeaders(pairUp(incoming.rawHeaders), HOP_HEADERS))
  if (headers.host === parseUrl(url)?.host) delete headers.host
  const init = { method: incoming.method, headers, redirect: 'manual', signal } as const
  // The casts: fetch takes a Buffer and a Node stream, which the standard's types do not know.
  if (!Buffer.isBuffer(given)) return { ...init, body: given as unknown as BodyInit }
  if (!given.length) return init
  // Tests read `mock.calls[0][1].body`, and expect there the text that fetch would have been given.
  const isText = /^text\/|json|xml|urlencoded|graphql/i.test(headers['content-type'] ?? '')
  return { ...init, body: ((isText && asText(given)) || given) as BodyInit }
}

/** fetch wraps a failed connection in a TypeError, and http gives the error itself. */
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
