// The servers that this process listens on, such as supertest's. Requests to them are not the mock's.
import type { RequestOptions } from 'http'
import type { Server } from 'net'
import { nodeBuiltin, nodeGlobal } from '../platform/node'
import { inBrackets, isLoopback } from '../platform/url'

export function watchOwnServers(): { has(options: RequestOptions): boolean; stop(): void } {
  const { prototype } = nodeBuiltin('net').Server
  const { unref } = prototype
  // Node leaves these out of its active handles.
  const unreferenced = new Set<Server>()
  prototype.unref = function (this: Server) {
    unreferenced.add(this)
    return unref.call(this)
  }
  return {
    has: (options) =>
      [...activeServers(), ...unreferenced].some((server) => listensFor(server, options)),
    stop: () => void (prototype.unref = unref),
  }
}

function activeServers(): Server[] {
  // This is private to Node, and the one way to the servers that were started earlier.
  const process = nodeGlobal.process as unknown as { _getActiveHandles(): unknown[] }
  return process._getActiveHandles().filter((handle) => handle instanceof nodeBuiltin('net').Server)
}

function listensFor(server: Server, { host, port, socketPath }: RequestOptions): boolean {
  const address = server.address()
  if (socketPath || !address || typeof address === 'string') return address === socketPath
  const hostname = String(host).toLowerCase()
  return (
    address.port === Number(port) &&
    (hostname === address.address || isLoopback(inBrackets(hostname)))
  )
}
