// nock 14 and msw 2 give each request an agent of their own. Their handlers go first. For what they
// let through, they ask one of Node's agents for a connection, and that is when the mock answers.
import type { Agent, RequestOptions } from 'http'
import type { Duplex } from 'stream'
import { nodeBuiltin } from '../platform/host'

// The options of a request reach `createConnection` as a copy, which keeps this key.
const ON_PASS = Symbol('jest-fetch-mock.onPass')

/** Gives the socket for a request that has been let through. `connect` would make the real one. */
type OnPass = (connect: () => Duplex) => Duplex
type Options = RequestOptions & { [ON_PASS]?: OnPass }
type CreateConnection = (this: Agent, options: Options, ...rest: unknown[]) => Duplex

export function isAgentOfOtherMock(agent: Agent | undefined): boolean {
  return /^Mock(Https)?Agent$/.test(String(agent?.constructor?.name))
}

export function withOnPass(options: RequestOptions, onPass: OnPass): Options {
  return { ...options, [ON_PASS]: onPass }
}

/** Returns the way to undo it. */
export function hookAgents(): () => void {
  const undoSteps = (['http', 'https'] as const).map((name) => {
    // The cast is because Node's types leave this method out.
    const prototype = nodeBuiltin(name).Agent.prototype as unknown as {
      createConnection: CreateConnection
    }
    const original = prototype.createConnection
    const ours: CreateConnection = function (options, ...rest) {
      const onPass = options?.[ON_PASS]
      if (!onPass) return original.call(this, options, ...rest)
      return onPass(() => original.call(this, { ...options, [ON_PASS]: undefined }))
    }
    prototype.createConnection = ours
    return () =>
      void (prototype.createConnection === ours && (prototype.createConnection = original))
  })
  return () => undoSteps.forEach((undo) => undo())
}
