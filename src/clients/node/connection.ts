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
  /** The server's end of the connection. */
  socket: Duplex
  /** Resolves when the client has written its whole request, if that can be detected. */
  whenSent?: Promise<void>
  /**
   * Tells the client that it is connected, once.
   * The client's socket takes on the details of a real socket.
   */
  connect?(real?: Socket): void
  /** Call this before replying to an unfinished upload, which most servers would wait for. */
  letUploadFinish?(): void
  /** Breaks the connection with this error. */
  fail(error: Error): void
  /** Closes the connection without notifying the client. */
  abandon(): void
  /** Starts a request to the real target, with the client's own connection settings. */
  request(options: Pick<RequestOptions, 'method' | 'path' | 'headers'>): ClientRequest
}

export type ConnectionHandler = (connection: Connection) => void

/** What a client's hook needs from the mock. */
export interface Interceptor {
  /**
   * Returns a function that answers the request now being made, unless the mock itself is sending
   * that request.
   */
  currentHandler(): ConnectionHandler | undefined
  isOwnServer(target: Target): boolean
}

/** A tunnel or a WebSocket has no response that a mock could provide. */
export function isTunnel(method: string, upgrade: unknown): boolean {
  return method === 'CONNECT' || /websocket/i.test(String(upgrade))
}
