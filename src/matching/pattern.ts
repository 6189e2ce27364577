// Parses and matches patterns such as 'GET /users/:id' and '* https://api.test/files/*'.
import type { Call } from '../call/call'
import { URLSearchParams, type URL } from '../platform/host'
import { originOf, parseUrl, plainPath, plainSegment } from '../platform/url'
import { badValue } from '../text/errors'
import { compare, missUnless, PASS, type Lookup, type Miss, type UrlMatcher } from './compare'
import { subsetCheck } from './entries'
import { fitsTemplate, valuesIn, type Part } from './template'

/** Matches `GET /users/:id` or `* /users`, and captures both parts. */
const METHOD_AND_TARGET = /^([a-z-]+|\*)\s+(\S.*)$/i
const COMMON_METHOD = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|\*)$/i
/** Matches the `https://api.test` or `//api.test` at the start of a pattern. */
const ORIGIN = /^(?:[^/?#:\s]+:)?\/\/[^/?#]*/
// A question mark starts the query, unless it follows a parameter, as in `/:id?`.
const PATH_AND_QUERY = /^((?:\/(?::\w+|\{[\w.-]+\})\?(?=[/?#]|$)|[^?#])*)(?:\?([^#]*))?/

function split(text: string): { method: string; target: string } | undefined {
  const [, method = '', target = ''] = METHOD_AND_TARGET.exec(text.trim()) ?? []
  const looksLikePattern = ORIGIN.test(target) || /^[/*]/.test(target) || COMMON_METHOD.test(method)
  return looksLikePattern ? { method: method.toUpperCase(), target } : undefined
}

/** Returns the pattern that was meant by two arguments such as `'GET', '/users'`. */
export function joinedPattern(method: unknown, target: unknown): string | undefined {
  if (typeof method !== 'string' || typeof target !== 'string') return undefined
  return COMMON_METHOD.test(method) && /^(\/|https?:)/.test(target)
    ? `${method} ${target}`
    : undefined
}

export function isPattern(text: string): boolean {
  return !!split(text)
}

/** Returns `undefined` for a string that is a plain URL rather than a pattern. */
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
      const inHost = origin?.params(call.url) ?? []
      return Object.fromEntries([
        ...inHost,
        ...(path.startsWith('*') ? [['*', '']] : []),
        ...params,
      ]) as Record<string, string>
    },
  }
}

/** A pattern is looked up by its origin, if it has one, and by its fixed segments. */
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

// The functions below parse a pattern's origin, such as 'https://api.test', '//api.test',
// 'https://{sub}.test' or '*://localhost:*'.

interface OriginPattern {
  text: string
  /** True if the origin has no wildcard or parameter. */
  isExact: boolean
  fits(url: URL): boolean
  params(url: URL): [string, string][]
}

/** Matches the `*` in `*.test` and the `{sub}` in `{sub}.test`. */
const HOST_VARIABLE = /\*|\{[a-z_][\w-]*\}/gi

// Captures the scheme, the host and the port in "https://*.api.test:8443".
const ORIGIN_PARTS = /^(?:([^:/]*):)?\/\/(.*?)(?::(\*|\d*))?$/

function parseOrigin(given: string): OriginPattern {
  const [, scheme = '*', authority = '', port] = ORIGIN_PARTS.exec(given) ?? []
  const isAnyScheme = scheme.includes('*')
  const variables = authority.match(HOST_VARIABLE) ?? []
  const hostWithStars = authority.replace(HOST_VARIABLE, '*')
  const portSuffix = port && port !== '*' ? `:${port}` : ''
  const url = parseUrl(`${isAnyScheme ? 'https' : scheme}://${hostWithStars}${portSuffix}`)
  if (!url || /[{}]/.test(url.hostname)) {
    throw badValue(
      "A pattern's origin",
      'such as https://api.test, https://*.test or http://localhost:*',
      given,
    )
  }
  // A parameter ends at a slash, so dots are replaced with slashes.
  // Some Node releases escape the star.
  const labels = (hostname: string): string => hostname.replaceAll('.', '/')
  const hostParts = toParts(labels(url.hostname.replace(/%2A/gi, '*')), variables)
  const schemeParts = toParts(`${scheme.toLowerCase()}:`, [])
  const isExact = !isAnyScheme && port !== '*' && !variables.length
  // A URL omits its scheme's default port.
  const fitsPort = (sent: URL): boolean =>
    port === '*' || sent.port === parseUrl(`${sent.protocol}//a:${port ?? ''}`)?.port
  return {
    text: isExact ? originOf(url) : given,
    isExact,
    fits: (sent) =>
      isExact
        ? originOf(sent) === originOf(url)
        : fitsTemplate(schemeParts, sent.protocol) &&
          fitsPort(sent) &&
          fitsTemplate(hostParts, labels(sent.hostname)),
    params: (sent) => valuesIn(hostParts, labels(sent.hostname)).filter(([name]) => name !== '*'),
  }
}

/** `variables` holds the original text of each parameter that was replaced with a star. */
function toParts(text: string, variables: string[]): Part[] {
  return text.split(/(\*)/).map((piece, index): Part => {
    if (piece !== '*') return { kind: 'text', text: piece }
    // `split` puts the stars at the odd indexes.
    const typed = variables[(index - 1) / 2] ?? '*'
    return typed === '*'
      ? { kind: 'wildcard', name: typed }
      : { kind: 'param', name: typed.slice(1, -1) }
  })
}

// The functions below parse a pattern's path, such as '/users/:id?', '/users/{id}', '/Users(:id)',
// '/files/*' or '*/users'.

// A colon starts a parameter only after a separator, so `/v1/files:copy` is plain text.
const VARIABLE = /(\*|(?<![^.(,='-]):[a-z_]\w*|\{[a-z_][\w.-]*\})/i
const SLASH: Part = { kind: 'text', text: '/' }

interface PathPattern {
  parts: Part[]
  /** The leading segments whose positions are fixed. A segment with a variable is `undefined`. */
  fixed: (string | undefined)[]
}

function parsePath(path: string): PathPattern {
  const segments = path.replace(/^\/|\/$/g, '').split('/')
  // `*/users` also matches a bare `/users`.
  const isOptional = (segment: string, index: number): boolean =>
    segment.endsWith('?') || (index === 0 && path.startsWith('*/') && segments.length > 1)
  const parts = segments.flatMap((segment, index): Part[] => {
    const own = [SLASH, ...parseSegment(segment.replace(/\?$/, ''))]
    return isOptional(segment, index) ? [{ kind: 'optional', count: own.length }, ...own] : own
  })
  const uncertain = segments.findIndex((segment) => /[*?]/.test(segment))
  const known = uncertain < 0 ? segments : segments.slice(0, uncertain)
  return {
    parts: [...parts, { kind: 'optional', count: 1 }, SLASH],
    fixed: known.map((segment) => (VARIABLE.test(segment) ? undefined : plainSegment(segment))),
  }
}

function parseSegment(segment: string): Part[] {
  return segment.split(VARIABLE).flatMap((piece, index): Part | [] => {
    // `split` puts the captured groups at the odd indexes.
    if (index % 2 === 0) return piece ? { kind: 'text', text: plainSegment(piece) } : []
    if (piece === '*') return { kind: 'wildcard', name: piece }
    return { kind: 'param', name: piece.replace(/[:{}]/g, '') }
  })
}
