// Compiles the matchers that routes, the If methods, the history,
// assertions and allowNetwork all share.
import type { Call } from '../call/call'
import { NO_TOLERANCE, type Tolerance } from '../call/setup'
import { ignore, isThenable } from '../platform/async'
import { isRecord, tagOf, type Fields } from '../platform/objects'
import { resolveUrl } from '../platform/url'
import { badValue } from '../text/errors'
import { show } from '../text/show'
import type { RequestFields } from '../types/matchers'
import type { RouteContext } from '../types/replies'
import {
  compare,
  isAsymmetric,
  missUnless,
  mustNotBeAsync,
  PASS,
  withFunctionAsMatcher,
  type Check,
  type Miss,
  type UrlMatcher,
} from './compare'
import { BODY_FIELDS, HEAD_FIELDS } from './fields'
import { parseOperationMatcher } from './graphql'
import { isPattern } from './pattern'
import { invalidUrl, parseUrlMatcher } from './urlMatcher'
import { cachedForMessages, inspectExpected, type ExpectedValue } from './usersCode'

const FORMS =
  "a URL, a pattern such as 'GET /users/:id', a RegExp, a function of the request, " +
  'or { url, method, query, headers, json, text, form, operation, variables }'

export interface Matcher extends UrlMatcher {
  /** The matcher as the user passed it, for messages. */
  given: unknown
  /** `check` covers everything except the body, which may need an asynchronous read. */
  checkBody?: Check
  /** Only a GraphQL matcher has this. */
  variables?: (call: Call) => Fields
}

// The compiler checks this list against the public type, so that the two cannot drift apart.
const FIELDS: Record<keyof RequestFields, unknown> = {
  url: parseUrlField,
  operation: parseOperationMatcher,
  variables: parseOperationMatcher,
  ...HEAD_FIELDS,
  ...BODY_FIELDS,
}

const ANY_CALL: Matcher = { given: undefined, check: () => PASS }

/**
 * Validates and compiles a matcher. `tolerance` handles the mistakes that earlier releases accept.
 */
export function parseMatcher(given: unknown, tolerance = NO_TOLERANCE): Matcher {
  if (typeof given === 'function') {
    return {
      given,
      check: cachedForMessages('function', predicateCheck(given as Predicate, tolerance)),
    }
  }
  if (typeof given === 'string' && !isPattern(given) && !resolveUrl(given)) {
    tolerance.tolerate(invalidUrl(given))
    return { given, check: () => [{ field: 'url', reason: 'is not valid' }] }
  }
  const url = parseUrlMatcher(given)
  if (url) return { given, ...url, check: fieldCheck('url', inspectExpected(given), url.check) }
  if (isAsymmetric(given)) {
    const accepted =
      "a plain object such as { method: 'GET' }, which allows more fields, because an asymmetric matcher here sees only the URL"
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

/** The error for a match that depends on a body which cannot be inspected. */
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
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(FIELDS, key))
  if (unknown !== undefined) {
    throw badValue(`A matcher has no field "${unknown}". It`, FORMS, given)
  }
  const url = parseUrlField(given)
  if (!url && given.url !== undefined) {
    throw badValue('url', "a URL, a pattern such as 'GET /users/:id' or a RegExp", given.url)
  }
  const expectedUrl = inspectExpected(given.url)
  const urlChecks = url ? [fieldCheck('url', expectedUrl, url.check)] : []
  const { method } = given
  // A user's function is written for the calls to one address,
  // and may throw on the body of another call.
  const address = allOf([
    ...(url && !expectedUrl.runsUsersCode ? [url.check] : []),
    ...(typeof method === 'string' ? [HEAD_FIELDS.method(method)] : []),
  ])
  const checksFor = (fields: Record<string, (given: unknown) => Check>): Check[] =>
    Object.entries(fields).flatMap(([key, parse]) => {
      if (given[key] === undefined) return []
      const expected = inspectExpected(given[key])
      return fieldCheck(key, expected, parse(expected.value), address)
    })
  const head = [...urlChecks, ...checksFor(HEAD_FIELDS)]
  const ofOperation = inspectExpected([given.operation, given.variables])
  const [name, variables] = (ofOperation.value as unknown[]).map(withFunctionAsMatcher)
  const operation = parseOperationMatcher(name, variables)
  const body = [
    ...(operation ? [fieldCheck('operation', ofOperation, operation.check, address)] : []),
    ...checksFor(BODY_FIELDS),
  ]
  const checkBody = body.length ? allOf(body) : undefined
  return { ...url, given, check: allOf(head), checkBody, variables: operation?.variables }
}

function parseUrlField({ url, query }: Fields): UrlMatcher | undefined {
  if (typeof url !== 'function') return parseUrlMatcher(url, query !== undefined)
  return { check: (call) => compare('url', url, call.url.href) }
}

/** A function in the field runs only for calls that pass `address`. */
function fieldCheck(field: string, expected: ExpectedValue, check: Check, address?: Check): Check {
  const { functions, runsUsersCode } = expected
  if (!runsUsersCode) return check
  const asyncFunction = functions.find((each) => tagOf(each) === 'AsyncFunction')
  if (asyncFunction) throw mustNotBeAsync(asyncFunction)
  const kept = cachedForMessages(field, check)
  if (!functions.length || !address) return kept
  return (call, isForMessage) => (address(call).length ? PASS : kept(call, isForMessage))
}

function allOf(checks: Check[]): Check {
  return (call, isForMessage) => checks.flatMap((check) => check(call, isForMessage))
}

/** Returns the second argument for a route's reply function. */
export function contextOf(matcher: Matcher, call: Call): RouteContext {
  const params = matcher.params?.(call) ?? {}
  return matcher.variables ? { params, variables: matcher.variables(call) } : { params }
}

/** This supports `toHaveFetched('/users', { method: 'POST' })`, which people write out of habit. */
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

/**
 * An async predicate's promise counts as true, as in earlier releases. See sloppyArguments.test.ts.
 */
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
