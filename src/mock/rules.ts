// `isMocking`, the second mock function, and the methods that set its rule.
import { show } from '../platform/show'
import { matches, parseMatcher } from '../routing/matcher'
import { setReply } from './replyMethods'
import type { When } from './spy'
import type { Method } from './state'

export const alwaysMock = (): boolean => true

export const mockAll =
  (when: When): Method =>
  (state, origin, [reply, init]) => {
    setReply(state, origin, when, [reply, init])
    state.rules.set(alwaysMock, when)
  }

export const passAll =
  (when: When): Method =>
  ({ rules }, origin) =>
    rules.set(() => {
      if (rules.asked) rules.asked.passedBy = origin
      return false
    }, when)

/** Mocks the calls that match, or all but those. */
export const mockWhere =
  (mocked: 'matches' | 'others', when: When): Method =>
  (state, origin, [given, reply, init]) => {
    const matcher = parseMatcher(given, origin)
    if (matcher.checkBody) {
      throw new TypeError(
        'isMocking is synchronous, so it cannot match on json, text, form or an operation. ' +
          `Use fetchMock.route(matcher, reply), which can. Received: ${show(given)}`,
      )
    }
    origin.matcher = given
    setReply(state, origin, when, [reply, init])
    state.rules.set((...args) => {
      const call = state.rules.callFor(args, state.classes)
      const mocks = matches(matcher, call) === (mocked === 'matches')
      if (!mocks) call.passedBy = origin
      return mocks
    }, when)
  }
