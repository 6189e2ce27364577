// https://fetch.spec.whatwg.org/#concept-header
import { actualHeaders } from '../classes/members'
import { hasMethod, pairsOf } from '../platform/objects'
import { badValue } from '../text/errors'
import { MASKING } from '../text/secrets'
import { show } from '../text/show'

/**
 * Headers as a list, in their original order and letter case, which node-fetch's `raw()` exposes. A
 * name may repeat.
 */
export type HeaderList = [name: string, value: string][]

/** Matches a valid header name or method, such as `content-type`. See RFC 9110, section 5.6.2. */
export const HTTP_TOKEN = /^[!#$%&'*+.^_`|~\w-]+$/
/** Matches a character that a header value cannot hold, such as a line break or `€`. */
const FORBIDDEN_IN_VALUE = /[\0\r\n\u0100-\uffff]/

// fetch joins the values of `{ name: ['a', 'b'] }`, while a server sends a line for each.
const listedValues = new WeakMap<object, unknown[]>()

/** Validates and copies headers in any form that fetch accepts. */
export function toHeaderList(headers: unknown): HeaderList {
  return headerPairs(headers ?? []).map((given) => {
    const [givenName, givenValue] = given
    const name = String(givenName)
    const text = String(givenValue)
    // Leading and trailing spaces are left for the Headers class to handle, because node-fetch
    // keeps them.
    const value = /[\r\n]/.test(text) ? trimValue(text) : text
    if (!HTTP_TOKEN.test(name)) {
      throw badValue('A header name', 'an HTTP token, with no spaces', unlessSecret(name, name))
    }
    if (FORBIDDEN_IN_VALUE.test(value)) {
      const accepted = 'Latin-1 text on one line (encode anything else, as with encodeURIComponent)'
      throw badValue(`The value of header ${show(name)}`, accepted, unlessSecret(name, value))
    }
    const header: HeaderList[number] = [name, value]
    const values = Array.isArray(givenValue) ? givenValue : listedValues.get(given)
    if (values) listedValues.set(header, [...(values as unknown[])])
    return header
  })
}

/** Repeats each header that was given a list of values. */
export function withRepeatedHeaders(headers: HeaderList): HeaderList {
  return headers.flatMap((header) =>
    (listedValues.get(header) ?? [header[1]]).map((value): [string, string] => [
      header[0],
      trimValue(String(value)),
    ]),
  )
}

/** Whether the header was given a list of several values, which fetch joins. */
export function hasListedValues(header: HeaderList[number]): boolean {
  return (listedValues.get(header)?.length ?? 0) > 1
}

/** `trim()` removes more than HTTP white space, and a RegExp would take quadratic time. */
export function trimValue(value: string): string {
  let start = 0
  let end = value.length
  while (start < end && '\t\n\r '.includes(value.charAt(start))) start++
  while (end > start && '\t\n\r '.includes(value.charAt(end - 1))) end--
  return value.slice(start, end)
}

function headerPairs(headers: unknown): unknown[][] {
  if (hasMethod(headers, 'raw')) {
    // Only node-fetch's `raw()` keeps repeated headers separate.
    const raw = (headers as { raw(): Record<string, string[]> }).raw()
    const pairs: HeaderList = []
    for (const name in raw) for (const value of raw[name]!) pairs.push([name, value])
    return pairs
  }
  const pairs = pairsOf(headers)
  if (pairs) return pairs
  throw badValue(
    'headers',
    'an object, a list of [name, value] pairs or a Headers',
    unlessSecret(show(headers), headers),
  )
}

function unlessSecret(name: string, value: unknown): unknown {
  return MASKING.isSecret(name) ? MASKING.placeholder : value
}

function namesOf(headers: HeaderList): string[] {
  return headers.map(([name]) => name.toLowerCase())
}

/** `name` is in lower case. */
export function headerValue(headers: HeaderList, name: string): string | undefined {
  const values = headers
    .filter((header) => header[0].toLowerCase() === name)
    .map((each) => trimValue(each[1]))
  return values.length ? values.join(', ') : undefined
}

/** Returns each name once, in lower case, with its values joined. */
export function joinHeaders(headers: HeaderList): Record<string, string> {
  const joined = new Map<string, string>()
  for (const [givenName, value] of headers) {
    const name = givenName.toLowerCase()
    joined.set(name, (joined.has(name) ? `${joined.get(name)}, ` : '') + trimValue(value))
  }
  return Object.fromEntries(joined)
}

/** `names` are in lower case. */
export function withoutHeaders(headers: HeaderList, names: string[]): HeaderList {
  const dropped = new Set(names)
  return headers.filter(([name]) => !dropped.has(name.toLowerCase()))
}

/** Adds each default header that is missing. */
export function withDefaults(headers: HeaderList, defaults: HeaderList): HeaderList {
  return [...headers, ...withoutHeaders(defaults, namesOf(headers))]
}

export function withContentType(headers: HeaderList, type: string | undefined): HeaderList {
  return !type || hasContentType(headers) ? headers : [...headers, ['Content-Type', type]]
}

/**
 * Call this on a copy of a message, whose constructor may have added a content type for its body.
 */
export function dropAddedContentType(copy: Request | Response, given: HeaderList): void {
  if (!hasContentType(given)) actualHeaders(copy).delete('content-type')
}

function hasContentType(headers: HeaderList): boolean {
  return headers.some((header) => header[0].toLowerCase() === 'content-type')
}
