// Creates the real ClientRequest for a call that passes through.
import type { Agent, ClientRequest, RequestOptions } from 'http'
import type { Socket } from 'net'
import type { Duplex } from 'stream'
import { hostGlobal, nodeBuiltin } from '../../platform/host'

/**
 * Returns Node's own class. nock replaces the exported one with a subclass, and msw with a Proxy.
 */
export function nodesClientRequest(): new (options: RequestOptions) => ClientRequest {
  const { ClientRequest, OutgoingMessage } = nodeBuiltin('http')
  let prototype: object = ClientRequest.prototype
  while (Object.getPrototypeOf(prototype) instanceof OutgoingMessage) {
    prototype = Object.getPrototypeOf(prototype) as object
  }
  return prototype.constructor as typeof ClientRequest
}

/** A request that has not been given a socket yet. */
export interface Outgoing {
  request: ClientRequest
  /** The options as Node passes them to an agent, with `host` and `port` filled in. */
  options: RequestOptions
  /** Undefined for a request that has its own `createConnection`. */
  agent: Agent | undefined
}

/** Sets `request.agent` without running the setter that the http hook installs. */
export function assignAgent(request: ClientRequest, value: unknown): void {
  Object.defineProperty(request, 'agent', {
    value,
    configurable: true,
    enumerable: true,
    writable: true,
  })
}

/** Gets a real socket for the request, as Node's constructor would have done. */
export function connectForReal({ request, options, agent }: Outgoing): void {
  assignAgent(request, agent)
  if (agent) {
    // agent-base 6 and 7, the base of most proxy agents,
    // otherwise look for `node:https` in the stack.
    const endpoint = request.protocol === 'https:' ? { secureEndpoint: true } : {}
    // The cast is needed because Node's types leave out this method.
    const connector = agent as unknown as { addRequest(...args: unknown[]): void }
    return connector.addRequest(request, { ...endpoint, ...options })
  }
  let isConnected = false
  const onCreate = (error: Error | null, socket?: unknown): void => {
    if (isConnected) return
    isConnected = true
    if (error) hostGlobal.process.nextTick(() => request.emit('error', error))
    else request.onSocket(socket as Socket)
  }
  try {
    const path = options.socketPath ?? undefined
    const socket = options.createConnection?.({ ...options, path }, onCreate)
    if (socket) onCreate(null, socket)
  } catch (error) {
    onCreate(error as Error)
  }
}

/** Repeats a request through its own agent. `changes` are what the client wrote to the mock. */
export function requestThroughAgent(original: Outgoing, changes: RequestOptions): ClientRequest {
  const { agent } = original
  const { protocol } = original.request
  // The constructor gets a substitute,
  // because a proxy agent reports `http:` outside `https.request`.
  const substitute = {
    protocol,
    keepAlive: (agent as { keepAlive?: boolean } | undefined)?.keepAlive,
    addRequest: (request: ClientRequest, options: RequestOptions) =>
      connectForReal({ request, options: { ...options, agent }, agent }),
  } as unknown as Agent
  return new (nodesClientRequest())({
    ...original.options,
    ...changes,
    protocol,
    agent: substitute,
  })
}

/** Sends a request on a new connection, which is closed afterwards. */
export function requestOver(connect: () => Promise<Duplex>, sent: RequestOptions): ClientRequest {
  const createConnection = (_: unknown, done: (error: unknown, socket?: Duplex) => void): void => {
    connect().then((socket) => done(null, socket), done)
  }
  // The cast is needed because Node's types do not allow `createConnection`
  // to use only its callback.
  const options = { ...sent, setHost: false, createConnection } as unknown as RequestOptions
  const request = new (nodesClientRequest())(options)
  return request.once('socket', (socket) => socket.once('free', () => socket.destroy()))
}
