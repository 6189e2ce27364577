// Explains why the routes did not answer a call.
import type { Call } from '../call/call'
import type { Setup } from '../call/setup'
import type { Miss } from '../matching/compare'
import { missesOf, type Matcher } from '../matching/matcher'
import { wasNotRun } from '../matching/usersCode'
import type { Test } from '../runners/runner'
import { describeMisses, isNearMiss, joinedPatternHint, nearestFirst, patternHint } from './misses'
import type { LoggedCall } from './testLog'
import { at, count, indent, nameSetup } from './text'

export interface NearMiss {
  setup: Setup
  /** Such as `route 'GET /users' at users.test.js:11`. */
  title: string
  reasons: string[]
  /** True if this is probably the intended route. */
  isClose: boolean
  /** True if the route differs only in a detail, such as a header or the body. */
  hasSameAddress?: boolean
}

const ADDRESS_FIELDS = ['method', 'url', 'origin', 'path', 'operation', 'function']

/** A message must not fail because a matcher is invalid. */
export function safeMisses(matcher: Matcher, call: Call): readonly Miss[] {
  try {
    return missesOf(matcher, call, true)
  } catch (error) {
    return [{ field: 'matcher', reason: `threw ${String(error).slice(0, 200)}` }]
  }
}

/** Returns at most `most` routes that came closest to answering the call, each with its reasons. */
export function nearMisses(logged: LoggedCall, most: number, test?: Test): NearMiss[] {
  const { call, routes } = logged
  const all = [...routes.all, ...routes.fallbacks].filter((route) => route !== call.answeredBy)
  const compared = all.map((route) => ({ route, misses: safeMisses(route.matcher, call) }))
  return nearestFirst(compared)
    .slice(0, most)
    .map(({ route, misses }) => ({
      setup: route.setup,
      title: nameSetup(route.setup) + at(route.setup, test),
      reasons: reasonsFor(route.setup, logged, misses),
      isClose: isNearMiss(misses) && (misses.length > 0 || route.placement !== 'default'),
      hasSameAddress: !misses.some(({ field }) => ADDRESS_FIELDS.includes(field)),
    }))
}

/** Says why the route, hold or wait of this setup did not take the call. */
export function reasonsFor(setup: Setup, logged: LoggedCall, misses: readonly Miss[]): string[] {
  if (misses.every(wasNotRun)) return [explainSkippedRoute(setup, logged, misses[0])]
  const differences = misses.filter((miss) => !wasNotRun(miss))
  return [
    ...describeMisses(differences, setup.matcher),
    ...patternHint(setup.matcher),
    ...setup.mistakes.flatMap(({ kind, detail }) =>
      kind === 'methodAsUrl' ? joinedPatternHint(detail) : [],
    ),
  ]
}

/** Returns the latest route that would have matched if a reset had not removed it. */
export function removedMatch({ call, routes }: LoggedCall, test?: Test): NearMiss[] {
  const removed =
    routes.removed.findLast(({ matcher }) => !safeMisses(matcher, call).length) ??
    routes.removed.findLast(({ matcher }) => safeMisses(matcher, call).every(wasNotRun))
  if (!removed) return []
  const { matcher, setup, by } = removed
  const [skipped] = safeMisses(matcher, call)
  const start = skipped ? `${skipped.field} was not run, because` : 'would have matched, but'
  const reason = `${start} ${by.method.name}()${at(by)} removed it`
  // A reset is meant to remove an earlier test's routes, so those are seldom the cause.
  const isClose = !setup.test || setup.test === test
  return [{ setup, title: nameSetup(setup) + at(setup, test), reasons: [reason], isClose }]
}

/** Describes a route that has no known difference from the call. */
function explainSkippedRoute(setup: Setup, { call, routes }: LoggedCall, skipped?: Miss): string {
  const { used, times } = setup
  const start = skipped ? `${skipped.field} was not run, because it` : 'matches, but'
  const index = [...routes.all, ...routes.fallbacks].findIndex((route) => route.setup === setup)
  if (index < 0) return `${start} was separated from the call by a reset or a removal`
  if (index >= routes.count && index < routes.all.length) return `${start} was added after the call`
  return used < times
    ? `${start} was not reached${whoWentFirst(call)}`
    : `used up: it answered its ${count(times, 'call')}`
}

function whoWentFirst({ answeredBy, passedBy }: Call): string {
  const first = answeredBy?.setup ?? passedBy
  return first ? `: ${nameSetup(first)}${at(first)} takes precedence` : ''
}

/** Returns the section "Nearest routes" of an error message. */
export function listNearest(sent: LoggedCall): string[] {
  const near = [...nearMisses(sent, 3), ...removedMatch(sent)].flatMap(({ title, reasons }) => [
    title,
    ...indent(reasons),
  ])
  return near.length ? ['Nearest routes:', ...indent(near)] : []
}
