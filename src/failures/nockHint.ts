// A suite that mocks node-fetch with nock breaks when the mock replaces node-fetch, because nock
// then never sees the calls.
import type { Call } from '../call/call'
import { host } from '../platform/host'

// Matches ".../node_modules/nock/index.js".
const NOCK_ENTRY = /[\\/]nock[\\/]index\.js$/

let isNodeFetchReplaced = false

/** Call this when a test has imported node-fetch and received the mock. */
export function noteNodeFetchReplaced(): void {
  isNodeFetchReplaced = true
}

/** Returns a hint if one of these unanswered calls may have been meant for nock. */
export function nockHint(calls: Call[]): string[] {
  if (!isNodeFetchReplaced || calls.every(({ via }) => via.transport || via.resolvesUrls)) return []
  const hasNock = Object.getOwnPropertyNames(host.loadedModules()).some((file) =>
    NOCK_ENTRY.test(file),
  )
  if (!hasNock) return []
  return [
    "nock does not see calls of node-fetch, because this mock has replaced that module. To give them to nock, call jest.dontMock('node-fetch') after enableMocks().",
  ]
}
