// https://fetch.spec.whatwg.org/#concept-header
import { badValue } from '../platform/errors'
import { hasMethod, pairsOf } from '../platform/objects'

/** Headers in the order and letter case given, which node-fetch's `raw()` shows. A name may repeat. */
export type HeaderList = [name: string, value: string][]

export const TOKEN = /^[!#$%&'*+.^_`|~\w-]+$/
const FORBIDDEN_IN_VALUE = /[\0\r\n\u0100-\uffff]/

export function toHeaderList(headers: unknown): HeaderList {
  if (headers === undefined || headers === null) return []
  return headerPairs(headers).map(([givenName, givenValue]) => {
    const name = String(givenName)
    const value = String(givenValue).replace(/^[\t\n\r ]+|[\t\n\r ]+$/g, '')
    if (!TOKEN.test(name)) throw badValue('A header name', 'an HTTP token, with no spaces', name)
    if (FORBIDDEN_IN_VALUE.test(value)) {
      const accepted = 'Latin-1 text on one line (encode anything else, as with encodeURIComponent)'
      throw badValue(`The value of header "${name}"`, accepted, value)
    }
    return [name, value]
  })
}

function headerPairs(headers: unknown): unknown[][] {
  if (hasMethod(headers, 'raw')) {
    // node-fetch joins repeated headers everywhere but here.
    const raw = (headers as { raw(): Record<string, string[]> }).raw()
    return Object.entries(raw).flatMap(([name, values]) => values.map((value) => [name, value]))
  }
  const pairs = pairsOf(headers)
  if (pairs) return pairs
  throw badValue('headers', 'an object, a list of [name, value] pairs or a Headers', headers)
}

function namesOf(headers: HeaderList): string[] {
  return headers.map(([name]) => name.toLowerCase())
}

/** `name` is in lower case. */
export function headerValue(headers: HeaderList, name: string): string | undefined {
  const values = headers.filter((header) => header[0].toLowerCase() === name).map((each) => each[1])
  return values.length ? values.join(', ') : undefined
}

/** Each name once and in lower case, with its values joined. */
export function joinHeaders(headers: HeaderList): Record<string, string | undefined> {
  return Object.fromEntries(namesOf(headers).map((name) => [name, headerValue(headers, name)]))
}

/** `names` are in lower case. */
export function withoutHeaders(headers: HeaderList, names: string[]): HeaderList {
  return headers.filter(([name]) => !names.includes(name.toLowerCase()))
}

/** Adds the defaults whose names the headers lack. */
export function withDefaults(headers: HeaderList, defaults: HeaderList): HeaderList {
  if (!headers.length) return defaults
  return [...headers, ...withoutHeaders(defaults, namesOf(headers))]
}

export function withContentType(headers: HeaderList, type: string | undefined): HeaderList {
  return type ? withDefaults(headers, [['Content-Type', type]]) : headers
}
