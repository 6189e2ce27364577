import type { Call } from '../http/call'
import type { Hiding } from '../platform/secrets'
import { clip, clipBytes } from '../platform/show'
import type { Miss } from '../routing/check'
import type { Route } from '../routing/routes'
import { bodyDiff, describeRequest, type Diff } from './body'
import { maskingFor } from './masking'
import { describeMisses, patternHint } from './misses'
import { nearestFirst } from './nearest'
import { count, indent, MOST_CALLS, showCall, showMatcher, type Paint } from './text'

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

export interface Compared {
  call: Call
  /** Its place among all calls, from 1. */
  number: number
  misses: readonly Miss[]
}

export interface Findings {
  name: string
  /** What was asked for, such as "2 calls". */
  wanted: string
  matcher: unknown
  calls: Call[]
  invalid: Error[]
  /** The calls that the assertion is about. */
  compared: Compared[]
  /** False when no near miss could be the cause, as when too many calls matched. */
  lacksMatch: boolean
}

export function callsMessage(context: MatcherContext, findings: Findings): string {
  const { name, wanted, matcher, calls, invalid, compared, lacksMatch } = findings
  const { isNot, utils } = context
  const paint: Paint = {
    expected: (text) => utils.EXPECTED_COLOR(text),
    received: (text) => utils.RECEIVED_COLOR(text),
  }
  const hiding = maskingFor(matcher)
  const matched = compared.filter(({ misses }) => !misses.length)
  const missed = compared.filter(({ misses }) => misses.length)
  // Of calls that are as near as each other, the latest is the likeliest to be meant.
  const focus = isNot ? matched[0] : lacksMatch ? nearestFirst(missed.reverse())[0] : undefined
  const criteria =
    matcher === undefined ? '' : ` matching ${paint.expected(showMatcher(matcher, 300))}`

  const sections = [
    [header(context, name, matcher === undefined ? '' : 'matcher')],
    [
      `Expected: ${isNot ? 'not ' : ''}${wanted}${criteria}`,
      `Received: ${calls.length ? count(calls.length, 'call') : 'no calls'}` +
        (criteria && compared.length > 1 ? `, of which ${matched.length} matched` : ''),
    ],
    focus && [
      `${isNot ? 'Matched' : 'Nearest'}: call ${focus.number}, ${showCall(focus.call, hiding)}`,
      ...indent(
        isNot
          ? describeRequest(focus.call, matcher)
          : [
              ...describeMisses(focus.misses, matcher, paint),
              ...patternHint(matcher),
              ...bodyDiff(utils.diff, focus.call, focus.misses, matcher),
            ],
      ),
    ],
    calls.length ? listCalls(calls, hiding, focus?.number) : !isNot && !invalid.length && NO_CALLS,
    invalid.length > 0 && [
      `Refused before sending: ${count(invalid.length, 'call')}. The last one:`,
      ...indent([clip(String(invalid.at(-1)), 300)]),
    ],
  ]
  return clipBytes(sections.flatMap((lines) => (lines ? lines.join('\n') : [])).join('\n\n'))
}

const NO_CALLS = [
  'fetch was not called. If the code calls it later, await that code or fetchMock.flush() first.',
  'If it calls another fetch, see that enableMocks() runs before that code is imported.',
]

export function unusedMessage(context: MatcherContext, routes: Route[], queued: number): string {
  const unused = routes.slice(0, MOST_CALLS).map(({ matcher, placement, used, times }) => {
    const state = used ? `answered ${used} of its ${times} calls` : 'was never used'
    return `${placement === 'hold' ? 'hold' : 'route'} ${showMatcher(matcher.given)} ${state}`
  })
  if (routes.length > unused.length) {
    unused.push(`and ${count(routes.length - unused.length, 'more route')}`)
  }
  if (queued) {
    unused.push(`${queued} queued ${queued === 1 ? 'reply was' : 'replies were'} never used`)
  }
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

/** The latest calls, or those around the one that the message is about. */
function listCalls(calls: Call[], hiding: Hiding, focus = calls.length): string[] {
  const start = Math.max(0, Math.min(focus - MOST_CALLS / 2, calls.length - MOST_CALLS))
  const shown = calls.slice(start, start + MOST_CALLS)
  const title =
    shown.length < calls.length ? `Calls (${shown.length} of ${calls.length}):` : 'Calls:'
  return [title, ...indent(shown.map((call, i) => `${start + i + 1}. ${showCall(call, hiding)}`))]
}
