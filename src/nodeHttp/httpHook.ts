// Catches each request of Node's http and https before it connects.
import type { Agent, ClientRequest, IncomingMessage, RequestOptions } from 'http'
import type { Socket } from 'net'
import type { Duplex } from 'stream'
import { ignore } from '../platform/async'
import { hostGlobal } from '../platform/host'
import { nodesClientRequest, requestsOver } from './clientRequest'
import { isTunnel, type Answer, type Connection, type Interceptor, type Target } from './connection'
import { hookAgents, isAgentOfOtherMock, withOnPass } from './otherMocks'
import { createSocketPair, emitConnected, emitFailed, type MemorySocket } from './socket'

/** A request that has not been given a socket yet. */
interface Outgoing {
  request: ClientRequest
  /** As Node hands them to an agent, with `host` and `port` filled in. */
  options: RequestOptions
  /** Undefined for a request that brings its own `createConnection`. */
  agent: Agent | undefined
}

/**
 * Every request assigns its `agent` while it is made, whatever function or agent the client uses.
 * That moment lets us put a stand-in there, which Node then asks for a socket.
 */
export function hookHttp(interceptor: Interceptor): () => void {
  const prototype = nodesClientRequest().prototype as object

  function setAgent(this: ClientRequest, agent: Agent | undefined): void {
    const answer = interceptor.answerFor()
    if (!answer) return assignAgent(this, agent)
    const addRequest = (request: ClientRequest, options: RequestOptions): void => {
      assignAgent(request, agent)
      const outgoing = { request, options, agent }
      const isExempt = isTunnel(request.method, request.getHeader('upgrade'))
      if (isExempt || interceptor.isOwnServer(targetOf(outgoing))) connect(outgoing)
      else if (!isAgentOfOtherMock(agent)) answerRequest(outgoing, answer)
      else {
        const onPass = (real: () => Duplex): Duplex =>
          openConnection(outgoing, answer, requestsOver(real))
        connect({ ...outgoing, options: withOnPass(options, onPass) })
      }
    }
    const get = (target: object, key: PropertyKey): unknown =>
      key === 'addRequest' ? addRequest : Reflect.get(target, key)
    assignAgent(this, new Proxy(agent ?? {}, { get }))
  }

  Object.defineProperty(prototype, 'agent', { set: setAgent, configurable: true })
  const unhookAgents = hookAgents()
  return () => {
    unhookAgents()
    Reflect.deleteProperty(prototype, 'agent')
  }
}

function assignAgent(request: ClientRequest, value: unknown): void {
  Object.defineProperty(request, 'agent', {
    value,
    configurable: true,
    enumerable: true,
    writable: true,
  })
}

function targetOf({ request, options: { host, port, socketPath } }: Outgoing): Target {
  return {
    isSecure: request.protocol === 'https:',
    host: String(host),
    port: Number(port),
    socketPath,
  }
}

function answerRequest(outgoing: Outgoing, answer: Answer): void {
  const { request, options, agent } = outgoing
  const client = openConnection(
    outgoing,
    answer,
    (sent) => new (nodesClientRequest())({ ...options, agent, ...sent }),
  )
  // No agent knows this socket, so none will use it again.
  client.once('free', () => client.destroy())
  const agentOptions = (agent as { options?: { timeout?: number } } | undefined)?.options
  client.setTimeout(options.timeout ?? agentOptions?.timeout ?? 0)
  request.onSocket(client as Socket)
}

/** Gives the client's end of a connection to the mock. */
function openConnection(
  outgoing: Outgoing,
  answer: Answer,
  requestForReal: Connection['request'],
): MemorySocket {
  const { request } = outgoing
  const target = targetOf(outgoing)
  const { client, server } = createSocketPair(target)
  answer({
    target,
    socket: server,
    whenSent: new Promise((resolve) => request.once('finish', resolve)),
    connect: (real) => emitConnected(client, target, real),
    fail: (error) => emitFailed(client, target, error),
    abandon() {
      const { res } = request as { res?: IncomingMessage }
      for (const message of [request, res]) message?.removeAllListeners().on('error', ignore)
      client.destroy()
    },
    request: requestForReal,
  })
  return client
}

/** Does what Node would have done. Neither `addRequest` nor `createConnection`'s callback is in its types. */
function connect({ request, options, agent }: Outgoing): void {
  if (agent) {
    return void Reflect.apply(Reflect.get(agent, 'addRequest') as () => void, agent, [
      request,
      options,
    ])
  }
  let isConnected = false
  const onCreate = (error: Error | null, socket?: unknown): void => {
    if (isConnected) return
    isConnected = true
    if (error) hostGlobal.process.nextTick(() => request.emit('error', error))
    else request.onSocket(socket as Parameters<ClientRequest['onSocket']>[0])
  }
  try {
    const socket = options.createConnection?.(
      { ...options, path: options.socketPath ?? undefined },
      onCreate,
    )
    if (socket) onCreate(null, socket)
  } catch (error) {
    onCreate(error as Error)
  }
}
