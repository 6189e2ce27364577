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
  ({ routes }, origin, [given, body, init]) => {
    const matcher = parseMatcher(given)
    // Without a reply, a route gives the same empty text as the default.
    const reply = parseReply(body === undefined ? '' : body, init)
    const { times = Infinity, override = false } = (init ?? {}) as Fields
    if (times !== Infinity && !(Number.isInteger(times) && (times as number) >= 1)) {
      throw badValue('times', 'a whole number from 1 up', times)
    }
    if (typeof override !== 'boolean') throw badValue('override', 'true or false', override)
    routes.add({
      origin,
      matcher,
      respond: (serving) => serve(reply, { ...serving, params: matcher.params?.(serving.call) }),
      times: fixedTimes ?? (times as number),
      placement: override ? 'override' : 'last',
    })
  }

export const addHold: Method<Hold> = ({ routes, history }, origin, [given]) => {
  const matcher = parseOptionalMatcher(given)
  const { hold, respond } = createHold(() => history.noteHold())
  routes.add({
    origin,
    matcher,
    respond: (serving) => respond({ ...serving, params: matcher.params?.(serving.call) }),
    times: 1,
    placement: 'hold',
  })
  return hold
}
