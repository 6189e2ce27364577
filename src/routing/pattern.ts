// 'GET /users/:id' and '* https://api.test/files/*'.
import type { Call } from '../http/call'
import { URLSearchParams } from '../platform/node'
import { originOf, plainPath } from './address'
import { missUnless, PASS, type Lookup, type Miss, type UrlMatcher } from './check'
import { compare } from './compare'
import { subsetCheck } from './entries'
import { parseOrigin } from './originPattern'
import { parsePath, type PathPattern } from './pathPattern'
import { fitsTemplate, valuesIn } from './template'

const METHOD_AND_TARGET = /^([a-z-]+|\*)\s+(\S.*)$/i
const COMMON_METHOD = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|\*)$/i
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i
// A question mark that ends a segment which is one parameter makes that optional.
const PATH_AND_QUERY = /^((?:\/(?::\w+|\{[\w.-]+\})\?(?=[/?#]|$)|[^?#])*)(?:\?([^#]*))?/

function split(text: string): { method: string; target: string } | undefined {
  const [, method = '', target = ''] = METHOD_AND_TARGET.exec(text.trim()) ?? []
  const isOne = ORIGIN.test(target) || /^[/*]/.test(target) || COMMON_METHOD.test(method)
  return isOne ? { method: method.toUpperCase(), target } : undefined
}

export function isPattern(text: string): boolean {
  return !!split(text)
}

/** `undefined` for a string that is not a pattern, and so is a URL. */
export function parsePattern(text: string): UrlMatcher | undefined {
  const { method, target } = split(text) ?? {}
  if (!target) return undefined
  const [givenOrigin = ''] = ORIGIN.exec(target) ?? []
  const [, path = '', query] = PATH_AND_QUERY.exec(target.slice(givenOrigin.length)) ?? []
  const origin = givenOrigin ? parseOrigin(givenOrigin) : undefined
  const { parts, fixed } = parsePath(path)
  const checkQuery = query && subsetCheck('query', new URLSearchParams(query))
  return {
    lookup: lookupFor(fixed, origin?.isExact ? origin.text : ''),
    check({ method: sentMethod, url }) {
      const received = plainPath(url)
      const originMiss = (): Miss => ({
        field: 'origin',
        expected: origin?.text,
        received: originOf(url),
      })
      const pathMiss = (): Miss => ({ field: 'path', expected: path || '/', received })
      return [
        ...(method === '*' ? PASS : compare('method', method, sentMethod.toUpperCase())),
        ...missUnless(!origin || origin.fits(url), originMiss),
        ...missUnless(fitsTemplate(parts, received), pathMiss),
        ...(checkQuery ? checkQuery(url.searchParams) : PASS),
      ]
    },
    params(call) {
      const values = valuesIn(parts, plainPath(call.url))
      const params = values.map(([name, value]): [string, string] => [
        name,
        value.replace(/%2[5F]/g, decodeURIComponent),
      ])
      return Object.fromEntries(path.startsWith('*') ? [['*', ''], ...params] : params)
    },
  }
}

/** By the origin, if there is one, and the fixed segments. */
function lookupFor(segments: PathPattern['fixed'], origin: string): Lookup {
  const places = segments.flatMap((segment, index) => (segment === undefined ? [] : index))
  const key = (origin: string, parts: PathPattern['fixed']): string =>
    places.reduce((key, index) => `${key}/${parts[index]}`, origin)
  return {
    shape: `pattern ${!!origin} ${places.join()}`,
    key: key(origin, segments),
    keyOf: ({ url }: Call) => key(origin && originOf(url), plainPath(url).slice(1).split('/')),
  }
}
