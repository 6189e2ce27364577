// `isMocking`, the second mock function.
import type { Call } from '../http/call'
import { show } from '../platform/show'
import { matches, parseMatcher } from '../routing/matcher'
import { callFor, withCurrent } from './receive'
import type { Implementation } from './spy'
import type { State } from './state'

const passedBy = new WeakMap<Call, () => string>()

export const alwaysMock: Implementation = () => true

export function isMocked(state: State, call: Call, insists?: boolean): boolean {
  const { rules } = state
  if (insists && !rules.queued) rules.set(alwaysMock, 'once')
  return !!withCurrent(state, call, () => rules.call(undefined, [call.input, call.init]))
}

/** Mocks every call or none. */
export function fixedRule(state: State, method: string, mocks: boolean): Implementation {
  if (mocks) return alwaysMock
  return () => {
    if (state.current) passedBy.set(state.current, () => `${method}()`)
    return false
  }
}

/** Mocks the calls that match, or all but those. */
export function matchingRule(
  state: State,
  method: string,
  mocksMatch: boolean,
  given: unknown,
): Implementation {
  const matcher = parseMatcher(given)
  if (matcher.checkBody) {
    throw new TypeError(
      'isMocking is synchronous, so it cannot match on json, text or form. ' +
        `Use fetchMock.route(matcher, reply), which can. Received: ${show(given)}`,
    )
  }
  return (...args) => {
    const call = callFor(state, args)
    const mocks = matches(matcher, call) === mocksMatch
    if (!mocks) passedBy.set(call, () => `${method}(${show(given)})`)
    return mocks
  }
}

export function ruleThatPassed(call: Call): string {
  return passedBy.get(call)?.() ?? 'your own implementation of isMocking'
}
