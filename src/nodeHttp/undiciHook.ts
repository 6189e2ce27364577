// Catches the requests of every copy of undici, through the events that it publishes.
// https://undici.nodejs.org/#/docs/api/DiagnosticsChannel
//
// Each new connection gets a socket in memory. Only when a request is written to it is it known whose
// that is, as undici may connect long after the request was made. The socket then serves that one request.
import type { NetConnectOpts, Socket } from 'net'
import type { Duplex } from 'stream'
import { Buffer, nodeBuiltin, hostGlobal, realTimers } from '../platform/host'
import { parseUrl } from '../platform/url'
import { requestsOver } from './clientRequest'
import { isTunnel, type Answer, type Interceptor, type Target } from './connection'
import { createSocketPair, emitConnected, join } from './socket'

interface UndiciRequest {
  origin: string | URL
  method: string
  upgrade?: string | null
  /** While this is true, undici tells the caller of no error. */
  aborted?: boolean
}

interface Message {
  request: UndiciRequest
  socket: Socket & { alpnProtocol?: unknown }
  connectParams: { protocol: string; hostname: string; port?: string }
}

/** The other end of a socket that undici holds, and the way to the real server. */
interface FarEnd {
  server: Duplex
  connect: () => Duplex
}

export function hookUndici(interceptor: Interceptor): () => void {
  const answers = new WeakMap<UndiciRequest, Answer>()
  const unused = new Map<Duplex, FarEnd>()
  /** Those that lead to the test's own servers, and those that have had their request. */
  const settled = new WeakSet<Duplex>()
  const inUse = new WeakMap<UndiciRequest, Duplex>()

  function connectInMemory(target: Target, connect: () => Duplex, real: () => Duplex): Duplex {
    if (interceptor.isOwnServer(target)) {
      const socket = real()
      settled.add(socket)
      return socket
    }
    const { client, server } = createSocketPair(target)
    unused.set(client, { server, connect })
    client.once('close', () => unused.delete(client))
    hostGlobal.process.nextTick(emitConnected, client, target)
    return client
  }

  function onRequestWritten({ request, socket }: Message): void {
    const url = parseUrl(String(request.origin))
    if (!url || settled.has(socket)) return
    const [answer, target, farEnd] = [answers.get(request), targetOf(url), unused.get(socket)]
    unused.delete(socket)
    if (answer && (farEnd || !interceptor.isOwnServer(target))) {
      settled.add(socket)
      inUse.set(request, socket)
      if (socket.alpnProtocol === 'h2') return void socket.destroy(openedTooEarly(url.origin))
      answerOn(socket, farEnd ?? divert(socket, target), target, request, answer)
    } else if (farEnd) {
      join(
        farEnd.server,
        farEnd.connect().on('error', (error) => socket.destroy(error)),
      )
      inUse.set(request, socket)
    }
  }

  const listeners: Record<string, (message: Message) => void> = {
    'undici:request:create'({ request }) {
      const answer = isTunnel(request.method, request.upgrade) ? undefined : interceptor.answerFor()
      if (answer) answers.set(request, answer)
    },
    'undici:client:beforeConnect': ({ connectParams }) =>
      replaceNextConnect(targetOf(connectParams), connectInMemory),
    'undici:client:sendHeaders': onRequestWritten,
    'undici:request:trailers': ({ request }) => retire(inUse.get(request)),
  }
  const subscriptions = Object.entries(listeners).map(([name, listener]) => ({
    channel: nodeBuiltin('diagnostics_channel').channel(name),
    listener: listener as (message: unknown) => void, // undici documents each message
  }))
  for (const { channel, listener } of subscriptions) channel.subscribe(listener)
  return () => {
    for (const { channel, listener } of subscriptions) channel.unsubscribe(listener)
    for (const socket of unused.keys()) retire(socket)
  }
}

function targetOf({ protocol, hostname, port }: Message['connectParams']): Target {
  const isSecure = protocol === 'https:'
  const host = hostname.replace(/^\[|\]$/g, '')
  return { isSecure, host, port: Number(port) || (isSecure ? 443 : 80) }
}

/** undici calls `connect` right after its event. Any other socket, such as a database's, is left alone. */
function replaceNextConnect(
  target: Target,
  replacement: (target: Target, connect: () => Duplex, real: () => Duplex) => Duplex,
): void {
  // The cast is because the two modules' functions are alike in all that is used here.
  const module = nodeBuiltin(target.isSecure ? 'tls' : 'net') as unknown as {
    connect: (options: object, ...rest: unknown[]) => Duplex
  }
  const original = module.connect
  const restore = (): unknown => module.connect === ours && (module.connect = original)
  const ours: typeof original = (given, ...rest) => {
    const real = (): Duplex => original(given, ...rest)
    const { host, port, path, socket } = given as NetConnectOpts & Record<string, unknown>
    if (socket || host !== target.host || Number(port) !== target.port) return real()
    restore()
    // The bytes that are passed on are HTTP/1.1.
    const connect = (): Duplex => original({ ...given, ALPNProtocols: ['http/1.1'] })
    return replacement({ ...target, socketPath: path as string | undefined }, connect, real)
  }
  module.connect = ours
  hostGlobal.process.nextTick(restore)
}

function answerOn(
  socket: Duplex,
  { server, connect }: FarEnd,
  target: Target,
  request: UndiciRequest,
  answer: Answer,
): void {
  answer({
    target,
    socket: server,
    fail: (error) => socket.destroy(error),
    abandon() {
      request.aborted = true
      socket.destroy()
    },
    request: requestsOver(connect),
  })
}

/** Takes a socket out of its pool. With this code, undici fails no request for it. */
function retire(socket: Duplex | undefined): void {
  socket?.destroy(Object.assign(new Error('The mock has closed it.'), { code: 'UND_ERR_INFO' }))
}

/** Leads a real socket to the mock. undici has kept it open since before the option was turned on. */
function divert(socket: Socket, { isSecure, host, port }: Target): FarEnd {
  const server = new (nodeBuiltin('stream').Duplex)({
    read() {},
    write(chunk, _encoding, done) {
      realTimers.setImmediate(() => {
        socket.push(chunk)
        done()
      })
    },
    final: () => socket.push(null),
  })
  socket.write = (chunk: string, encoding?: unknown): boolean => {
    server.push(
      Buffer.from(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined),
    )
    return true
  }
  socket.once('close', () => server.destroy())
  const servername = nodeBuiltin('net').isIP(host) ? undefined : host
  const connect = (): Duplex =>
    isSecure
      ? nodeBuiltin('tls').connect({ host, port, servername })
      : nodeBuiltin('net').connect(port, host)
  return { server, connect }
}

function openedTooEarly(origin: string): Error {
  return new Error(
    `undici opened an HTTP/2 connection to ${origin} before undici: true was set, and jest-fetch-mock cannot answer on it. Set the option in a set-up file.`,
  )
}
