// The one matcher language of routes, the If methods, history, assertions and allowNetwork.
import type { Call } from '../call/call'
import { NO_TOLERANCE, type Tolerance } from '../call/setup'
import { ignore, isThenable } from '../platform/async'
import { badValue } from '../platform/errors'
import { isRecord, tagOf, type Fields } from '../platform/objects'
import { show } from '../platform/show'
import { resolveUrl } from '../platform/url'
import type { RouteContext } from '../types'
import { isAsymmetric, missUnless, PASS, type Check, type Miss, type UrlMatcher } from './compare'
import { BODY_FIELDS, HEAD_FIELDS } from './fields'
import { parseOperationMatcher } from './graphql'
import { isPattern } from './pattern'
import { invalidUrl, parseUrlMatcher } from './urlMatcher'
import { holdsUsersCode, remembered } from './usersCode'

const FORMS =
  "a URL, a pattern such as 'GET /users/:id', a RegExp, a function of the request, " +
  'or { url, method, query, headers, json, text, form, operation, variables }'

export interface Matcher extends UrlMatcher {
  /** This is the matcher as the user gave it, for messages. */
  given: unknown
  /** `check` covers all but the body, which may have to be waited for. */
  checkBody?: Check
  /** Only a GraphQL matcher has this. */
  variables?: (call: Call) => Fields
}

const ANY_CALL: Matcher = { given: undefined, check: () => PASS }

export function parseMatcher(given: unknown, tolerance = NO_TOLERANCE): Matcher {
  if (typeof given === 'function') {
    return { given, check: remembered('function', predicateCheck(given as Predicate, tolerance)) }
  }
  if (typeof given === 'string' && !isPattern(given) && !resolveUrl(given)) {
    tolerance.tolerate(invalidUrl(given))
    return { given, check: () => [{ field: 'url', reason: 'is not valid' }] }
  }
  const url = parseUrlMatcher(given)
  if (url) return { given, ...url, check: fieldCheck('url', given, url.check) }
  if (isAsymmetric(given)) {
    const accepted =
      "a plain object such as { method: 'GET' }, which allows more fields, since an asymmetric matcher here sees only the URL"
    tolerance.tolerate(badValue('A matcher of fields', accepted, given))
    return { given, check: () => [{ field: 'url', reason: 'is text, which this cannot match' }] }
  }
  if (isRecord(given) && !isThenable(given)) return parseFields(given)
  const error = badValue('A matcher', FORMS, given)
  tolerance.tolerate(error)
  return {
    given,
    check() {
      throw error
    },
  }
}

export function parseOptionalMatcher(given: unknown): Matcher {
  return given === undefined ? ANY_CALL : parseMatcher(given)
}

export function missesOf(matcher: Matcher, call: Call, isForMessage?: boolean): readonly Miss[] {
  return [
    ...matcher.check(call, isForMessage),
    ...(matcher.checkBody?.(call, isForMessage) ?? PASS),
  ]
}

/** The error for a verdict that depends on a body which cannot be seen. */
export function cannotCheck(call: Call): TypeError {
  return new TypeError(
    `The body of ${String(call)} has not been read to its end, so it cannot be checked. ` +
      'Await fetchMock.flush() first, once the upload has ended, or give a matcher that leaves this call out.',
  )
}

export function matches(matcher: Matcher, call: Call): boolean {
  return !matcher.check(call).length && !matcher.checkBody?.(call).length
}

function parseFields(given: Fields): Matcher {
  const isKnown = (key: string): boolean =>
    ['url', 'operation', 'variables'].includes(key) ||
    Object.hasOwn(HEAD_FIELDS, key) ||
    Object.hasOwn(BODY_FIELDS, key)
  const unknown = Object.keys(given).find((key) => !isKnown(key))
  if (unknown !== undefined) {
    throw badValue(`A matcher has no field "${unknown}". It`, FORMS, given)
  }
  const url = parseUrlMatcher(given.url, given.query !== undefined)
  if (!url && given.url !== undefined) {
    throw badValue('url', "a URL, a pattern such as 'GET /users/:id' or a RegExp", given.url)
  }
  const checksFor = (fields: typeof HEAD_FIELDS): Check[] =>
    Object.entries(fields).flatMap(([key, parse]) =>
      given[key] === undefined ? [] : fieldCheck(key, given[key], parse(given[key])),
    )
  const head = [
    ...(url ? [fieldCheck('url', given.url, url.check)] : []),
    ...checksFor(HEAD_FIELDS),
  ]
  const operation = parseOperationMatcher(given)
  const body = [
    ...(operation
      ? [fieldCheck('operation', [given.operation, given.variables], operation.check)]
      : []),
    ...checksFor(BODY_FIELDS),
  ]
  const checkBody = body.length ? allOf(body) : undefined
  return { ...url, given, check: allOf(head), checkBody, variables: operation?.variables }
}

function fieldCheck(field: string, given: unknown, check: Check): Check {
  return typeof given !== 'string' && holdsUsersCode(given) ? remembered(field, check) : check
}

function allOf(checks: Check[]): Check {
  return (call, isForMessage) => checks.flatMap((check) => check(call, isForMessage))
}

export function contextOf(matcher: Matcher, call: Call): RouteContext {
  const params = matcher.params?.(call) ?? {}
  return matcher.variables ? { params, variables: matcher.variables(call) } : { params }
}

/** This serves `toHaveFetched('/users', { method: 'POST' })`, which people write by habit. */
export function withMoreFields(matcher: Matcher, [more, ...rest]: unknown[]): Matcher {
  if (rest.length) {
    throw badValue('Whatever follows the matcher and one object of fields', 'left out', rest)
  }
  if (more === undefined) return matcher
  if (!isRecord(more) || isAsymmetric(more)) {
    throw badValue('The argument after the matcher', `more fields, as in { method: 'POST' }`, more)
  }
  const { given = {} } = matcher
  const first = parseUrlMatcher(given) ? { url: given } : given
  if (isRecord(first) && !Object.keys(first).some((key) => key in more)) {
    return parseFields({ ...first, ...more })
  }
  const second = parseFields(more)
  return {
    given: [given, more],
    check: (call) => [...missesOf(matcher, call), ...missesOf(second, call)],
  }
}

type Predicate = (request: Request) => unknown

/** An async predicate's promise counts as true, as in earlier releases. See sloppyArguments.test.ts. */
function predicateCheck(predicate: Predicate, tolerance: Tolerance): Check {
  const returnsPromise = (): TypeError =>
    new TypeError(
      `A matcher function must return a boolean, and ${show(predicate)} returns a promise. ` +
        'To match on the body, give route() a matcher with { json }, { text } or { form }.',
    )
  if (tagOf(predicate) === 'AsyncFunction') tolerance.tolerate(returnsPromise())
  return (call) => {
    const verdict = predicate(call.toHandlerRequest())
    if (isThenable(verdict)) {
      verdict.then(ignore, ignore)
      tolerance.tolerate(returnsPromise())
    }
    return missUnless(!!verdict, () => ({ field: 'function', reason: `returned ${show(verdict)}` }))
  }
}
