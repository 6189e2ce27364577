// Builds the checks for the fields of an object matcher, other than `url`.
import { decodeText, parseJson } from '../body/decode'
import { parseForm } from '../body/form'
import type { Call } from '../call/call'
import { headerValue, HTTP_TOKEN, joinHeaders, trimValue } from '../call/headers'
import { group } from '../platform/lists'
import { isIterable, ownValue } from '../platform/objects'
import { badValue } from '../text/errors'
import { show } from '../text/show'
import {
  compare,
  compareJson,
  isAsymmetric,
  isTextMatcher,
  missUnless,
  BODY_INCOMPLETE,
  type Check,
  type Miss,
} from './compare'
import { parseEntries, subsetCheck } from './entries'

type FieldParser = (given: unknown) => Check

export const HEAD_FIELDS: Record<'method' | 'query' | 'headers', FieldParser> = {
  method(given) {
    if (!isTextMatcher(given) && !(typeof given === 'string' && HTTP_TOKEN.test(given))) {
      throw badValue('method', "an HTTP method such as 'POST'", given)
    }
    const expected = isAsymmetric(given) ? given : given.toUpperCase()
    return (call) => (given === '*' ? [] : compare('method', expected, call.method.toUpperCase()))
  },

  query(given) {
    const check = subsetCheck('query', given)
    return (call) => check(call.url.searchParams)
  },

  headers(given) {
    if (isAsymmetric(given)) {
      return (call) => {
        const received = joinHeaders(call.headers)
        const miss = (): Miss => ({ field: 'headers', expected: given, received })
        return missUnless(given.asymmetricMatch(inAnyCase(received)), miss)
      }
    }
    const entries = parseEntries('headers', given)
    const expected = group(entries.map(([name, value]) => [name.toLowerCase(), value]))
    return (call) => {
      const sent = joinHeaders(call.headers)
      return [...expected].flatMap(([name, value]) => {
        if (Array.isArray(value) && value.some(isAsymmetric)) {
          return compareJson(
            `header "${name}"`,
            value,
            (ownValue(sent, name) as string | undefined)?.split(', '),
          ).map((miss) => ({ ...miss, name }))
        }
        const wanted = isIterable(value) ? [...value].join(', ') : value
        const trimmed = typeof wanted === 'string' ? trimValue(wanted) : wanted
        return compare(`header "${name}"`, trimmed, ownValue(sent, name))
      })
    }
  },
}

export const BODY_FIELDS: Record<'json' | 'text' | 'form', FieldParser> = {
  json: (given) =>
    bodyCheck((bytes) => {
      const text = decodeText(bytes)
      const json = parseJson(text)
      if (json !== undefined) return compareJson('json', given, json)
      return [{ field: 'body', reason: text ? `is not JSON: ${show(text)}` : 'is empty, not JSON' }]
    }),

  text(given) {
    if (typeof given !== 'string' && !isTextMatcher(given)) {
      throw badValue('text', 'a string, or a matcher such as expect.stringMatching()', given)
    }
    return bodyCheck((bytes) =>
      bytes.toString() === given ? [] : compare('text', given, decodeText(bytes)),
    )
  },

  form(given) {
    const check = subsetCheck('form', given)
    return bodyCheck((bytes, call) => {
      const type = headerValue(call.headers, 'content-type')
      const entries = parseForm(bytes, type ?? '')
      const reason = `is not a form (its content type is ${type ? show(type) : 'not set'})`
      return entries ? check(entries) : [{ field: 'body', reason }]
    })
  },
}

function bodyCheck(check: (bytes: Buffer, call: Call) => readonly Miss[]): Check {
  return (call) => {
    const bytes = call.decodedBody()
    return bytes ? check(bytes, call) : BODY_INCOMPLETE
  }
}

/** Lets `expect.objectContaining({ 'Content-Type': … })` find a lower-case name. */
function inAnyCase(headers: object): object {
  const lower = (key: string | symbol): string | symbol =>
    typeof key === 'string' && Object.hasOwn(headers, key.toLowerCase()) ? key.toLowerCase() : key
  return new Proxy(headers, {
    get: (target, key): unknown => Reflect.get(target, lower(key)),
    has: (target, key) => Reflect.has(target, lower(key)),
    getOwnPropertyDescriptor: (target, key) => Reflect.getOwnPropertyDescriptor(target, lower(key)),
  })
}
