// Explains what a test set up and no call used.
import type { Setup } from '../call/setup'
import type { Miss } from '../matching/compare'
import { wasNotRun } from '../matching/usersCode'
import { addToList } from '../platform/lists'
import { parsedMatcherOf } from '../routes/routes'
import { clip } from '../text/show'
import { isNearMiss, nearestFirst } from './misses'
import { reasonsFor, safeMisses } from './nearMisses'
import type { Findings, LoggedCall } from './testLog'
import { at, atMost, lineFor, listNames, MAX_NAMES, nameSetup, placeOf, showCall } from './text'

/**
 * Returns one line for each line of the test, or for each method where the line is not known. Under
 * a route, it shows the nearest call.
 */
export function describeUnused(findings: Findings): string[] {
  const { setups, mentioned, test } = findings
  const isMentioned = new Set([...mentioned.values()].flat())
  const groups = new Map<string, Setup[]>()
  for (const setup of setups) {
    if (!setup.unused) continue
    const nearest = isMentioned.has(setup) && nearestCall(setup, findings)?.logged
    const isExplained = nearest && mentioned.get(nearest)?.includes(setup)
    if (!isExplained) addToList(groups, placeOf(setup) ?? setup.method.name, setup)
  }
  const lines = [...groups.values()].map((group) => {
    const names = [...new Set(group.map(nameSetup))]
    const replies = group.reduce((sum, { unused }) => sum + unused, 0)
    const state = group[0]!.method.name === 'waitForCall' ? 'Still waiting' : 'Not used'
    return [
      `${state}: ${listNames(names)}${at(group[0], test)}${replies > 1 ? ` (${replies} replies)` : ''}`,
      ...group
        .slice(0, MAX_NAMES)
        .flatMap((setup) => describeNearest(setup, findings, names.length > 1)),
    ].join('\n')
  })
  return atMost(lines)
}

interface Nearest {
  logged: Findings['calls'][number]
  misses: readonly Miss[]
}

function nearestCall(setup: Setup, { calls }: Findings): Nearest | undefined {
  const matcher = parsedMatcherOf(setup)
  if (!matcher) return undefined
  const others = calls.filter(({ call }) => call.answeredBy?.setup !== setup)
  // Among equally near calls, the latest is most likely the intended one.
  const compared = others
    .reverse()
    .map((logged) => ({ logged, misses: safeMisses(matcher, logged.call) }))
  return nearestFirst(compared)[0]
}

function describeNearest(setup: Setup, findings: Findings, needsName: boolean): string[] {
  const nearest = nearestCall(setup, findings)
  // A route that has answered some calls works, so only a close miss is worth showing.
  if (!nearest || (setup.used && !isNearMiss(nearest.misses))) return []
  const reasons = reasonsFor(setup, nearest.logged, nearest.misses).join('; ')
  const title = needsName ? `nearest call to ${nameSetup(setup)}` : 'nearest call'
  return [`  ${title}, ${showCall(nearest.logged.call)}: ${clip(reasons, 400)}`]
}

/**
 * Lists the calls that match this test's unused routes, but were made in another test's context.
 */
export function callsInOtherTests({ setups, othersCalls }: Findings): string[] {
  if (!othersCalls.length) return []
  const unusedRoutes = setups.filter((setup) => setup.unused > 0 && parsedMatcherOf(setup))
  const lines = unusedRoutes.flatMap((setup) =>
    othersCalls
      .filter(({ call }) => safeMisses(parsedMatcherOf(setup)!, call).every(wasNotRun))
      .map(({ call, test }) => {
        const testName = JSON.stringify(test.name.slice(0, 100))
        return `  ${showCall(call)} went to ${testName}, and matches ${nameSetup(setup)}${at(setup)}`
      }),
  )
  const cause =
    'Calls in other tests match routes that this test did not use. A queue that tests share, such as p-limit or DataLoader, can cause that:'
  return lines.length ? atMost([cause, ...new Set(lines)]) : []
}

/** Names the unused routes that match a call but are always shadowed by an earlier route. */
export function shadowed({ call, routes }: LoggedCall): string[] {
  const winner = routes.all.find((route) => route === call.answeredBy)
  if (winner?.setup.times !== Infinity || winner.placement !== 'last') return []
  return routes.all
    .filter(
      ({ setup: { used }, order, matcher }) =>
        !used && order > winner.order && !safeMisses(matcher, call).length,
    )
    .map(({ setup }) =>
      lineFor(
        setup,
        `${nameSetup(setup)} is shadowed by ${nameSetup(winner.setup)}${at(winner.setup)}. Add it first, or with override: true.`,
      ),
    )
}
