// Describes how a call differs from a matcher.
import type { Miss } from '../matching/compare'
import { isRecord } from '../platform/objects'
import { MASKING, redactText, redactUrl, showsAsBlank, type Redactor } from '../text/secrets'
import { clip, show } from '../text/show'
import { count, NO_PAINT, quote, showMatcher, type Paint } from './text'

const MAX_MISSES = 8
const MAX_JSON_MISSES = 5
const VALUE_LENGTH = 100

export function isAboutJson({ field }: Miss): boolean {
  return field.startsWith('json')
}

/** Returns a line for each difference, up to a limit, with secrets masked. */
export function describeMisses(
  misses: readonly Miss[],
  matcher?: unknown,
  paint = NO_PAINT,
  redactor = MASKING,
): string[] {
  const inJson = misses.filter(isAboutJson)
  const others = misses.filter((miss) => !isAboutJson(miss))
  const describe = (list: Miss[], most: number, where: string): string[] => [
    ...list.slice(0, most).map((miss) => describeMiss(miss, redactor, paint)),
    ...(list.length > most ? [`and ${count(list.length - most, 'more difference')}${where}`] : []),
  ]
  const isExtraKey = ({ field, expected }: Miss): boolean =>
    expected === undefined && !/\[\d+\]$/.test(field)
  const hasOnlyExtraKeys = isRecord(matcher) && inJson.length > 0 && inJson.every(isExtraKey)
  return [
    ...describe(others, MAX_MISSES, ''),
    ...describe(inJson, MAX_JSON_MISSES, ' in the JSON'),
    ...(hasOnlyExtraKeys
      ? ['json is the whole body. To allow more keys, use expect.objectContaining({ … }).']
      : []),
  ]
}

// Matches the variable part of "/users/:id", "/users/{id}", "/files/*" or "*/users".
const PATTERN_SYNTAX = /\/([:{][a-z]|\*)|^\*/i

/** Matches the "begin:" in "begin:https://api.test". */
export const FETCH_MOCK_PREFIX = /^(begin|end|include|glob|express|path):/

/** Points out the commonest mistake: without its method, a pattern is a plain URL. */
export function patternHint(matcher: unknown): string[] {
  const url = isRecord(matcher) ? matcher.url : matcher
  if (typeof url !== 'string' || /\s/.test(url) || !PATTERN_SYNTAX.test(url)) return []
  return [
    `${showMatcher(url)} is a plain URL. A pattern starts with a method or *: ${showMatcher(`* ${url.replace(FETCH_MOCK_PREFIX, '')}`)}`,
  ]
}

/** The hint for `route('GET', '/users')`. `pattern` is the two arguments joined. */
export function joinedPatternHint(pattern: string): string {
  return `the method and the path go in one string: ${quote(redactUrl(pattern, MASKING).slice(0, 200))}`
}

// Matches each key in `json.user["first name"]`.
const KEY_IN_FIELD = /"(.*?)"|\.([\w$]+)/g

function describeMiss(
  { field, name, expected, received, reason }: Miss,
  redactor: Redactor,
  paint: Paint,
): string {
  if (reason) return `${field} ${reason}`
  // In JSON, any key on the path may be the secret name.
  const keys = [...field.matchAll(KEY_IN_FIELD)].map(([, quoted, plain]) => quoted ?? plain)
  const isSecret = [name, ...keys].some((key) => key !== undefined && redactor.isSecret(key))
  const mask = (value: unknown): unknown => {
    if (value === undefined) return undefined
    if (isSecret && !showsAsBlank(value, redactor)) return redactor.placeholder
    return typeof value === 'string'
      ? (field === 'url' ? redactUrl : redactText)(value, redactor)
      : value
  }
  const [wanted, got] = nearDifference(mask(expected), mask(received)).map((value) =>
    value === undefined ? 'none' : show(value, field === 'headers' ? 400 : VALUE_LENGTH, redactor),
  ) as [string, string]
  const note =
    wanted === got && got.includes(redactor.placeholder) ? ', and the two secrets differ' : ''
  return `${clip(field, 200)}: expected ${paint.expected(wanted)}, received ${paint.received(got)}${note}`
}

/** Drops the common prefix of two long strings, so that truncation keeps the part that differs. */
function nearDifference(expected: unknown, received: unknown): [unknown, unknown] {
  if (typeof expected !== 'string' || typeof received !== 'string') return [expected, received]
  let shared = 0
  while (shared < expected.length && expected[shared] === received[shared]) shared++
  if (shared < VALUE_LENGTH - 20) return [expected, received]
  return [`…${expected.slice(shared - 40)}`, `…${received.slice(shared - 40)}`]
}

/** Sorts by how little would have to change for a match. Ties keep their order. */
export function nearestFirst<T extends { misses: readonly Miss[] }>(candidates: T[]): T[] {
  return candidates
    .map((candidate) => ({ candidate, distance: distance(candidate.misses) }))
    .sort((a, b) => a.distance - b.distance)
    .map(({ candidate }) => candidate)
}

/** Whether the differences are small enough to suggest a mistake, and not another request. */
export function isNearMiss(misses: readonly Miss[]): boolean {
  return distance(misses) < 3.5
}

function distance(misses: readonly Miss[]): number {
  const inJson = misses.filter(isAboutJson).length
  // A JSON body counts as about one field: 1 for one difference, and nearly 1.5 for many.
  const jsonWeight = inJson ? 1.5 - 0.5 / inJson : 0
  const others = misses.filter((miss) => !isAboutJson(miss))
  return others.reduce((sum, miss) => sum + weight(miss), jsonWeight)
}

/**
 * A different path most likely means a different request, unless the difference looks like a typo.
 */
function weight({ field, expected, received }: Miss): number {
  if (field === 'path') return 1.5 + 6 * pathDifference(String(expected), String(received))
  if (field === 'operation') {
    return 2 + 4 * (received ? pathDifference(String(expected), String(received)) : 1)
  }
  if (field === 'url') return 5
  return field === 'method' ? 1.5 : 1
}

/** Returns 0 for equal paths, and up to 1 for unrelated ones. A parameter matches any segment. */
function pathDifference(pattern: string, path: string): number {
  const segments = path.split('/')
  const filled = pattern
    .split('/')
    .map((part, i) => (/^[:*{]/.test(part) ? (segments[i] ?? part) : part))
  const a = filled.join('/').slice(-100)
  const b = path.slice(-100)
  return editDistance(a, b) / Math.max(a.length, b.length, 1)
}

/** Returns the Levenshtein distance. */
export function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      const substitution = row[j]! + (a[i] === b[j] ? 0 : 1)
      const deletion = row[j + 1]! + 1
      const insertion = next[j]! + 1
      next.push(Math.min(substitution, deletion, insertion))
    }
    row = next
  }
  return row[b.length]!
}
