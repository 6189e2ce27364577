// Gives undici an in-memory socket in place of each real connection.
//
// undici opens a connection by calling a "connector", which is its own, a ProxyAgent's or the
// user's. It announces that call, but offers no way to replace it. So while a connector runs,
// `net.connect` and `tls.connect` return an in-memory socket. If the request turns out to need the
// network, `dial` calls the same connector again, for real. That keeps its proxy and TLS settings.
import type { AsyncLocalStorage } from 'async_hooks'
import type { Duplex } from 'stream'
import { isOnCallStack } from '../../platform/callSite'
import { hostGlobal, nodeBuiltin } from '../../platform/host'
import { isObject, type Fields } from '../../platform/objects'
import type { Target } from './connection'
import { createSocketPair, emitConnected, join, TLS_DETAILS, type MemorySocket } from './socket'

/** The connection parameters that undici publishes. */
export interface Dialer {
  connectParams: { protocol: string; host: string; hostname: string; port?: string }
  connector: (params: object, done: (error: Error | null, socket: Duplex) => void) => unknown
}

/** An in-memory socket that has not carried a request yet. */
interface Unused {
  server: Duplex
  /** Makes the call to `connect` that this socket has replaced. */
  openReal: () => Duplex
}

type Connect = (...args: unknown[]) => Duplex

const CONNECT_FUNCTIONS = [
  ['net', 'connect'],
  ['net', 'createConnection'],
  ['tls', 'connect'],
] as const

export function targetOf({ protocol, hostname, port }: Dialer['connectParams']): Target {
  const isSecure = protocol === 'https:'
  const host = hostname.startsWith('[') ? hostname.slice(1, -1) : hostname
  return { isSecure, host, port: Number(port) || (isSecure ? 443 : 80) }
}

/** Creates the in-memory sockets for undici's connections, and keeps track of them. */
export class UndiciSockets {
  /** Real sockets that lead to the test's own servers. */
  readonly ownServerSockets = new WeakSet<Duplex>()
  readonly unused = new Map<Duplex, Unused>()
  /** The connectors that undici has announced in this tick, and that have not connected yet. */
  private announced: Dialer[] = []
  private readonly dialing: AsyncLocalStorage<{ isActive: boolean }>
  private activeDials = 0
  private restoreSteps: (() => void)[] = []

  constructor(private readonly isOwnServer: (target: Target) => boolean) {
    this.dialing = new (nodeBuiltin('async_hooks').AsyncLocalStorage)()
  }

  /** Call this when undici is about to call the dialer's connector. */
  expect(dialer: Dialer): void {
    if (this.isDialing) return
    this.announced.push(dialer)
    this.updatePatches()
    hostGlobal.process.nextTick(() => this.forget(dialer))
  }

  /** Whether the running code was called by a connector whose target the mock answers for. */
  isInsideConnector(): boolean {
    return this.announced.some(
      ({ connector, connectParams }) =>
        isOnCallStack(connector) && !this.isOwnServer(targetOf(connectParams)),
    )
  }

  /** Marks a socket as ready for a request. */
  offer(client: Duplex, unused: Unused): void {
    this.unused.set(client, unused)
    this.updatePatches()
    client.once('close', () => this.take(client))
    // Bytes without a request are the connector's own handshake, as with SOCKS,
    // and need the real peer.
    unused.server.once('readable', () => {
      if (this.unused.get(client) !== unused || !unused.server.readableLength) return
      this.take(client)
      join(unused.server, unused.openReal(), (error) => client.destroy(error))
    })
  }

  /** Claims an unused in-memory socket. Returns `undefined` for any other socket. */
  take(client: Duplex): Unused | undefined {
    const unused = this.unused.get(client)
    this.unused.delete(client)
    this.updatePatches()
    return unused
  }

  /** Opens a real connection. */
  async dial({ connector, connectParams }: Dialer): Promise<Duplex> {
    // The flag is needed because the async context lives on in the socket's events.
    const state = { isActive: true }
    this.activeDials++
    this.updatePatches()
    try {
      return await new Promise((resolve, reject) => {
        const done = (error: unknown, socket: Duplex): void =>
          error ? reject(error) : resolve(socket)
        this.dialing.run(state, () => connector({ ...connectParams }, done))
      })
    } finally {
      state.isActive = false
      this.activeDials--
      if (!this.activeDials) this.dialing.disable()
      this.updatePatches()
    }
  }

  private get isDialing(): boolean {
    return !!this.dialing.getStore()?.isActive
  }

  private forget(dialer: Dialer): void {
    this.announced = this.announced.filter((other) => other !== dialer)
    this.updatePatches()
  }

  /** Keeps the `connect` functions patched only while a connection is being opened. */
  private updatePatches(): void {
    const isNeeded = this.announced.length + this.unused.size + this.activeDials > 0
    if (!isNeeded) this.restoreSteps.splice(0).forEach((restore) => restore())
    if (!isNeeded || this.restoreSteps.length) return
    this.restoreSteps = CONNECT_FUNCTIONS.map(([moduleName, name]) => {
      // The cast is needed because the three functions take the same arguments, as far as they
      // matter here.
      const module = nodeBuiltin(moduleName) as unknown as Record<typeof name, Connect>
      const original = module[name]
      const patched: Connect = (...args) => this.connect(original, args, moduleName === 'tls')
      module[name] = patched
      return () => {
        if (module[name] === patched) module[name] = original
      }
    })
  }

  private connect(original: Connect, args: unknown[], isSecure: boolean): Duplex {
    if (this.isDialing) return original(...(isSecure ? args.map(withoutHttp2) : args))
    const options = optionsIn(args)
    const client = options.socket
      ? this.secure(options.socket as MemorySocket, (socket) => original({ ...options, socket }))
      : this.replace(options, isSecure, () => original(options))
    if (!client) return original(...args)
    const listener = args.find((arg): arg is () => void => typeof arg === 'function')
    return listener ? client.once(isSecure ? 'secureConnect' : 'connect', listener) : client
  }

  /** Returns `undefined` if no connector asked for the socket, as with a database's. */
  private replace(options: Fields, isSecure: boolean, openReal: () => Duplex): Duplex | undefined {
    const dialer = this.announced.findLast(({ connector, connectParams }) => {
      const { host, port } = targetOf(connectParams)
      return (options.host === host && Number(options.port) === port) || isOnCallStack(connector)
    })
    if (!dialer) return undefined
    this.forget(dialer)
    const socketPath = (options.path || undefined) as string | undefined
    const target = { ...targetOf(dialer.connectParams), isSecure, socketPath }
    // A proxy may be one of the test's own servers, and a mocked call must not reach it either.
    if (this.isOwnServer(target) && !this.isInsideConnector()) {
      const real = openReal()
      this.ownServerSockets.add(real)
      return real
    }
    const { client, server } = createSocketPair(target)
    this.offer(client, { server, openReal })
    hostGlobal.process.nextTick(emitConnected, client, target)
    return client
  }

  /** Simulates a TLS handshake on an unused in-memory socket, as inside a proxy's tunnel. */
  private secure(client: MemorySocket, startTls: (socket: Duplex) => Duplex): Duplex | undefined {
    const unused = this.unused.get(client)
    if (!unused) return undefined
    const { openReal } = unused
    unused.openReal = () => startTls(openReal())
    hostGlobal.process.nextTick(() => client.emit('secureConnect'))
    return Object.assign(client, TLS_DETAILS)
  }
}

/** Accepts `(options)`, `(port, host?, options?)` and `(path, options?)`. */
function optionsIn(args: unknown[]): Fields {
  const [first, second] = args
  const options = args.find(isObject)
  if (isObject(first)) return first
  if (Number.isNaN(Number(first))) return { path: first, ...options }
  return { port: first, host: typeof second === 'string' ? second : undefined, ...options }
}

/** The bytes that are passed on to the real socket are always HTTP/1.1. */
function withoutHttp2(argument: unknown): unknown {
  const offersProtocols = isObject(argument) && argument.ALPNProtocols
  return offersProtocols ? { ...argument, ALPNProtocols: ['http/1.1'] } : argument
}
