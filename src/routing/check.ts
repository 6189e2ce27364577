import type { Call } from '../http/call'

/** One way in which a call differs from what a matcher asks for. */
export interface Miss {
  /** Such as `method`, `query "page"` or `json.user.name`. */
  field: string
  /** The last key in `field`, if it has one. */
  name?: string
  expected?: unknown
  received?: unknown
  /** Said in place of the two values. */
  reason?: string
}

/** A check passes by returning no misses. Routing counts them, and messages print them. */
export type Check = (call: Call) => readonly Miss[]

export const PASS: readonly Miss[] = []
export const NOT_ALL_HERE: readonly Miss[] = [
  { field: 'body', reason: 'has not been read to its end' },
]

export function missUnless(passed: boolean, miss: () => Miss): readonly Miss[] {
  return passed ? PASS : [miss()]
}

/**
 * Lets a route be looked up instead of tried. A call can match only if `keyOf` gives `key`.
 * Matchers of one `shape` have the same `keyOf`.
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
