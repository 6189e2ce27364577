// Explains what a test set up and no call used.
import type { Setup } from '../call/setup'
import { wasNotRun } from '../matching/usersCode'
import { addToList } from '../platform/lists'
import { parsedMatcherOf } from '../routes/routes'
import { safeMisses } from './nearMisses'
import type { Findings, LoggedCall } from './testLog'
import { at, atMost, lineFor, nameSetup, placeOf, showCall } from './text'

const MAX_NAMES = 3

/** Returns one line for each line of the test, or for each method where the line is not known. */
export function describeUnused({ setups, mentioned, test }: Findings): string[] {
  const groups = new Map<string, Setup[]>()
  for (const setup of setups) {
    const isNew = setup.unused > 0 && !mentioned.includes(setup)
    if (isNew) addToList(groups, placeOf(setup) ?? setup.method.name, setup)
  }
  const lines = [...groups.values()].map((group) => {
    const names = [...new Set(group.map(nameSetup))]
    const shown = names.slice(0, MAX_NAMES).join(', ') + (names.length > MAX_NAMES ? ', …' : '')
    const replies = group.reduce((sum, { unused }) => sum + unused, 0)
    const state = group[0]!.method.name === 'waitForCall' ? 'Still waiting' : 'Not used'
    return `${state}: ${shown}${at(group[0], test)}${replies > 1 ? ` (${replies} replies)` : ''}`
  })
  return atMost(lines)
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
