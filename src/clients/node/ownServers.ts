// Finds the servers that this process listens on, such as supertest's.
// Requests to them are not intercepted.
import type { Server } from 'net'
import { nodeBuiltin, hostGlobal } from '../../platform/host'
import { inBrackets, isLoopback } from '../../platform/url'
import type { Target } from './connection'

/**
 * Returns a check for whether this process listens at a target, and a function that stops watching.
 */
export function watchOwnServers(): { has: (target: Target) => boolean; stop(): void } {
  const { prototype } = nodeBuiltin('net').Server
  const { unref } = prototype
  // Node omits unreferenced servers from its active handles.
  const unreferenced = new Set<Server>()
  prototype.unref = function (this: Server) {
    unreferenced.add(this)
    return unref.call(this)
  }
  return {
    has: (target) =>
      [...activeServers(), ...unreferenced].some((server) => listensFor(server, target)),
    stop() {
      prototype.unref = unref
    },
  }
}

function activeServers(): Server[] {
  // This API is private to Node, but it is the only way to find servers that were started earlier.
  const process = hostGlobal.process as unknown as { _getActiveHandles?(): unknown[] }
  return (process._getActiveHandles?.() ?? []).filter(
    (handle) => handle instanceof nodeBuiltin('net').Server,
  )
}

function listensFor(server: Server, { host, port, socketPath }: Target): boolean {
  const address = server.address()
  if (socketPath || !address || typeof address === 'string') return address === socketPath
  const hostname = host.toLowerCase()
  return address.port === port && (hostname === address.address || isLoopback(inBrackets(hostname)))
}
