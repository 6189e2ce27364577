// Catches each request of Node's http and https before it connects, for as long as one test file runs.
import type { Agent, ClientRequest, RequestOptions } from 'http'
import type { AsyncLocalStorage } from 'async_hooks'
import { nodeBuiltin, nodeGlobal } from '../platform/node'
import { defineHidden } from '../platform/objects'
import { watchFileEnd, type FileWatch } from '../runner/fileEnd'
import { abandonExchanges } from './exchange'
import { watchOwnServers } from './ownServers'

/** A request that has not been given a socket yet. */
export interface Outgoing {
  request: ClientRequest
  /** As Node hands them to an agent, with `host` and `port` filled in. */
  options: RequestOptions
  /** Undefined for a request that brings its own `createConnection`. */
  agent: Agent | undefined
}

type Answer = (outgoing: Outgoing) => void

// All the test files of a worker share the prototype, so this is how one file ends another's hook.
const END = Symbol.for('jest-fetch-mock.endInterception')

/** One for each mock that has the option on. The last one answers. */
const answers = new Set<Answer>()
let unhook: (() => void) | undefined
let file: FileWatch | undefined
let outbound: AsyncLocalStorage<{ isWaiting: boolean }> | undefined

export function interceptHttp(answer: Answer): void {
  if (file?.hasEnded()) endWithFile()
  answers.add(answer)
  file ??= watchFileEnd(endWithFile)
  unhook ??= hook()
}

export function stopInterceptingHttp(answer: Answer): void {
  if (answers.delete(answer) && !answers.size) unhook?.()
}

/** Lets through the requests that `send` makes until its response is here, redirects included. */
export function withoutInterception<T>(send: () => T): T {
  if (!outbound) return send()
  // The context lives on in the response's socket, whose listeners are the user's code again.
  const state = { isWaiting: true }
  const sent = outbound.run(state, send)
  const done = (): boolean => (state.isWaiting = false)
  Promise.resolve(sent).then(done, done)
  return sent
}

function endWithFile(): void {
  answers.clear()
  unhook?.()
  file?.stop()
  file = undefined
  abandonExchanges()
}

/**
 * Every request assigns its `agent` while it is made, whatever function or agent the client uses.
 * That moment lets us put a stand-in there, which Node then asks for a socket.
 */
function hook(): () => void {
  const { prototype } = nodeBuiltin('http').ClientRequest
  const endOtherFile = Reflect.get(prototype, END) as (() => void) | undefined
  endOtherFile?.()
  const ownServers = watchOwnServers()
  outbound = new (nodeBuiltin('async_hooks').AsyncLocalStorage)()

  function setAgent(this: ClientRequest, agent: Agent | undefined): void {
    if (file?.hasEnded()) endWithFile()
    const answer = [...answers].at(-1)
    if (!answer || outbound?.getStore()?.isWaiting) return assignAgent(this, agent)
    const addRequest = (request: ClientRequest, options: RequestOptions): void => {
      assignAgent(request, agent)
      // A tunnel or a WebSocket has no response that a mock could give.
      const isTunnel = request.method === 'CONNECT' || request.hasHeader('upgrade')
      const next = isTunnel || ownServers.has(options) ? connect : answer
      next({ request, options, agent })
    }
    const get = (target: object, key: PropertyKey): unknown =>
      key === 'addRequest' ? addRequest : Reflect.get(target, key)
    assignAgent(this, new Proxy(agent ?? {}, { get }))
  }

  Object.defineProperty(prototype, 'agent', { set: setAgent, configurable: true })
  defineHidden(prototype, END, endWithFile)
  return () => {
    for (const key of ['agent', END]) Reflect.deleteProperty(prototype, key)
    ownServers.stop()
    outbound?.disable()
    unhook = outbound = undefined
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
    if (error) nodeGlobal.process.nextTick(() => request.emit('error', error))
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
