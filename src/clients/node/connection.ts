import type { ClientRequest, RequestOptions } from 'http'
import type { Socket } from 'net'
import type { Duplex } from 'stream'

/** Where a client wants to connect. */
export interface Target {
  isSecure: boolean
  host: string
  port: number
  socketPath?: string
}

/** A client's connection, which leads to the mock and carries one request. */
export interface Connection {
  target: Target
  /** The server's end. */
  socket: Duplex
  /** Resolves when the client has written its whole request, where that can be known. */
  whenSent?: Promise<void>
  /** Tells the client that it is connected, if it has not been told. It gets the details of a real socket. */
  connect?(real?: Socket): void
  /** Breaks the connection with this error. */
  fail(error: Error): void
  /** Drops the connection, and keeps the client from hearing of it. */
  abandon(): void
  /** Starts a request to the real target, with the client's own connection settings. */
  request(options: Pick<RequestOptions, 'method' | 'path' | 'headers'>): ClientRequest
}

export type ConnectionHandler = (connection: Connection) => void

/** What the hook of a client needs of the mock. */
export interface Interceptor {
  /** Gives the way to answer the request that is being made now, unless the mock itself is sending it. */
  currentHandler(): ConnectionHandler | undefined
  isOwnServer(target: Target): boolean
}

/** A tunnel or a WebSocket has no response that a mock could give. */
export function isTunnel(method: string, upgrade: unknown): boolean {
  return method === 'CONNECT' || /websocket/i.test(String(upgrade))
}
