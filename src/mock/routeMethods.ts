import { parseReply } from '../http/reply'
import { serve } from '../http/serve'
import { badValue } from '../platform/errors'
import type { Fields } from '../platform/objects'
import { createHold } from '../routing/hold'
import { parseMatcher, parseOptionalMatcher } from '../routing/matcher'
import type { Hold } from '../types'
import type { State } from './state'

export function addRoute(
  { routes }: State,
  [given, body, init]: unknown[],
  fixedTimes?: number,
): void {
  const matcher = parseMatcher(given)
  // Without a reply, a route gives the same empty text as the default.
  const reply = parseReply(body === undefined ? '' : body, init)
  const { times = Infinity, override = false } = (init ?? {}) as Fields
  if (times !== Infinity && !(Number.isInteger(times) && (times as number) >= 1)) {
    throw badValue('times', 'a whole number from 1 up', times)
  }
  if (typeof override !== 'boolean') throw badValue('override', 'true or false', override)
  const placement = override ? 'override' : 'last'
  routes.add(
    matcher,
    (serving) => serve(reply, serving),
    fixedTimes ?? (times as number),
    placement,
  )
}

export function addHold({ routes, history }: State, given: unknown): Hold {
  const matcher = parseOptionalMatcher(given)
  const { hold, respond } = createHold(() => history.noteHold())
  routes.add(matcher, respond, 1, 'hold')
  return hold
}
