// An in-memory connection that implements the parts of a socket that Node and its clients use.
import type { Socket } from 'net'
import type { Duplex } from 'stream'
import type { TLSSocket } from 'tls'
import { ignore } from '../../platform/async'
import { Buffer, nodeBuiltin, hostGlobal, realTimers } from '../../platform/host'
import { pick } from '../../platform/objects'
import type { Target } from './connection'

// An endless body would otherwise never let a timer run.
const WRITES_IN_A_TURN = 64
// This event fires after all the events that tell a client it is connected.
const CONNECTED = Symbol('connected')

export interface MemorySocket extends Duplex {
  connecting: boolean
  timeout?: number
  setTimeout(milliseconds: number, listener?: () => void): this
}

interface End {
  stream: Duplex
  /** Lets the other end write again. */
  resume?: () => void
}

/** What is written to one end can be read from the other. The client's end emits `timeout`. */
export function createSocketPair(target: Target): { client: MemorySocket; server: Duplex } {
  let stopTimers = ignore
  let writes = 0

  const createEnd = (other: () => End): End => {
    const end: End = {
      stream: new (nodeBuiltin('stream').Duplex)({
        // As with a real socket, each end closes its own side when the other has.
        allowHalfOpen: false,
        read() {
          const { resume } = end
          end.resume = undefined
          resume?.()
        },
        writev(chunks: { chunk: Buffer }[], done) {
          const chunk = Buffer.concat(chunks.map((each) => each.chunk))
          // Node's parsers are not re-entrant, so no data is delivered during a write.
          const soon =
            ++writes % WRITES_IN_A_TURN ? hostGlobal.process.nextTick : realTimers.setImmediate
          soon(() => {
            restartTimers()
            const reader = other()
            if (reader.stream.destroyed || reader.stream.push(chunk)) done()
            else reader.resume = done
          })
        },
        final(done) {
          other().stream.push(null)
          if (end === clientEnd && !serverEnd.stream.allowHalfOpen) serverEnd.stream.end()
          done()
        },
        destroy(error, done) {
          if (end === clientEnd) stopTimers()
          end.resume?.()
          hostGlobal.process.nextTick(() =>
            end === clientEnd ? serverEnd.stream.destroy() : clientEnd.stream.push(null),
          )
          done(error)
        },
      }),
    }
    return end
  }
  const clientEnd: End = createEnd(() => serverEnd)
  const serverEnd: End = createEnd(() => clientEnd)

  function restartTimers(): void {
    stopTimers()
    if (!client.timeout || client.destroyed) return
    stopTimers = setTimeoutOnBothClocks(client.timeout, () => client.emit('timeout'))
  }

  const self = (): MemorySocket => client
  const client: MemorySocket = Object.assign(clientEnd.stream, {
    connecting: true,
    setTimeout(milliseconds: number, listener?: () => void) {
      client.timeout = milliseconds
      restartTimers()
      if (listener) client[milliseconds ? 'once' : 'off']('timeout', listener)
      return client
    },
    setNoDelay: self,
    setKeepAlive: self,
    ref: self,
    unref: self,
    address: () => ({ address: '127.0.0.1', family: 'IPv4', port: 0 }),
    ...(target.isSecure && TLS_DETAILS),
  })
  confirmWritesOnceConnected(client)
  return { client, server: serverEnd.stream }
}

/**
 * The mock reads a request before it decides whether the connection succeeds. The client must not
 * notice that.
 */
function confirmWritesOnceConnected(client: MemorySocket): void {
  const write = client.write.bind(client)
  const callbacks: (() => void)[] = []
  client.write = (chunk: unknown, ...rest: unknown[]): boolean => {
    const isEarly = client.connecting && typeof rest.at(-1) === 'function'
    if (isEarly) callbacks.push(rest.pop() as () => void)
    return write(chunk, ...(rest as []))
  }
  client.once(CONNECTED, () => callbacks.splice(0).forEach((each) => each()))
}

/** Pipes bytes both ways until either side closes. */
export function join(server: Duplex, real: Duplex, onError: (error: Error) => unknown): void {
  real.on('error', onError)
  if (server.destroyed) return void real.destroy()
  // When the client stops writing, the real peer decides whether more data follows.
  server.allowHalfOpen = true
  server.pipe(real).pipe(server)
  server.once('close', () => real.destroy())
}

/**
 * A real socket times out in real time,
 * but a test with fake timers expects the timeout to follow them.
 */
function setTimeoutOnBothClocks(milliseconds: number, callback: () => void): () => void {
  const stops = [globalThis, realTimers].map(({ setTimeout, clearTimeout }) => {
    const id = setTimeout(() => {
      stop()
      callback()
    }, milliseconds)
    return () => clearTimeout(id)
  })
  const stop = (): void => stops.splice(0).forEach((each) => each())
  return stop
}

const CIPHER = 'TLS_AES_256_GCM_SHA384'

/** What a client may read from a TLS socket. */
export const TLS_DETAILS = {
  encrypted: true,
  authorized: true,
  authorizationError: null,
  alpnProtocol: false,
  getPeerCertificate: () => ({}),
  getProtocol: () => 'TLSv1.3',
  getCipher: () => ({ name: CIPHER, standardName: CIPHER, version: 'TLSv1.3' }),
  isSessionReused: () => false,
}

const ADDRESSES = ['remoteAddress', 'remoteFamily', 'remotePort', 'localAddress', 'localPort']

/** The details are read now, because the real socket clears them when it closes. */
function detailsOf(real: Socket): object {
  if (!('getPeerCertificate' in real)) return pick(real, ADDRESSES)
  const tls = real as TLSSocket
  // The short form of the certificate empties the chain that the long form reads,
  // so it is read second.
  const chain = tls.getPeerCertificate(true)
  const certificate = tls.getPeerCertificate()
  const protocol = tls.getProtocol()
  const cipher = tls.getCipher()
  const isReused = tls.isSessionReused()
  return {
    ...pick(tls, [...ADDRESSES, 'authorized', 'authorizationError', 'alpnProtocol', 'servername']),
    getPeerCertificate: (isDetailed?: boolean) => (isDetailed ? chain : certificate),
    getProtocol: () => protocol,
    getCipher: () => cipher,
    isSessionReused: () => isReused,
  }
}

/** Emits the events of a new connection, once. The socket takes on the details of a real socket. */
export function emitConnected(socket: MemorySocket, target: Target, real?: Socket): void {
  if (socket.destroyed) return
  const { connecting } = socket
  const local = { remoteAddress: '127.0.0.1', remoteFamily: 'IPv4', remotePort: target.port }
  Object.assign(socket, connecting && local, real && detailsOf(real), { connecting: false })
  if (!connecting) return
  emitLookup(socket, target, null, real?.remoteAddress)
  for (const event of ['connect', 'ready', ...(target.isSecure ? ['secureConnect'] : [])]) {
    socket.emit(event)
  }
  socket.emit(CONNECTED)
}

export function emitFailed(socket: MemorySocket, target: Target, error: Error): void {
  const { code } = error as NodeJS.ErrnoException
  const isUnknownHost = code === 'ENOTFOUND' || code === 'EAI_AGAIN'
  if (socket.connecting && !socket.destroyed) {
    emitLookup(socket, target, isUnknownHost ? error : null)
  }
  socket.destroy(error)
}

function emitLookup(
  socket: MemorySocket,
  { host, socketPath }: Target,
  error: Error | null,
  address = '127.0.0.1',
): void {
  const { isIP } = nodeBuiltin('net')
  if (isIP(host) || socketPath) return
  socket.emit('lookup', error, ...(error ? [undefined, undefined] : [address, isIP(address)]), host)
}
