// Carries the current test across the places where an HTTP request loses its async context: from a
// client to a server in the same process, and through the queue of an undici pool.
// It is in use only with the option `concurrent`.
import type { EventEmitter } from 'events'
import type { ClientRequest } from 'http'
import type { Socket } from 'net'
import { host } from '../../platform/host'
import { isObject, type Fields } from '../../platform/objects'
import { enterTest, runAsTest, runner, stopActingAsTests } from '../../runners/current'
import type { FileWatch, Test } from '../../runners/runner'
import { subscribe } from './channels'
import { nodesClientRequest } from './clientRequest'

/** What Node and undici publish about a request. Only a server's event has `response`. */
interface Exchange {
  request: EventEmitter
  response: EventEmitter
  socket: Socket
}

let tracking: { file: FileWatch; undoSteps: (() => void)[] } | undefined

/** Starts the tracking, which lasts until the test file ends. */
export function trackSenders(): void {
  if (tracking?.file.hasEnded()) stopTracking()
  tracking ??= {
    file: runner.watchFileEnd(stopTracking),
    undoSteps: [trackOwnServers(), trackUndiciQueues()],
  }
}

function stopTracking(): void {
  tracking?.file.stop()
  for (const undo of tracking?.undoSteps ?? []) undo()
  tracking = undefined
  stopActingAsTests()
}

/**
 * Makes a server handle each request as the test that sent it. Returns a function that stops this.
 */
function trackOwnServers(): () => void {
  /** Each open client socket, with the test whose request it carries. */
  const senders = new Map<Socket, Test | undefined>()
  const undiciSenders = new WeakMap<object, Test | undefined>()

  function noteSender(socket: Socket, test: Test | undefined): void {
    if (!senders.has(socket)) socket.once('close', () => senders.delete(socket))
    senders.set(socket, test)
  }

  function onServerRequest({ request, response, socket }: Exchange): void {
    const { remotePort, localPort } = socket
    const isOtherEnd = (client: Socket): boolean =>
      client.localPort === remotePort && client.remotePort === localPort
    const client = remotePort ? [...senders.keys()].find(isOtherEnd) : undefined
    const test = client && senders.get(client)
    enterTest(test)
    // The socket's own events lead to `close`, and from Node 24 on to the body's events too.
    for (const emitter of test ? [request, response] : []) {
      const emit = emitter.emit.bind(emitter)
      emitter.emit = (...args: [string]) => runAsTest(test, () => emit(...args))
    }
  }

  // Node's event `http.client.request.start` comes only after the whole body, which is too late.
  const prototype = nodesClientRequest().prototype as ClientRequest
  const { onSocket } = prototype
  prototype.onSocket = function (socket, ...rest) {
    if (socket) noteSender(socket, runner.currentTest())
    onSocket.call(this, socket, ...rest)
  }
  const unsubscribe = subscribe<Exchange>({
    'undici:request:create': ({ request }) => undiciSenders.set(request, runner.currentTest()),
    'undici:client:sendHeaders': ({ request, socket }) =>
      noteSender(socket, undiciSenders.get(request)),
    'http.server.request.start': onServerRequest,
  })
  return () => {
    prototype.onSocket = onSocket
    unsubscribe()
  }
}

const SENDER = Symbol('jest-fetch-mock.sender')
// Matches ".../undici/lib/dispatcher/dispatcher-base.js".
const DISPATCHER_BASE = /[\\/]undici[^\\/]*[\\/]lib[\\/](dispatcher[\\/])?dispatcher-base\.js$/

type Dispatch = (this: unknown, options: unknown, handler: unknown) => unknown

/**
 * A pool with a `connections` limit queues a request before undici announces it, and later
 * dispatches it from the context of another. So `dispatch` tags the options with the test, and
 * restores that test when the options come out of the queue. Returns a function that stops this.
 */
function trackUndiciQueues(): () => void {
  const originals = new Map<{ dispatch: Dispatch }, Dispatch>()

  function patchLoadedCopies(): void {
    const modules = host.loadedModules()
    for (const file of Object.getOwnPropertyNames(modules)) {
      if (!DISPATCHER_BASE.test(file)) continue
      const { prototype } = modules[file]?.exports as { prototype?: { dispatch: Dispatch } }
      if (!prototype?.dispatch || originals.has(prototype)) continue
      originals.set(prototype, prototype.dispatch)
      prototype.dispatch = keepingSender(prototype.dispatch)
    }
  }

  // A pool's first request is never queued, so its first connection is early enough.
  const unsubscribe = subscribe({ 'undici:client:beforeConnect': patchLoadedCopies })
  return () => {
    unsubscribe()
    for (const [prototype, dispatch] of originals) prototype.dispatch = dispatch
  }
}

function keepingSender(dispatch: Dispatch): Dispatch {
  return function (options, handler) {
    if (!isObject(options)) return dispatch.call(this, options, handler)
    const tagged: Fields = { [SENDER]: runner.currentTest(), ...options }
    return runAsTest(tagged[SENDER] as Test | undefined, () => dispatch.call(this, tagged, handler))
  }
}
