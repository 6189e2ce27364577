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

/** What is known about a request, from when it is created. */
interface RequestState {
  /** Set if the mock is to answer the request. */
  handler?: ConnectionHandler
  /** True for a CONNECT that a ProxyAgent makes, as opposed to one of the user. */
  isProxyTunnel: boolean
  socketToRetire?: Duplex
}

/** What to do with a request that undici has written to a socket. */
type Outcome =
  /** The socket is real and not the mock's business, or the mock has it already. */
  | 'leave'
  /** Play the proxy, and keep the socket for the request that follows. */
  | 'tunnel'
  /** Join the in-memory socket to a real one. */
  | 'forward'
  | 'answer'

/** Returns a function that removes the hook. */
export function hookUndici(interceptor: Interceptor): () => void {
  const sockets = new UndiciSockets((target) => interceptor.isOwnServer(target))
  const requests = new WeakMap<UndiciRequest, RequestState>()
  const dialers = new WeakMap<Duplex, Dialer>()
  const answeredSockets = new WeakSet<Duplex>()

  function onRequestCreated({ request }: UndiciEvent): void {
    requests.set(request, {
      isProxyTunnel: request.method === 'CONNECT' && sockets.isInsideConnector(),
      handler: isTunnel(request.method, request.upgrade) ? undefined : interceptor.currentHandler(),
    })
  }

  function decide({ handler, isProxyTunnel }: RequestState, socket: Duplex, url: URL): Outcome {
    if (answeredSockets.has(socket) || sockets.ownServerSockets.has(socket)) return 'leave'
    const isReal = !sockets.unused.has(socket)
    if (isReal) return handler && !interceptor.isOwnServer(targetOf(url)) ? 'answer' : 'leave'
    if (isProxyTunnel) return 'tunnel'
    return handler ? 'answer' : 'forward'
  }

  function onRequestWritten({ request, socket }: UndiciEvent): void {
    const url = parseUrl(String(request.origin))
    const state = requests.get(request) ?? { isProxyTunnel: false }
    const outcome = url ? decide(state, socket, url) : 'leave'
    if (!url || outcome === 'leave') return
    // Only a real socket that the mock answers has no in-memory end.
    const unused = sockets.take(socket)
    if (outcome === 'tunnel') {
      return void acceptTunnel(unused!.server).then(() => sockets.offer(socket, unused!), ignore)
    }

    // After an upgrade the socket belongs to the caller,
    // and undici 6 and later still publish `trailers`.
    if (!request.upgrade && request.method !== 'CONNECT') state.socketToRetire = socket
    requests.set(request, state)
    const dialer = dialers.get(socket) ?? dialerOfEarlierSocket(socket, url)
    const dial = (): Promise<Duplex> => sockets.dial(dialer)
    const fail = (error: Error): unknown => socket.destroy(error)
    if (outcome === 'forward') {
      return void dial().then((real) => join(unused!.server, real, fail), fail)
    }

    answeredSockets.add(socket)
    if (socket.alpnProtocol === 'h2') {
      return void fail(openedTooEarly('an HTTP/2 connection', url.origin))
    }
    const server = unused?.server ?? divert(socket)
    state.handler!({ target: targetOf(url), ...connectionOn(socket, server, request, dial) })
  }

  const unsubscribe = subscribe<UndiciEvent>({
    'undici:request:create': onRequestCreated,
    'undici:client:beforeConnect': (dialer) => sockets.expect(dialer),
    'undici:client:connected': ({ socket, connector, connectParams }) =>
      dialers.set(socket, { connector, connectParams }),
    'undici:client:sendHeaders': onRequestWritten,
    'undici:request:trailers': ({ request }) => retire(requests.get(request)?.socketToRetire),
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
 * No event was seen for a socket from before the option was set,
 * so this reads undici's private fields.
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
