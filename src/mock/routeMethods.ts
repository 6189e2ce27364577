import type { Origin } from '../http/origin'
import { parseReply } from '../http/reply'
import { serve } from '../http/serve'
import { badValue } from '../platform/errors'
import type { Fields } from '../platform/objects'
import { createHold } from '../routing/hold'
import { parseMatcher, parseOptionalMatcher } from '../routing/matcher'
import type { Hold } from '../types'
import type { Method } from './state'

export const addRoute =
  (fixedTimes?: number): Method =>
  ({ routes }, origin, [given, body = '', init]) => {
    const matcher = parseMatcher(given, origin)
    // Without a reply, a route gives the same empty text as the default.
    const reply = parseReply(body, init, origin, ['times', 'override'])
    const { times = Infinity, override = false } = (init ?? {}) as Fields
    const count = parseTimes(times, origin)
    if (typeof override !== 'boolean') {
      origin.tolerate(badValue('override', 'true or false', override))
    }
    const placement = override === true ? 'override' : 'last'
    routes.add(origin, matcher, (serving) => serve(reply, serving), placement, fixedTimes ?? count)
  }

function parseTimes(times: unknown, origin: Origin): number {
  const isCount = typeof times === 'number' && times >= 1 && Math.floor(times) === times
  if (isCount) return times
  origin.tolerate(badValue('times', 'a whole number from 1 up', times))
  return Infinity
}

export const addHold: Method<Hold> = ({ routes, history }, origin, [given]) => {
  origin.isNewMethod = true
  const matcher = parseOptionalMatcher(given)
  const { hold, respond } = createHold(origin, () => history.noteHold())
  routes.add(origin, matcher, respond, 'hold', 1)
  return hold
}

export const addDefaultRoute: Method = ({ defaults }, origin, [given, body = '', init]) => {
  origin.isNewMethod = true
  const matcher = parseMatcher(given)
  const reply = parseReply(body, init, origin)
  defaults.add(origin, matcher, (serving) => serve(reply, serving), 'default', Infinity)
}
