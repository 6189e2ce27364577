// How a call differs from a matcher.
import { isRecord } from '../platform/objects'
import { hideInText, hideInUrl, type Hiding } from '../platform/secrets'
import { clip, show } from '../platform/show'
import type { Miss } from '../routing/check'
import { maskingFor } from './masking'
import { count, NO_HIDING, showMatcher, type Paint } from './text'

const MOST_MISSES = 8
const MOST_JSON_MISSES = 5
const VALUE_LENGTH = 100

export function isAboutJson({ field }: Miss): boolean {
  return field.startsWith('json')
}

export function describeMisses(misses: readonly Miss[], matcher: unknown, paint: Paint): string[] {
  const hiding = maskingFor(matcher)
  const inJson = misses.filter(isAboutJson)
  const others = misses.filter((miss) => !isAboutJson(miss))
  const describe = (list: Miss[], most: number, where: string): string[] => [
    ...list.slice(0, most).map((miss) => describeMiss(miss, hiding, paint)),
    ...(list.length > most ? [`and ${count(list.length - most, 'more difference')}${where}`] : []),
  ]
  const isExtraKey = ({ field, expected }: Miss): boolean =>
    expected === undefined && !/\[\d+\]$/.test(field)
  const hasOnlyExtraKeys = isRecord(matcher) && inJson.length > 0 && inJson.every(isExtraKey)
  return [
    ...describe(others, MOST_MISSES, ''),
    ...describe(inJson, MOST_JSON_MISSES, ' in the JSON'),
    ...(hasOnlyExtraKeys
      ? ['json is the whole body. To allow more keys, use expect.objectContaining({ … }).']
      : []),
  ]
}

/** The commonest slip: a pattern without its method is a plain URL. */
export function patternHint(matcher: unknown): string[] {
  const url = isRecord(matcher) ? matcher.url : matcher
  if (typeof url !== 'string' || /\s/.test(url) || !/\/([:{][a-z]|\*)|^\*\//i.test(url)) return []
  return [
    `${showMatcher(url)} is a plain URL. A pattern starts with a method or *: ${showMatcher(`* ${url}`)}`,
  ]
}

function describeMiss(
  { field, name, expected, received, reason }: Miss,
  hiding: Hiding,
  paint: Paint,
): string {
  if (reason) return `${field} ${reason}`
  const isSecret = name !== undefined && received !== undefined && hiding.isSecret(name)
  const safe = isSecret
    ? hiding.mark
    : typeof received === 'string'
      ? (field === 'url' ? hideInUrl : hideInText)(received, hiding)
      : received
  const [wanted, got] = nearDifference(expected, safe)
  const print = (value: unknown, how: Hiding): string =>
    value === undefined ? 'none' : show(value, field === 'headers' ? 400 : VALUE_LENGTH, how)
  return `${clip(field, 200)}: expected ${paint.expected(print(wanted, NO_HIDING))}, received ${paint.received(print(got, hiding))}`
}

/** Drops the start that two long strings share, so that clipping keeps where they differ. */
function nearDifference(expected: unknown, received: unknown): [unknown, unknown] {
  if (typeof expected !== 'string' || typeof received !== 'string') return [expected, received]
  let shared = 0
  while (shared < expected.length && expected[shared] === received[shared]) shared++
  if (shared < VALUE_LENGTH - 20) return [expected, received]
  return [`…${expected.slice(shared - 40)}`, `…${received.slice(shared - 40)}`]
}
