// A matcher may contain user functions, which may assert, count or read an endless body. So a
// message never runs them again, and reports what they returned during the call.
import type { Call } from '../call/call'
import { isBlob } from '../platform/blobs'
import { hasMethod, isIterable, isObject, isRecord, tagOf, type Fields } from '../platform/objects'
import { isAsymmetric, withFunctionAsMatcher, type Check, type Miss } from './compare'

const NOT_RUN = 'was not run'

// Jest and Vitest use the same class names for their built-in matchers.
const RUNNERS_MATCHER =
  /^_?(Any|Anything|ArrayOf|CloseTo|(Array|Object|String)Containing|StringMatching)$/

/** The value of a matcher's field, and the user's code that a comparison with it would run. */
export interface ExpectedValue {
  /** The value to compare with. */
  value: unknown
  functions: unknown[]
  /** True if there is a function, a custom matcher or an object with a `toJSON`. */
  runsUsersCode: boolean
}

/** Searches a field's value for the user's code. Call it once, when the matcher is parsed. */
export function inspectExpected(given: unknown): ExpectedValue {
  const functions: unknown[] = []
  let runsUsersCode = false
  let hasRunnerMatcher = false
  // A loop over a Set also visits the items that are added during the loop, and each only once.
  const objects = new Set<Fields>()
  const visit = (value: unknown): void => {
    if (typeof value === 'function') functions.push(value)
    else if (isObject(value)) objects.add(value)
  }
  visit(given)
  for (const object of objects) {
    const children = childrenOf(object)
    if (children) children.forEach(visit)
    else runsUsersCode = true
    hasRunnerMatcher ||= isAsymmetric(object)
  }
  const needsCopy = hasRunnerMatcher && functions.length > 0
  return {
    value: needsCopy ? withFunctionsAsMatchers(given) : withFunctionAsMatcher(given),
    functions,
    runsUsersCode: runsUsersCode || functions.length > 0,
  }
}

/** Returns the values inside an object, or `undefined` if comparing it runs the user's code. */
function childrenOf(object: Fields): unknown[] | undefined {
  if (Array.isArray(object)) return object
  if (isAsymmetric(object)) {
    if (!RUNNERS_MATCHER.test(object.constructor?.name)) return undefined
    // The sample of `expect.any()` is a class, which is not called.
    return Object.hasOwn(object, 'sample') && !isAnyMatcher(object) ? [object.sample] : []
  }
  if (hasMethod(object, 'toJSON')) return ['Date', 'URL'].includes(tagOf(object)) ? [] : undefined
  if (ArrayBuffer.isView(object) || isBlob(object)) return []
  return isIterable(object) ? [...object] : Object.values(object)
}

function isAnyMatcher(matcher: object): boolean {
  return matcher.constructor.name.endsWith('Any')
}

/**
 * Returns a copy in which each function is an asymmetric matcher. Without that,
 * `expect.objectContaining()` and its relatives would compare the function instead of calling it.
 */
function withFunctionsAsMatchers(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withFunctionsAsMatchers)
  if (!isRecord(value) || isIterable(value)) return withFunctionAsMatcher(value)
  if (!childrenOf(value)?.length) return value
  const changed = isAsymmetric(value) ? [['sample', value.sample] as const] : Object.entries(value)
  const fields = changed.map(([key, item]) => [key, withFunctionsAsMatchers(item)] as const)
  const copy = { ...value, ...Object.fromEntries(fields) }
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(value) as object | null)
}

/** Caches the results of a check that runs user code, so that messages can reuse them. */
export function cachedForMessages(field: string, check: Check): Check {
  const verdicts = new WeakMap<Call, readonly Miss[]>()
  return (call, isForMessage) => {
    if (isForMessage) return verdicts.get(call) ?? [{ field, reason: NOT_RUN }]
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

export function wasNotRun({ reason }: Miss): boolean {
  return reason === NOT_RUN
}
