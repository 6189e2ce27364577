// Suites for 3.0.3 stand in for the network by spying on cross-fetch's `fetch` export.
type Send = (...args: unknown[]) => unknown

const CROSS_FETCH = /[\\/]cross-fetch[\\/]dist[\\/][\w-]+-ponyfill\.js$/

// Under the spy, cross-fetch calls `node-fetch`, which is the mock. It passes on nothing of
// ours but `this`.
const OUTBOUND = Symbol.for('jest-fetch-mock.outbound')

/** `realFetch`, behind the spy if the test has put one on any copy of cross-fetch. */
export function throughSpy(realFetch: Send): Send {
  for (const file of Object.keys(require.cache ?? {})) {
    if (!CROSS_FETCH.test(file)) continue
    const crossFetch = require.cache[file]?.exports as { fetch?: Send }
    const spy = crossFetch.fetch
    if (spy && spy !== crossFetch) return (...args) => spy.apply({ [OUTBOUND]: realFetch }, args)
  }
  return realFetch
}

/** Where a call to the mock is to go, if it has only come back from that spy. */
export function outboundFetch(self: unknown): Send | undefined {
  return (self as { [OUTBOUND]?: Send } | undefined)?.[OUTBOUND]
}
