// Tracks which mock intercepts which client while a test file runs.
import type { AsyncLocalStorage } from 'async_hooks'
import { host, nodeBuiltin } from '../../platform/host'
import { defineHidden } from '../../platform/objects'
import { runner } from '../../runners/current'
import type { FileWatch } from '../../runners/runner'
import type { Connection, Interceptor } from './connection'
import { abandonExchanges, answerConnection, type SendCall } from './exchange'
import { hookHttp } from './httpHook'
import { watchOwnServers } from './ownServers'
import { hookUndici } from './undiciHook'

const HOOKS = { http: hookHttp, undici: hookUndici }
type Client = keyof typeof HOOKS
const CLIENTS = Object.keys(HOOKS) as Client[]

// All the test files of a worker share Node's http, so this key on it lets one file remove
// another's hooks.
const END = Symbol.for('jest-fetch-mock.endInterception')

interface Hooked {
  /** One entry for each mock that has the option on. The last one answers. */
  mocks: Set<SendCall>
  unhook: () => void
}

const hooked = new Map<Client, Hooked>()
let file: FileWatch | undefined
/** State that the hooks share while any of them is installed. */
let shared:
  | {
      outbound: AsyncLocalStorage<{ isWaiting: boolean }>
      ownServers: ReturnType<typeof watchOwnServers>
    }
  | undefined

/** Routes the enabled clients to this mock, and stops routing the others. */
export function intercept(send: SendCall, isOn: Partial<Record<Client, boolean>>): void {
  if (file?.hasEnded()) endWithFile()
  for (const client of CLIENTS) {
    if (isOn[client]) (hooked.get(client) ?? hook(client)).mocks.add(send)
    else removeMock(client, send)
  }
}

/**
 * Passes through the requests that `send` makes until its response arrives, including redirects.
 */
export function withoutInterception<T>(send: () => T): T {
  if (!shared) return send()
  // The async context survives in the response's socket, whose listeners are user code and must be
  // intercepted again.
  const state = { isWaiting: true }
  const sent = shared.outbound.run(state, send)
  const done = (): void => {
    state.isWaiting = false
  }
  Promise.resolve(sent).then(done, done)
  return sent
}

function hook(client: Client): Hooked {
  if (!shared) {
    const http = nodeBuiltin('http')
    const endEarlierFile = Reflect.get(http, END) as (() => void) | undefined
    endEarlierFile?.()
    defineHidden(http, END, endWithFile)
    shared = {
      outbound: new (nodeBuiltin('async_hooks').AsyncLocalStorage)(),
      ownServers: watchOwnServers(),
    }
  }
  file ??= runner.watchFileEnd(endWithFile)
  const { outbound, ownServers } = shared
  const mocks = new Set<SendCall>()
  const interceptor: Interceptor = {
    isOwnServer: ownServers.has,
    currentHandler() {
      if (file?.hasEnded()) endWithFile()
      const send = [...mocks].at(-1)
      if (!send || outbound.getStore()?.isWaiting) return undefined
      // A client may connect later, from a context that belongs to another test.
      return host
        .node(client)
        .bindToContext((connection: Connection) => answerConnection(connection, send))
    },
  }
  const entry = { mocks, unhook: HOOKS[client](interceptor) }
  hooked.set(client, entry)
  return entry
}

/** Removes the client's hook when its last mock is gone. */
function removeMock(client: Client, send: SendCall): void {
  const mocks = hooked.get(client)?.mocks
  if (mocks?.delete(send) && !mocks.size) unhook(client)
}

function unhook(client: Client): void {
  hooked.get(client)?.mocks.clear()
  hooked.get(client)?.unhook()
  hooked.delete(client)
  if (hooked.size || !shared) return
  Reflect.deleteProperty(nodeBuiltin('http'), END)
  shared.ownServers.stop()
  shared.outbound.disable()
  shared = undefined
}

function endWithFile(): void {
  CLIENTS.forEach(unhook)
  file?.stop()
  file = undefined
  abandonExchanges()
}
