// The matchers on `expect(fetchMock)`.
import type { Call } from '../call/call'
import {
  callsMessage,
  listUnused,
  unusedMessage,
  type MatcherContext,
} from '../failures/assertions'
import { patternHint } from '../failures/misses'
import { MAX_CALLS } from '../failures/text'
import { isUndecided } from '../matching/compare'
import {
  cannotCheck,
  matches,
  missesOf,
  parseMatcher,
  parseOptionalMatcher,
  withMoreFields,
  type Matcher,
} from '../matching/matcher'
import { isRecord } from '../platform/objects'
import type { Route } from '../routes/routes'
import type { Expect } from '../runners/runner'
import { badValue, withMethodName } from '../text/errors'
import type { FetchMockMatchers } from '../types/matchers'

/** What a mock exposes to the matchers, under a key that every copy of the library knows. */
export const INSPECT = Symbol.for('jest-fetch-mock.inspect')

export interface Inspection {
  calls: Call[]
  /** The error of each call that was rejected before it became a request. */
  invalid: Error[]
  routes: Route[]
  queued: number
}

interface Result {
  pass: boolean
  message: () => string
}

interface Question {
  wanted: string
  matcher: Matcher
  /** Only the call at this position counts. The first is 1, and the last is -1. */
  place?: number
  /** Exactly this many calls must match. Without it, at least one must. */
  times?: number
}

function inspect(mock: unknown): Inspection {
  const read = (mock as { [INSPECT]?: () => Inspection } | undefined)?.[INSPECT]
  if (!read) throw badValue('The value given to expect()', 'fetchMock', mock)
  return read()
}

function wholeNumber(n: unknown, least: number): number {
  if (Number.isInteger(n) && (n as number) >= least) return n as number
  throw badValue('n', `a whole number from ${least} up`, n)
}

const questions: Record<
  Exclude<keyof FetchMockMatchers<void>, 'toHaveUsedAllMocks'>,
  (...args: unknown[]) => Question
> = {
  toHaveFetched: (matcher, ...more) => ({
    wanted: 'a call',
    matcher: withMoreFields(parseOptionalMatcher(matcher), more),
  }),
  toHaveFetchedTimes: (n, matcher, ...more) => ({
    times: wholeNumber(n, 0),
    wanted: n === 1 ? '1 call' : `${String(n)} calls`,
    matcher: withMoreFields(parseOptionalMatcher(matcher), more),
  }),
  toHaveLastFetched: (matcher, ...more) => ({
    place: -1,
    wanted: 'the last call',
    matcher: withMoreFields(parseMatcher(matcher), more),
  }),
  toHaveNthFetched: (n, matcher, ...more) => ({
    place: wholeNumber(n, 1),
    wanted: `call ${String(n)}`,
    matcher: withMoreFields(parseMatcher(matcher), more),
  }),
}

function assertCalls(
  context: MatcherContext,
  name: string,
  { calls, invalid }: Inspection,
  question: Question,
): Result {
  const { wanted, matcher, place, times } = question
  const only = place === -1 ? calls.length : place
  const compared = calls.flatMap((call, index) =>
    only && only !== index + 1 ? [] : { call, number: index + 1, misses: missesOf(matcher, call) },
  )
  const matched = compared.filter(({ misses }) => !misses.length).length
  const undecided = compared.filter(({ misses }) => isUndecided(misses))
  const isDecided =
    times === undefined ? matched > 0 : matched > times || matched + undecided.length < times
  if (undecided[0] && !isDecided) throw cannotCheck(undecided[0].call)
  if (!matched && (context.isNot ? times === undefined : times === 0)) {
    refuseMissingMethod(matcher, compared)
  }
  const findings = {
    name,
    wanted,
    matcher: matcher.given,
    calls,
    invalid,
    compared,
    lacksMatch: matched < (times ?? 1),
  }
  return {
    pass: times === undefined ? matched > 0 : matched === times,
    message: () => callsMessage(context, findings),
  }
}

/** Without a method, '/users/:id' is a plain URL, so asserting its absence would prove nothing. */
function refuseMissingMethod({ given }: Matcher, compared: { call: Call }[]): void {
  const [hint] = patternHint(given)
  if (!hint) return
  const meant = parseMatcher(
    isRecord(given) ? { ...given, url: `* ${String(given.url)}` } : `* ${String(given)}`,
  )
  if (compared.some(({ call }) => matches(meant, call))) throw new TypeError(hint)
}

type JestMatcher = (this: MatcherContext, mock: unknown, ...args: unknown[]) => Result

const jestMatchers: Record<string, JestMatcher> = {
  toHaveUsedAllMocks(mock) {
    const { routes, queued } = withMethodName('toHaveUsedAllMocks', () => inspect(mock))
    const unused = listUnused(routes, queued, MAX_CALLS)
    return { pass: !unused.length, message: () => unusedMessage(this, unused) }
  },
}

for (const [name, ask] of Object.entries(questions)) {
  jestMatchers[name] = function (mock, ...args) {
    return withMethodName(name, () => assertCalls(this, name, inspect(mock), ask(...args)))
  }
}

/** Adds the matchers to an `expect`, except for any name that the user has taken. */
export function registerMatchers(expect: Expect | undefined): void {
  if (typeof expect?.extend !== 'function') return
  // `expect.extend` also puts each matcher on `expect` itself.
  const free = Object.entries(jestMatchers).filter(([name]) => !(name in expect))
  if (free.length) expect.extend(Object.fromEntries(free))
}
