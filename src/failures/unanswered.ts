// The messages for a call that is refused, or that nothing answers.
import type { Call } from '../call/call'
import { operationsOf } from '../matching/graphql'
import { isLoopback } from '../platform/url'
import { runner } from '../runners/current'
import { MASKING, redactUrl } from '../text/secrets'
import { clipBytes } from '../text/show'
import { listNearest } from './nearMisses'
import { nockHint } from './nockHint'
import type { LoggedCall } from './testLog'
import { describeLeftover, nameRule, quote, showCall, STRAY } from './text'

const MAX_URL_LENGTH = 300
// Matches "/users", but not "//api.test/users", which names a host.
const STARTS_WITH_ONE_SLASH = /^\/(?![/\\])/

const OWN_SERVER =
  "A request of http or undici to a server in the test's own process is never recorded, so such a server must also run on replay."

function describeOrigin({ suspects }: LoggedCall): string[] {
  if (suspects) return [STRAY]
  const earlier = runner.earlierTest()
  return earlier ? [describeLeftover(earlier.name)] : []
}

export function strictMessage(sent: LoggedCall): string {
  const nearest = listNearest(sent)
  const matcher = matcherFor(sent.call)
  return [
    `Nothing is set up to answer ${showCall(sent.call)}, and strict mode is on.`,
    ...describeOrigin(sent),
    ...nockHint([sent.call]),
    '',
    clipBytes(nearest.join('\n'), 4000) || 'There are no routes.',
    '',
    'If the call is meant to fail:',
    `  fetchMock.route(${matcher}, '', { networkError: true })`,
    'To answer it:',
    `  fetchMock.route(${matcher}, {})`,
  ].join('\n')
}

/** `allowNetwork` is `true` here unless that option has stopped a recording. */
export function replayMessage(sent: LoggedCall, entries: string[], allowNetwork: unknown): string {
  const call = showCall(sent.call)
  const nearest = listNearest(sent)
  if (allowNetwork !== true) {
    return `${call} was about to be recorded, and allowNetwork ${allowNetwork ? 'does not list it' : 'is false'}. Add it to allowNetwork, or give it a route.`
  }
  return [
    `No recording answers ${call}.`,
    ...describeOrigin(sent),
    ...nockHint([sent.call]),
    clipBytes([...entries, ...nearest].join('\n'), 6000),
    ...(sent.call.via.transport && isLoopback(sent.call.url.hostname) ? [OWN_SERVER] : []),
    'To record it, run the test with FETCH_MOCK_RECORD=1, or give replay() { record: true }.',
  ].join('\n\n')
}

/** The hint that is added to the error of `json()` when a call got the empty reply. */
export function emptyBodyHint(sent: LoggedCall): string {
  const nearest = listNearest(sent)
  const cause = nearest.length ? 'No route matched' : 'Nothing was set up for'
  const explanation = `${cause} ${showCall(sent.call)}, so jest-fetch-mock gave an empty body.`
  return clipBytes([explanation, ...nockHint([sent.call]), ...nearest].join('\n'), 6000)
}

/**
 * Returns source code for a matcher of this call. It is a pattern, unless a pattern would misread
 * the URL.
 */
function matcherFor(call: Call): string {
  const { url, typedUrl } = call
  const method = call.method.slice(0, 50)
  const operation = operationsOf(call)[0]?.name
  if (operation) return `{ operation: ${quote(operation.slice(0, 200))} }`

  const isPath = STARTS_WITH_ONE_SLASH.test(typedUrl) && !url.pathname.startsWith('//')
  const isWeb = /^https?:$/.test(url.protocol)
  const base = isWeb
    ? (isPath ? '' : `${url.protocol}//${url.host}`) + url.pathname
    : url.href.replace(/[?#].*/s, '')
  if (base.length > MAX_URL_LENGTH || redactUrl(base, MASKING) !== base) {
    const start =
      redactUrl(base, MASKING).slice(0, MAX_URL_LENGTH).split(MASKING.placeholder)[0] ?? ''
    return `{ method: ${quote(method)}, url: expect.stringContaining(${quote(start)}) }`
  }
  // Secrets and long queries are omitted. That is safe, because both forms below allow extra keys.
  const pairs = url.search.slice(1).split('&')
  const kept = pairs.filter((pair) => redactUrl(pair, MASKING) === pair).join('&')
  const query = kept && kept.length <= MAX_URL_LENGTH ? `?${kept}` : ''
  if (isWeb && /^[a-z]+$/i.test(method) && !/[:*]/.test(url.pathname + url.hostname)) {
    return quote(`${method} ${base}${query}`)
  }
  return `{ method: ${quote(method)}, url: ${quote(base + query)}${query === url.search ? '' : ', query: {}'} }`
}

/** The message for a call that `allowNetwork` keeps off the network. */
export function blockedMessage(call: Call, allowNetwork: unknown): string {
  const hops = [...call.redirectedFrom, call]
  const redirected = hops.length > 1 ? `, to which ${String(hops[0])} was redirected,` : ''
  const rule = hops.findLast((hop) => hop.passedBy)?.passedBy
  const explanation =
    `${String(call)}${redirected} was about to reach the network, and allowNetwork ` +
    `${allowNetwork ? 'does not list it' : 'is false'}. It was let through by ` +
    `${rule ? nameRule(rule) : 'your own implementation of isMocking'}. Mock it, or add it to allowNetwork.`
  return [explanation, ...nockHint([call])].join('\n')
}

/** The message for a call that would send a replayed REDACTED to a real server. */
export function placeholderMessage(call: Call): string {
  return (
    `${showCall(call)} was not sent, because it contains REDACTED, which a replayed reply had in place of a secret.\n\n` +
    "To record this test again from its first call, login included, run it with FETCH_MOCK_RECORD=all, or give replay() { record: 'all' }."
  )
}
