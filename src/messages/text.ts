// The wording that failed assertions and strict mode share.
import { decodeText } from '../body/decode'
import { bytesOf } from '../body/encode'
import type { Call } from '../http/call'
import { joinHeaders } from '../http/headers'
import { Buffer } from '../platform/node'
import { isRecord, type Fields } from '../platform/objects'
import { clip, show } from '../platform/show'
import type { Miss } from '../routing/check'

export const MOST_CALLS = 10
const MOST_JSON_MISSES = 5
const VALUE_LENGTH = 100
// With the values quoted beside it, a message shows at most 2 KB of a body.
const BODY_BYTES = 1400
const SECRET = /^(authorization|proxy-authorization|cookie)$/i

export interface Paint {
  expected: (text: string) => string
  received: (text: string) => string
}

export const NO_PAINT: Paint = { expected: String, received: String }

export function indent(lines: string[]): string[] {
  return lines.flatMap((line) => line.split('\n')).map((line) => line && `  ${line}`)
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`
}

export function showCall(call: Call): string {
  return clip(String(call), 300)
}

export function showMatcher(given: unknown): string {
  return given === undefined ? '(any call)' : show(given)
}

export function clipBody(text: string): string {
  const bytes = Buffer.from(text)
  if (bytes.length <= BODY_BYTES) return text
  // The cut may fall inside a character or a colour code.
  // eslint-disable-next-line no-control-regex
  const start = bytes.toString('utf8', 0, BODY_BYTES).replace(/(\uFFFD|\x1b[[\d;]*)$/, '')
  return `${start}${start.includes('\x1b') ? '\x1b[0m' : ''}… (cut short)`
}

/** Masks the secret headers that the matcher does not name. */
function mask(headers: Fields, named: unknown): [string, unknown][] {
  const source = isRecord(named) ? (named.sample ?? named) : named
  const names = Object.keys(source ?? {}).map((name) => name.toLowerCase())
  return Object.entries(headers).map(([name, value]) => [
    name,
    SECRET.test(name) && !names.includes(name) ? '***' : value,
  ])
}

export function describeRequest(call: Call, matcher: unknown): string[] {
  const headers = mask(joinHeaders(call.headers), isRecord(matcher) ? matcher.headers : undefined)
  const body = decodeText(bytesOf(call.body) ?? Buffer.from('(not read to its end)'))
  return [
    ...headers.map(([name, value]) => `${name}: ${clip(String(value), 200)}`),
    ...(body ? ['', clipBody(body)] : []),
  ]
}

export function describeMisses(misses: readonly Miss[], paint: Paint): string[] {
  const inJson = misses.filter(isAboutJson)
  const shown = [
    ...misses.filter((miss) => !isAboutJson(miss)),
    ...inJson.slice(0, MOST_JSON_MISSES),
  ]
  const hidden = misses.length - shown.length
  return [
    ...shown.map((miss) => describeMiss(miss, paint)),
    ...(hidden ? [`and ${count(hidden, 'more difference')} in the JSON`] : []),
  ]
}

/** The commonest slip: a pattern without its method is a plain URL. */
export function patternHint(matcher: unknown): string[] {
  const url = isRecord(matcher) ? matcher.url : matcher
  if (typeof url !== 'string' || !/^\S*\/(:[a-z]|\*)/i.test(url)) return []
  return [`${show(url)} is a plain URL. A pattern starts with a method or *: ${show(`* ${url}`)}`]
}

export function isAboutJson({ field }: Miss): boolean {
  return field.startsWith('json')
}

function describeMiss({ field, expected, received, reason }: Miss, paint: Paint): string {
  if (reason) return `${field} ${reason}`
  if (field === 'headers' && isRecord(received)) {
    received = Object.fromEntries(mask(received, expected))
  }
  const [wanted, got] = nearDifference(expected, received).map((value) =>
    value === undefined ? 'none' : show(value, field === 'headers' ? 400 : VALUE_LENGTH),
  ) as [string, string]
  return `${clip(field, 200)}: expected ${paint.expected(wanted)}, received ${paint.received(got)}`
}

/** Drops the start that two long strings share, so that clipping keeps where they differ. */
function nearDifference(expected: unknown, received: unknown): [unknown, unknown] {
  if (typeof expected !== 'string' || typeof received !== 'string') return [expected, received]
  let shared = 0
  while (shared < expected.length && expected[shared] === received[shared]) shared++
  if (shared < VALUE_LENGTH - 20) return [expected, received]
  return [`…${expected.slice(shared - 40)}`, `…${received.slice(shared - 40)}`]
}
