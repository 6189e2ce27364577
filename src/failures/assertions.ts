import { decodeText, parseJson } from '../body/decode'
import type { Call } from '../call/call'
import { joinHeaders } from '../call/headers'
import { accepts, areBothRecords, asSent, type Miss } from '../matching/compare'
import { Buffer } from '../platform/host'
import { isRecord, ownValue } from '../platform/objects'
import type { Route } from '../routes/routes'
import { redactText, type Redactor } from '../text/secrets'
import { clip, clipBytes, show } from '../text/show'
import { masked, maskingFor, MAX_SHOWN_DEPTH } from './masking'
import { describeMisses, isAboutJson, nearestFirst, patternHint } from './misses'
import { count, indent, MAX_CALLS, NO_MASKING, showCall, showMatcher, type Paint } from './text'

/** The part of a Jest matcher's `this` that messages use. */
export interface MatcherContext {
  isNot?: boolean
  utils: {
    matcherHint(name: string, received?: string, expected?: string, options?: object): string
    diff: Diff
    EXPECTED_COLOR(text: string): string
    RECEIVED_COLOR(text: string): string
  }
}

interface Compared {
  call: Call
  /** The call's position among all calls, from 1. */
  number: number
  misses: readonly Miss[]
}

interface Findings {
  name: string
  /** What the assertion expects, such as "2 calls". */
  wanted: string
  matcher: unknown
  calls: Call[]
  invalid: Error[]
  /** The calls that the assertion is about. */
  compared: Compared[]
  /** False when no near miss could be the cause, as when too many calls matched. */
  lacksMatch: boolean
}

/** Builds the message of a failed `toHaveFetched` or one of its relatives. */
export function callsMessage(context: MatcherContext, findings: Findings): string {
  const { name, wanted, matcher, calls, invalid, compared, lacksMatch } = findings
  const { isNot, utils } = context
  const paint: Paint = {
    expected: (text) => utils.EXPECTED_COLOR(text),
    received: (text) => utils.RECEIVED_COLOR(text),
  }
  const redactor = maskingFor(matcher)
  const matched = compared.filter(({ misses }) => !misses.length)
  const missed = compared.filter(({ misses }) => misses.length)
  // Among equally near calls, the latest is most likely the intended one.
  const nearest = !isNot && lacksMatch ? nearestFirst(missed.reverse())[0] : undefined
  const focus = isNot ? matched[0] : nearest
  const criteria =
    matcher === undefined
      ? ''
      : ` matching ${paint.expected(showMatcher(matcher, 300, NO_MASKING))}`

  const sections = [
    [header(context, name, matcher === undefined ? '' : 'matcher')],
    [
      `Expected: ${isNot ? 'not ' : ''}${wanted}${criteria}`,
      `Received: ${calls.length ? count(calls.length, 'call') : 'no calls'}` +
        (criteria && compared.length > 1 ? `, of which ${matched.length} matched` : ''),
    ],
    focus && [
      `${isNot ? 'Matched' : 'Nearest'}: call ${focus.number}, ${showCall(focus.call, redactor)}`,
      ...indent(
        isNot
          ? describeRequest(focus.call, redactor)
          : [
              ...describeMisses(focus.misses, matcher, paint, redactor),
              ...patternHint(matcher),
              ...bodyDiff(utils.diff, focus.call, focus.misses, matcher, redactor),
            ],
      ),
    ],
    calls.length
      ? listCalls(calls, redactor, focus?.number)
      : !isNot && !invalid.length && NO_CALLS,
    invalid.length > 0 && [
      `Refused before sending: ${count(invalid.length, 'call')}. The last one:`,
      ...indent([clip(String(invalid.at(-1)), 300)]),
    ],
  ]
  return clipBytes(sections.flatMap((lines) => (lines ? lines.join('\n') : [])).join('\n\n'))
}

const NO_CALLS = [
  'fetch was not called. If the code calls it later, await that code or fetchMock.flush() first.',
  'For a debounced call, which flush() does not wait for, await fetchMock.waitForCall().',
  'If it calls another fetch, make sure that enableMocks() runs before that code is imported.',
]

/** Returns a line for each route and hold that could answer more calls, and one for the queue. */
export function listUnused(routes: Route[], queued: number, most = Infinity): string[] {
  const left = routes.filter(({ setup }) => setup.unused)
  const unused = left.slice(0, most).map(({ matcher, setup: { method, used, times } }) => {
    const state = used ? `answered ${used} of its ${times} calls` : 'was never used'
    return `${method.routeKind} ${showMatcher(matcher.given)} ${state}`
  })
  if (left.length > most) unused.push(`and ${count(left.length - most, 'more route')}`)
  if (queued) {
    unused.push(`${queued} queued ${queued === 1 ? 'reply was' : 'replies were'} never used`)
  }
  return unused
}

/** Builds the message for a `removeRoute` that found nothing to remove. */
export function noSuchRoute(given: unknown, routes: Route[]): string {
  const others = routes.filter(({ placement }) => placement !== 'hold').slice(0, MAX_CALLS)
  const list = others.map(({ matcher }) => showMatcher(matcher.given)).join(', ')
  return `No route was given the matcher ${show(given)}. ${list ? `Give one of ${list}.` : 'There are no routes, apart from any default ones.'}`
}

export function unusedMessage(context: MatcherContext, unused: string[]): string {
  const body = context.isNot
    ? ['Expected a mock to be left over, but all were used.']
    : ['Left over:', ...indent(unused)]
  return clipBytes([header(context, 'toHaveUsedAllMocks', ''), '', ...body].join('\n'))
}

function header({ isNot, utils }: MatcherContext, name: string, argument: string): string {
  const number = /Times|Nth/.test(name) ? 'n' : ''
  return utils.matcherHint(name, 'fetchMock', [number, argument].filter(Boolean).join(', '), {
    isNot,
  })
}

/** Returns the latest calls, or those around the call that the message is about. */
function listCalls(calls: Call[], redactor: Redactor, focus = calls.length): string[] {
  const start = Math.max(0, Math.min(focus - MAX_CALLS / 2, calls.length - MAX_CALLS))
  const shown = calls.slice(start, start + MAX_CALLS)
  const title =
    shown.length < calls.length ? `Calls (${shown.length} of ${calls.length}):` : 'Calls:'
  return [title, ...indent(shown.map((call, i) => `${start + i + 1}. ${showCall(call, redactor)}`))]
}

// The functions below show a call's headers and body in a failed assertion.

// Together with the quoted values, a message shows at most 2 KB of a body.
const BODY_BYTES = 1400
const MAX_HEADERS = 15
// The time of a diff grows with the size multiplied by the number of differences.
const MAX_DIFFERENCES = 200

type Diff = (expected: unknown, received: unknown, options?: object) => string | null | undefined

function describeRequest(call: Call, redactor: Redactor): string[] {
  const headers = Object.entries(masked(joinHeaders(call.headers), redactor) as object)
  const bytes = call.decodedBody() ?? Buffer.from('(not read to its end)')
  const body = redactText(decodeText(bytes.subarray(0, 10 * BODY_BYTES)), redactor)
  return [
    ...headers.slice(0, MAX_HEADERS).map(([name, value]) => clip(`${name}: ${String(value)}`, 200)),
    ...(body ? ['', clipBytes(body, BODY_BYTES)] : []),
  ]
}

function bodyDiff(
  diff: Diff,
  call: Call,
  misses: readonly Miss[],
  matcher: unknown,
  redactor: Redactor,
): string[] {
  if (!isRecord(matcher) || misses.length > MAX_DIFFERENCES) return []
  const text = decodeText(call.decodedBody() ?? Buffer.alloc(0))
  let sides: unknown[] = []
  if (misses.some(isAboutJson)) {
    const json = parseJson(text)
    sides = [withoutPassedMatchers(matcher.json, json, 0), json]
  } else if (typeof matcher.text === 'string' && misses.some(({ field }) => field === 'text')) {
    sides = [matcher.text, text].map((side) => side.slice(0, 20 * BODY_BYTES))
  }
  const [expected, received] = sides.map((side) => masked(side, redactor))
  const lines =
    expected === received ? '' : diff(expected, received, { expand: false, contextLines: 3 })
  return lines && !lines.includes('no visual difference') ? ['', clipBytes(lines, BODY_BYTES)] : []
}

/**
 * Returns the expected JSON with each matcher that passed replaced by its value, to keep it out of
 * the diff.
 */
function withoutPassedMatchers(given: unknown, received: unknown, depth: number): unknown {
  const expected = asSent(given)
  if (depth >= MAX_SHOWN_DEPTH) return expected
  if (Array.isArray(expected) && Array.isArray(received)) {
    return expected.map((item, index) => withoutPassedMatchers(item, received[index], depth + 1))
  }
  if (!areBothRecords(expected, received)) return accepts(expected, received) ? received : expected
  const entries = Object.entries(expected as object)
    .map(([key, item]) => [key, withoutPassedMatchers(item, ownValue(received, key), depth + 1)])
    .filter(([, item]) => item !== undefined)
  return Object.fromEntries(entries)
}
