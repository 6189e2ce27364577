// What a failed assertion shows of a call's headers and body.
import { decodeText, parseJson } from '../body/decode'
import { bytesOf } from '../body/encode'
import type { Call } from '../http/call'
import { joinHeaders } from '../http/headers'
import { Buffer } from '../platform/node'
import { isRecord } from '../platform/objects'
import { hideInText } from '../platform/secrets'
import { clip, clipBytes } from '../platform/show'
import type { Miss } from '../routing/check'
import { accepts, areBothRecords, asSent, ownValue } from '../routing/compare'
import { DEEPEST, masked, maskingFor } from './masking'
import { isAboutJson } from './misses'

// With the values quoted beside it, a message shows at most 2 KB of a body.
const BODY_BYTES = 1400
const MOST_HEADERS = 15
// A diff takes time by the size times the number of differences.
const MOST_DIFFERENCES = 200

export type Diff = (
  expected: unknown,
  received: unknown,
  options?: object,
) => string | null | undefined

export function describeRequest(call: Call, matcher: unknown): string[] {
  const hiding = maskingFor(matcher)
  const headers = Object.entries(masked(joinHeaders(call.headers), hiding) as object)
  const bytes = bytesOf(call.body) ?? Buffer.from('(not read to its end)')
  const body = hideInText(decodeText(bytes.subarray(0, 10 * BODY_BYTES)), hiding)
  return [
    ...headers
      .slice(0, MOST_HEADERS)
      .map(([name, value]) => clip(`${name}: ${String(value)}`, 200)),
    ...(body ? ['', clipBytes(body, BODY_BYTES)] : []),
  ]
}

export function bodyDiff(
  diff: Diff,
  call: Call,
  misses: readonly Miss[],
  matcher: unknown,
): string[] {
  if (!isRecord(matcher) || misses.length > MOST_DIFFERENCES) return []
  const text = decodeText(bytesOf(call.body) ?? Buffer.alloc(0))
  let sides: unknown[] = []
  if (misses.some(isAboutJson)) {
    const json = parseJson(text)
    sides = [withoutNoise(matcher.json, json, 0), json]
  } else if (typeof matcher.text === 'string' && misses.some(({ field }) => field === 'text')) {
    sides = [matcher.text, text].map((side) => side.slice(0, 20 * BODY_BYTES))
  }
  const hiding = maskingFor(matcher)
  const [expected, received] = sides.map((side) => masked(side, hiding))
  const lines =
    expected === received ? '' : diff(expected, received, { expand: false, contextLines: 3 })
  return lines && !lines.includes('no visual difference') ? ['', clipBytes(lines, BODY_BYTES)] : []
}

/** The expected JSON, with each matcher that passed replaced by its value, so it is no difference. */
function withoutNoise(given: unknown, received: unknown, depth: number): unknown {
  const expected = asSent(given)
  if (depth >= DEEPEST) return expected
  if (Array.isArray(expected) && Array.isArray(received)) {
    return expected.map((item, index) => withoutNoise(item, received[index], depth + 1))
  }
  if (!areBothRecords(expected, received)) return accepts(expected, received) ? received : expected
  const entries = Object.entries(expected as object)
    .map(([key, item]) => [key, withoutNoise(item, ownValue(received as object, key), depth + 1)])
    .filter(([, item]) => item !== undefined)
  return Object.fromEntries(entries)
}
