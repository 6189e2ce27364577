// A matcher may hold functions of the user's. They may assert, count or read an endless body, so
// a message never runs them again. It tells what they gave during the call.
import type { Call } from '../call/call'
import { isBlob } from '../platform/blobs'
import { hasMethod, isIterable, isObject, tagOf } from '../platform/objects'
import { isAsymmetric, type Check, type Miss } from './compare'

const NOT_ASKED = 'was not asked'

// Jest and Vitest name the classes of their own matchers alike.
const RUNNERS_MATCHER =
  /^_?(Any|Anything|ArrayOf|CloseTo|(Array|Object|String)Containing|StringMatching)$/

/** Lists what comparing with this value would run: functions, custom matchers and objects with a `toJSON`. */
export function usersCodeIn(given: unknown): unknown[] {
  const found = []
  // A Set's loop also visits what is added meanwhile, and nothing twice.
  const values = new Set([given])
  for (const value of values) {
    if (typeof value === 'function') found.push(value)
    if (!isObject(value) || ArrayBuffer.isView(value) || isBlob(value)) continue
    if (isAsymmetric(value)) {
      if (!RUNNERS_MATCHER.test(value.constructor?.name)) found.push(value)
      // The sample of `expect.any()` is a class, which is not called.
      else if (isObject(value.sample)) values.add(value.sample)
    } else if (hasMethod(value, 'toJSON')) {
      if (!/^(Date|URL)$/.test(tagOf(value))) found.push(value)
    } else for (const item of isIterable(value) ? value : Object.values(value)) values.add(item)
  }
  return found
}

/** Keeps the verdicts of a check that runs the user's code, and gives those to a message. */
export function remembered(field: string, check: Check): Check {
  const verdicts = new WeakMap<Call, readonly Miss[]>()
  return (call, isForMessage) => {
    if (isForMessage) return verdicts.get(call) ?? [{ field, reason: NOT_ASKED }]
    try {
      const misses = check(call)
      verdicts.set(call, misses)
      return misses
    } catch (error) {
      verdicts.set(call, [{ field: 'matcher', reason: `threw ${String(error).slice(0, 200)}` }])
      throw error
    }
  }
}

export function wasNotAsked({ reason }: Miss): boolean {
  return reason === NOT_ASKED
}
