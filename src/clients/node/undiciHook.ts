// Intercepts the requests of every copy of undici, through the events that it publishes.
// https://undici.nodejs.org/#/docs/api/DiagnosticsChannel
//
// Each new connection gets an in-memory socket (see undiciSockets.ts). undici may connect long
// after a request was created, so the socket's purpose is known only when a request is written to
// it. The socket then serves that one request.
import type { Socket } from 'net'
import type { Duplex } from 'stream'
import { ignore } from '../../platform/async'
import { Buffer, nodeBuiltin, realTimers, type URL } from '../../platform/host'
import { hiddenField } from '../../platform/objects'
import { parseUrl } from '../../platform/url'
import { subscribe } from './channels'
import { requestOver } from './clientRequest'
import { isTunnel, type Connection, type ConnectionHandler, type Interceptor } from './connection'
import { join } from './socket'
import { targetOf, UndiciSockets, type Dialer } from './undiciSockets'
import { readRequest } from './wire'

interface UndiciRequest {
  origin: string | URL
  method: string
  upgrade?: string | null
  /** While this is true, undici reports no error to the caller. */
  aborted?: boolean
}

/** The fields of undici's messages. Each event has only some of them. */
interface UndiciEvent extends Dialer {
  request: UndiciRequest
  socket: Socket & { alpnProtocol?: unknown }
}

/** Returns a function that removes the hook. */
export function hookUndici(interceptor: Interceptor): () => void {
  const sockets = new UndiciSockets((target) => interceptor.isOwnServer(target))
  const handlers = new WeakMap<UndiciRequest, ConnectionHandler>()
  /** The CONNECT requests that a ProxyAgent makes, as opposed to those of the user. */
  const proxyTunnels = new WeakSet<UndiciRequest>()
  const dialers = new WeakMap<Duplex, Dialer>()
  const answeredSockets = new WeakSet<Duplex>()
  const socketsToRetire = new WeakMap<UndiciRequest, Duplex>()

  function onRequestCreated({ request }: UndiciEvent): void {
    if (request.method === 'CONNECT' && sockets.isInsideConnector()) proxyTunnels.add(request)
    if (isTunnel(request.method, request.upgrade)) return
    const handler = interceptor.currentHandler()
    if (handler) handlers.set(request, handler)
  }

  function onRequestWritten({ request, socket }: UndiciEvent): void {
    const url = parseUrl(String(request.origin))
    if (!url || answeredSockets.has(socket) || sockets.ownServerSockets.has(socket)) return
    const unused = sockets.take(socket)
    if (unused && proxyTunnels.has(request)) {
      return void acceptTunnel(unused.server).then(() => sockets.offer(socket, unused), ignore)
    }
    const target = targetOf(url)
    const handler = handlers.get(request)
    if (!unused && (!handler || interceptor.isOwnServer(target))) return

    // After an upgrade the socket belongs to the caller, and undici 6 and later still publish
    // `trailers`.
    if (!request.upgrade && request.method !== 'CONNECT') socketsToRetire.set(request, socket)
    const dialer = dialers.get(socket) ?? dialerOfEarlierSocket(socket, url)
    const dial = (): Promise<Duplex> => sockets.dial(dialer)
    if (!handler) {
      const fail = (error: Error): unknown => socket.destroy(error)
      return void dial().then((real) => join(unused!.server, real, fail), fail)
    }
    answeredSockets.add(socket)
    if (socket.alpnProtocol === 'h2') {
      return void socket.destroy(openedTooEarly('an HTTP/2 connection', url.origin))
    }
    const server = unused?.server ?? divert(socket)
    handler({ target, ...connectionOn(socket, server, request, dial) })
  }

  const unsubscribe = subscribe<UndiciEvent>({
    'undici:request:create': onRequestCreated,
    'undici:client:beforeConnect': (dialer) => sockets.expect(dialer),
    'undici:client:connected': ({ socket, connector, connectParams }) =>
      dialers.set(socket, { connector, connectParams }),
    'undici:client:sendHeaders': onRequestWritten,
    'undici:request:trailers': ({ request }) => retire(socketsToRetire.get(request)),
  })
  return () => {
    unsubscribe()
    for (const socket of sockets.unused.keys()) retire(socket)
  }
}

/** Answers a CONNECT as a proxy would, so that a mocked call never reaches the real proxy. */
async function acceptTunnel(server: Duplex): Promise<void> {
  await readRequest(server)
  server.write('HTTP/1.1 200 Connection Established\r\n\r\n')
}

function connectionOn(
  socket: Duplex,
  server: Duplex,
  request: UndiciRequest,
  dial: () => Promise<Duplex>,
): Omit<Connection, 'target'> {
  let wasDropped = false
  // Node's client says "socket hang up" when the server closes without a response. undici has its
  // own error for that, which it throws once the in-memory connection is closed in the same way.
  const noteDrop = (error: NodeJS.ErrnoException): void => {
    wasDropped = error.message === 'socket hang up'
    if (wasDropped) error.code = 'UND_ERR_SOCKET'
  }
  return {
    socket: server,
    fail: (error) => (wasDropped ? server.end() : socket.destroy(error)),
    abandon() {
      request.aborted = true
      socket.destroy()
    },
    request: (sent) => requestOver(dial, sent).on('error', noteDrop),
  }
}

/** Removes a socket from its pool. With this error code, undici fails no request because of it. */
function retire(socket: Duplex | undefined): void {
  socket?.destroy(
    Object.assign(new Error('The mock closed this connection.'), { code: 'UND_ERR_INFO' }),
  )
}

/**
 * No event was seen for a socket from before the option was set, so this reads undici's private
 * fields.
 */
function dialerOfEarlierSocket(socket: Duplex, { protocol, host, hostname, port }: URL): Dialer {
  const client = hiddenField(socket, 'client') ?? {}
  const connector = hiddenField(client, 'connector') as Dialer['connector'] | undefined
  const servername = hiddenField(client, 'server name')
  const params = { protocol, host, hostname, port, servername }
  const refuse = (): never => {
    throw openedTooEarly('a connection', host)
  }
  return {
    connectParams: { ...params, hostname: targetOf(params).host },
    connector: connector ?? refuse,
  }
}

/** Redirects the traffic of a real socket to the mock. Returns the server's end. */
function divert(socket: Socket): Duplex {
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
    const givenEncoding = typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined
    server.push(Buffer.from(chunk, givenEncoding))
    return true
  }
  socket.once('close', () => server.destroy())
  return server
}

function openedTooEarly(connection: string, origin: string): Error {
  return new Error(
    `undici opened ${connection} to ${origin} before undici: true was set, and jest-fetch-mock cannot answer on it. Set the option in a set-up file.`,
  )
}
