// 'GET /users/:id' and '* https://api.test/files/*'.
import { parseUrl } from '../classes/baseUrl'
import type { Call } from '../http/call'
import { badValue } from '../platform/errors'
import { URLSearchParams } from '../platform/node'
import { originOf, plainPath, plainSegment } from './address'
import { missUnless, PASS, type Lookup, type Miss, type UrlMatcher } from './check'
import { compare } from './compare'
import { subsetCheck } from './entries'

const METHOD_AND_TARGET = /^\s*([a-z-]+|\*)\s+(\S.*?)\s*$/i
const COMMON_METHOD = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|\*)$/i
const ORIGIN_PATH_QUERY = /^([a-z][a-z\d+.-]*:\/\/[^/?#]*)?([^?#]*)(?:\?([^#]*))?/i
// A colon starts a parameter only after a separator, so `/v1/files:copy` is plain text.
const VARIABLE = /(\*|(?<![^.-]):[a-z_]\w*)/i

/** `undefined` for a string that is not a pattern, and so is a URL. */
export function parsePattern(text: string): UrlMatcher | undefined {
  const [, givenMethod = '', target = ''] = METHOD_AND_TARGET.exec(text) ?? []
  const [, givenOrigin, path = '', query] = ORIGIN_PATH_QUERY.exec(target) ?? []
  if (!givenOrigin && !/^[/*]/.test(path) && !COMMON_METHOD.test(givenMethod)) return undefined

  const method = givenMethod.toUpperCase()
  const origin = givenOrigin && parseOrigin(givenOrigin)
  const segments = path.replace(/^\/|\/$/g, '').split('/')
  const { regExp, names } = compilePath(segments)
  const checkQuery = query && subsetCheck('query', new URLSearchParams(query))
  return {
    lookup: lookupFor(segments, origin),
    check(call) {
      const received = plainPath(call.url)
      const pathMiss = (): Miss => ({ field: 'path', expected: path || '/', received })
      return [
        ...(method === '*' ? PASS : compare('method', method, call.method.toUpperCase())),
        ...(origin ? compare('origin', origin, originOf(call.url)) : PASS),
        ...missUnless(regExp.test(received), pathMiss),
        ...(checkQuery ? checkQuery(call.url.searchParams) : PASS),
      ]
    },
    params(call) {
      const values = regExp.exec(plainPath(call.url))?.slice(1) ?? []
      return Object.fromEntries(names.map((name, i) => [name, decodeURIComponent(values[i] ?? '')]))
    },
  }
}

function parseOrigin(text: string): string {
  const url = text.includes('*') ? undefined : parseUrl(text)
  if (url) return originOf(url)
  throw badValue("A pattern's origin", 'a plain one such as https://api.test, or left out', text)
}

function compilePath(segments: string[]): { regExp: RegExp; names: string[] } {
  const names: string[] = []
  const compilePart = (part: string, index: number): string => {
    // `split` puts what it captured at the odd places.
    if (index % 2 === 0) return plainSegment(part).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
    names.push(part === '*' ? part : part.slice(1))
    return part === '*' ? '(.*)' : '([^/]+?)'
  }
  const source = segments.map((segment) => segment.split(VARIABLE).map(compilePart).join(''))
  return { regExp: new RegExp(`^/${source.join('/')}/?$`, 's'), names }
}

/** By the origin and the fixed segments, as far as the first wildcard. */
function lookupFor(segments: string[], origin: string | undefined): Lookup {
  const wildcard = segments.findIndex((segment) => segment.includes('*'))
  const known = wildcard < 0 ? segments : segments.slice(0, wildcard)
  const fixed = known.flatMap((segment, index) => (VARIABLE.test(segment) ? [] : index))
  const key = (origin: string, parts: string[]): string =>
    fixed.reduce((key, index) => `${key}/${parts[index]}`, origin)
  return {
    shape: `pattern ${!!origin} ${fixed.join()}`,
    key: key(origin ?? '', known.map(plainSegment)),
    keyOf: ({ url }: Call) => key(origin ? originOf(url) : '', plainPath(url).slice(1).split('/')),
  }
}

export function isPattern(text: string): boolean {
  return !!parsePattern(text)
}
