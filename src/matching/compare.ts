// Compares what a matcher expects with what a call has, and reports the differences.
import type { Call } from '../call/call'
import { ignore, isThenable } from '../platform/async'
import { hasMethod, isRecord, ownValue } from '../platform/objects'
import { runner } from '../runners/current'
import { show } from '../text/show'

/** One way in which a call differs from what a matcher asks for. */
export interface Miss {
  /** Such as `method`, `query "page"` or `json.user.name`. */
  field: string
  /** The last key in `field`, if it has one. */
  name?: string
  expected?: unknown
  received?: unknown
  /** A message prints this in place of the two values. */
  reason?: string
}

/**
 * A check passes by returning no misses. Routing counts the misses, and messages print them. With
 * `isForMessage`, the check runs no user code.
 */
export type Check = (call: Call, isForMessage?: boolean) => readonly Miss[]

export const PASS: readonly Miss[] = []
export const BODY_INCOMPLETE: readonly Miss[] = [
  { field: 'body', reason: 'has not been read to its end' },
]

/** Whether a call would match except for a body that cannot be inspected. */
export function isUndecided(misses: readonly Miss[]): boolean {
  return misses.length > 0 && misses.every((miss) => BODY_INCOMPLETE.includes(miss))
}

/** Returns no misses if `passed`. The miss is built lazily, because a passing check needs none. */
export function missUnless(passed: boolean, miss: () => Miss): readonly Miss[] {
  return passed ? PASS : [miss()]
}

/**
 * Lets a route be looked up instead of tried. A call can match only if `keyOf` returns `key`.
 * Matchers with the same `shape` have the same `keyOf`.
 */
export interface Lookup {
  shape: string
  key: string
  keyOf: (call: Call) => string
}

export interface UrlMatcher {
  check: Check
  params?: (call: Call) => Record<string, string>
  lookup?: Lookup
}

/** An asymmetric matcher, such as `expect.any(String)`. */
export interface Asymmetric {
  asymmetricMatch(value: unknown): boolean
  sample?: unknown
  /** True for a matcher from `expect.not`. */
  inverse?: boolean
  getExpectedType?(): string
}

export function isAsymmetric(value: unknown): value is Asymmetric {
  return hasMethod(value, 'asymmetricMatch') || runner.adoptMatcher(value)
}

type ValueFunction = (value: unknown) => unknown

/** Creates the error for a function in a matcher's field that returns a promise. */
export function mustNotBeAsync(given: unknown): TypeError {
  return new TypeError(
    `A function in a field must return a boolean, and ${show(given)} returns a promise. It gets the value itself, so there is nothing to await.`,
  )
}

function ask(given: ValueFunction, received: unknown): boolean {
  let verdict
  try {
    verdict = given(received)
  } catch (error) {
    // Most functions assume that the value exists.
    if (received === undefined) return false
    throw error
  }
  if (!isThenable(verdict)) return !!verdict
  verdict.then(ignore, ignore)
  throw mustNotBeAsync(given)
}

/**
 * Wraps a function so that it works wherever an asymmetric matcher does.
 * Other values are returned unchanged.
 */
export function withFunctionAsMatcher(given: unknown): unknown {
  if (typeof given !== 'function') return given
  return {
    $$typeof: Symbol.for('jest.asymmetricMatcher'),
    asymmetricMatch: (received: unknown) => ask(given as ValueFunction, received),
    getExpectedType: () => 'string',
    toAsymmetricMatcher: () => show(given),
  }
}

/** Compares one value with a function, an asymmetric matcher or a plain value. */
export function accepts(expected: unknown, received: unknown): boolean {
  if (typeof expected === 'function') return ask(expected as ValueFunction, received)
  return isAsymmetric(expected) ? expected.asymmetricMatch(received) : Object.is(expected, received)
}

/**
 * False for a matcher such as `expect.objectContaining()`, whose result is meaningless for text.
 */
function canMatchText(matcher: Asymmetric): boolean {
  return ['string', 'any'].includes(matcher.getExpectedType?.() ?? 'any')
}

export function isTextMatcher(value: unknown): value is Asymmetric {
  return isAsymmetric(value) && canMatchText(value)
}

export function compare(field: string, expected: unknown, received: unknown): readonly Miss[] {
  return missUnless(accepts(expected, received), () => ({ field, expected, received }))
}

/** Returns a value, such as a Date, in the form in which it would be sent. */
export function asSent(value: unknown): unknown {
  const isConverted = hasMethod(value, 'toJSON') && !isAsymmetric(value)
  return isConverted ? (value as { toJSON(): unknown }).toJSON() : value
}

export function areBothRecords(expected: unknown, received: unknown): boolean {
  return isRecord(expected) && isRecord(received) && !isAsymmetric(expected)
}

// Matches a key that can follow a dot, such as "firstName".
const IDENTIFIER = /^[a-z_$][\w$]*$/i

/** Lists each place where two JSON values differ. It does not recurse, so that any depth works. */
export function compareJson(root: string, given: unknown, sent: unknown): readonly Miss[] {
  const misses: Miss[] = []
  const waiting: Miss[] = [{ field: root, expected: given, received: sent }]
  while (waiting.length) {
    const place = waiting.pop()!
    const { field, received } = place
    const expected = asSent(place.expected)
    const areArrays = Array.isArray(expected) && Array.isArray(received)
    if (!areArrays && !areBothRecords(expected, received)) {
      if (!accepts(expected, received)) misses.push({ ...place, expected })
      continue
    }
    const left = expected as object
    const right = received as object
    // A missing array item differs from `undefined`, but a missing key does not.
    const lacksItems =
      areArrays &&
      expected.length > received.length &&
      expected.slice(received.length).every((item) => accepts(item, undefined))
    if (lacksItems) {
      misses.push({
        field: `${field}.length`,
        expected: expected.length,
        received: received.length,
      })
    }
    for (const name of [...new Set([...Object.keys(left), ...Object.keys(right)])].reverse()) {
      const expectedItem = ownValue(left, name)
      const receivedItem = ownValue(right, name)
      if (Object.is(expectedItem, receivedItem)) continue
      const isPlain = IDENTIFIER.test(name)
      const step = isPlain ? `.${name}` : `[${areArrays ? name : JSON.stringify(name)}]`
      waiting.push({ field: field + step, name, expected: expectedItem, received: receivedItem })
    }
  }
  return misses
}
