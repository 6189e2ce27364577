// Intercepts each request of Node's http and https before it connects.
import type { Agent, ClientRequest, IncomingMessage, RequestOptions } from 'http'
import type { Socket } from 'net'
import { ignore } from '../../platform/async'
import { nodeBuiltin } from '../../platform/host'
import {
  assignAgent,
  connectForReal,
  nodesClientRequest,
  requestThroughAgent,
  type Outgoing,
} from './clientRequest'
import { isTunnel, type ConnectionHandler, type Interceptor, type Target } from './connection'
import { createSocketPair, emitConnected, emitFailed, type MemorySocket } from './socket'

/**
 * Every ClientRequest assigns its `agent` in its constructor, whichever function created it. A
 * setter swaps in a wrapper there, and Node then asks the wrapper for a socket. Returns a function
 * that removes the hook.
 */
export function hookHttp(interceptor: Interceptor): () => void {
  const prototype = nodesClientRequest().prototype as object

  function setAgent(this: ClientRequest, agent: Agent | undefined): void {
    const handler = interceptor.currentHandler()
    if (!handler) return assignAgent(this, agent)
    const addRequest = (request: ClientRequest, options: RequestOptions): void => {
      const outgoing = { request, options, agent }
      const isExempt = isTunnel(request.method, request.getHeader('upgrade'))
      if (isExempt || interceptor.isOwnServer(targetOf(outgoing))) connectForReal(outgoing)
      else if (isAgentOfOtherMock(agent)) connectBehindOtherMock(outgoing, agent, handler)
      else connectToMock(outgoing, handler)
    }
    const get = (target: object, key: PropertyKey): unknown =>
      key === 'addRequest' ? addRequest : Reflect.get(target, key)
    assignAgent(this, new Proxy(agent ?? {}, { get }))
  }

  Object.defineProperty(prototype, 'agent', { set: setAgent, configurable: true })
  return () => Reflect.deleteProperty(prototype, 'agent')
}

function targetOf({ request, options: { host, port, socketPath } }: Outgoing): Target {
  return {
    isSecure: request.protocol === 'https:',
    host: String(host),
    port: Number(port),
    socketPath: socketPath || undefined,
  }
}

function connectToMock(outgoing: Outgoing, handler: ConnectionHandler): void {
  const { request, options, agent } = outgoing
  assignAgent(request, agent)
  const client = openConnection(outgoing, handler)
  // No agent knows this socket, so it is never reused.
  client.once('free', () => client.destroy())
  const agentOptions = (agent as { options?: { timeout?: number } } | undefined)?.options
  client.setTimeout(options.timeout ?? agentOptions?.timeout ?? 0)
  request.onSocket(client as Socket)
}

/** nock 14 and msw 2 give each request a new agent, which holds the user's own in `customAgent`. */
interface OtherMocksAgent extends Agent {
  customAgent?: Agent | boolean
}

function isAgentOfOtherMock(agent: Agent | undefined): agent is OtherMocksAgent {
  const name = agent?.constructor?.name
  return (name === 'MockAgent' || name === 'MockHttpsAgent') && 'customAgent' in agent!
}

/**
 * Lets the handlers of nock or msw go first. For a request that they let through, they call
 * `customAgent.createConnection`, so that is where this mock answers.
 */
function connectBehindOtherMock(
  outgoing: Outgoing,
  otherAgent: OtherMocksAgent,
  handler: ConnectionHandler,
): void {
  const { Agent } = nodeBuiltin(targetOf(outgoing).isSecure ? 'https' : 'http')
  const { customAgent } = otherAgent
  const usersAgent = typeof customAgent === 'object' && customAgent ? customAgent : new Agent()
  otherAgent.customAgent = Object.assign(new Agent(), {
    createConnection: () => openConnection({ ...outgoing, agent: usersAgent }, handler),
  })
  connectForReal(outgoing)
}

/** Opens an in-memory connection to the mock, and returns the client's end. */
function openConnection(outgoing: Outgoing, handler: ConnectionHandler): MemorySocket {
  const { request } = outgoing
  const target = targetOf(outgoing)
  const { client, server } = createSocketPair(target)
  handler({
    target,
    socket: server,
    whenSent: new Promise((resolve) => request.once('finish', resolve)),
    letUploadFinish: () => letUploadFinish(request, client),
    connect: (real) => emitConnected(client, target, real),
    fail(error) {
      const { res } = request as { res?: IncomingMessage }
      if (!res) return emitFailed(client, target, error)
      // The socket goes first, so that the error reaches the body's reader and not the request too.
      client.destroy()
      res.destroy(error)
    },
    abandon() {
      const { res } = request as { res?: IncomingMessage }
      for (const message of [request, res]) message?.removeAllListeners().on('error', ignore)
      client.destroy()
    },
    request: (sent) => requestThroughAgent(outgoing, sent),
  })
  return client
}

/** After a reply, Node stops forwarding `drain`, and closes a connection that is not kept alive. */
function letUploadFinish(request: ClientRequest, client: MemorySocket): void {
  request.shouldKeepAlive = true
  client.on('drain', () => request.writableNeedDrain && request.emit('drain'))
}
