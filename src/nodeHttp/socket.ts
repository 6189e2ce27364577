// A connection that exists only in memory, with as much of a socket as Node and its clients use.
import type { Duplex } from 'stream'
import { ignore } from '../platform/async'
import { nodeBuiltin, nodeGlobal, realTimers } from '../platform/node'

// An endless body would otherwise never let a timer run.
const WRITES_IN_A_TURN = 64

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
export function createSocketPair(): { client: MemorySocket; server: Duplex } {
  let stopTimers = ignore
  let writes = 0

  const createEnd = (other: () => End): End => {
    const end: End = {
      stream: new (nodeBuiltin('stream').Duplex)({
        read() {
          const { resume } = end
          end.resume = undefined
          resume?.()
        },
        write(chunk: Buffer, _encoding, done) {
          // Node's parsers cannot be entered twice, so nothing arrives during a write.
          const soon =
            ++writes % WRITES_IN_A_TURN ? nodeGlobal.process.nextTick : realTimers.setImmediate
          soon(() => {
            restartTimers()
            const reader = other()
            if (reader.stream.destroyed || reader.stream.push(chunk)) done()
            else reader.resume = done
          })
        },
        final(done) {
          other().stream.push(null)
          done()
        },
        destroy(error, done) {
          if (end === near) stopTimers()
          nodeGlobal.process.nextTick(() =>
            end === near ? far.stream.destroy() : near.stream.push(null),
          )
          done(error)
        },
      }),
    }
    return end
  }
  const near: End = createEnd(() => far)
  const far: End = createEnd(() => near)

  function restartTimers(): void {
    stopTimers()
    if (!client.timeout || client.destroyed) return
    stopTimers = onEitherClock(client.timeout, () => client.emit('timeout'))
  }

  const self = (): MemorySocket => client
  const client: MemorySocket = Object.assign(near.stream, {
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
  })
  return { client, server: far.stream }
}

/** A real socket times out in real time. A test with fake timers expects it to follow those. */
function onEitherClock(milliseconds: number, callback: () => void): () => void {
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

/** Emits what a new connection does, once the request is listening. */
export function emitConnected(
  socket: MemorySocket,
  host: string,
  port: number,
  isSecure: boolean,
): void {
  if (socket.destroyed) return
  Object.assign(socket, {
    connecting: false,
    remoteAddress: '127.0.0.1',
    remoteFamily: 'IPv4',
    remotePort: port,
  })
  if (isSecure) {
    Object.assign(socket, { encrypted: true, authorized: true, getPeerCertificate: () => ({}) })
  }
  if (!nodeBuiltin('net').isIP(host)) socket.emit('lookup', null, '127.0.0.1', 4, host)
  for (const event of ['connect', 'ready', ...(isSecure ? ['secureConnect'] : [])]) {
    socket.emit(event)
  }
}
