import type { ClientRequest, RequestOptions } from 'http'
import type { Duplex } from 'stream'
import { nodeBuiltin } from '../platform/host'
import type { Connection } from './connection'

/** Node's own class. nock puts a subclass in its place, and msw a Proxy. */
export function nodesClientRequest(): new (options: RequestOptions) => ClientRequest {
  const { ClientRequest, OutgoingMessage } = nodeBuiltin('http')
  let prototype: object = ClientRequest.prototype
  while (Object.getPrototypeOf(prototype) instanceof OutgoingMessage) {
    prototype = Object.getPrototypeOf(prototype) as object
  }
  return prototype.constructor as typeof ClientRequest
}

/** Makes each request on a new connection, which no agent keeps. */
export function requestsOver(connect: () => Duplex): Connection['request'] {
  return (options) => {
    const createConnection = connect as RequestOptions['createConnection']
    const request = new (nodesClientRequest())({ ...options, setHost: false, createConnection })
    return request.once('socket', (socket) => socket.once('free', () => socket.destroy()))
  }
}
