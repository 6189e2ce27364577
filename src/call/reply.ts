// Validates and copies a reply at the moment the user passes it.
import { encodeBody, encodeKnownKind, type Body } from '../body/encode'
import { eventsOf } from '../body/events'
import { ignore, isThenable, type MaybePromise } from '../platform/async'
import { testClass } from '../platform/globals'
import {
  defineLazily,
  hasMethod,
  isError,
  isObject,
  isRecord,
  isResponse,
  ownValue,
  type Fields,
} from '../platform/objects'
import type { Steps } from '../platform/steps'
import { badValue, NO_CONNECTION } from '../text/errors'
import type { MockParams, RouteContext } from '../types/replies'
import { Call } from './call'
import { toHeaderList, withDefaults, type HeaderList } from './headers'
import type { Setup } from './setup'

/** What a reply needs in order to answer one call. */
export interface ReplyContext {
  call: Call
  defaults?: Init
  /** Creates the second argument of a route's reply function. */
  context?: (call: Call) => RouteContext
}

export interface FixedReply {
  init: Init
  body?: Body
  response?: Response
}

/** A function or a promise, whose result is known only when a call arrives. */
export interface DeferredReply {
  init: Init
  /** The user's function, for the report. */
  handler?: Handler
  produce(serving: ReplyContext): unknown
  parse(result: unknown): Reply
}

export type Reply = FixedReply | DeferredReply

type Handler = (request: Request, context?: RouteContext) => unknown

/** `otherKeys` are the keys that the method itself reads from the init, such as `times`. */
export function parseReply(
  reply: unknown,
  init: unknown,
  setup: Setup,
  otherKeys: string[] = [],
): Reply {
  // Most replies are plain text, which needs no validation.
  if (typeof reply === 'string' && init === undefined) return { init: {}, body: encodeBody(reply) }
  const parsed = parseInit(init, setup)
  for (const key of unknownKeys(init, otherKeys)) setup.note('unknownKey', key)
  if (parsed.status === undefined && looksLikeInit(reply)) {
    setup.note('initAsBody', String(reply.status))
  }
  if (init === undefined && looksLikePair(reply)) setup.note('pairAsBody', '')
  if (looksLikeOptions(reply)) setup.note('optionsAsBody', Object.keys(reply).join(', '))
  return toReply(reply, parsed, setup)
}

/** Other mocks accept `{ throws }` and `{ body, headers }` as the reply. */
function looksLikeOptions(reply: unknown): reply is Fields {
  if (!isRecord(reply) || isResponse(reply)) return false
  const isSuspect = isError(ownValue(reply, 'throws')) || ('body' in reply && 'headers' in reply)
  return isSuspect && !('status' in reply) && !unknownKeys(reply, ['body', 'throws']).length
}

/** Only `mockResponses` takes `[reply, init]`. */
function looksLikePair(reply: unknown): boolean {
  if (!Array.isArray(reply) || reply.length !== 2) return false
  return looksLikeInit(reply[1]) && !looksLikeInit(reply[0])
}

/**
 * Other mocks accept `{ status: 403 }` as the reply. Real data with a `status` usually has other
 * keys too.
 */
function looksLikeInit(reply: unknown): reply is Fields {
  return (
    isRecord(reply) &&
    typeof reply.status === 'number' &&
    reply.status >= 200 &&
    reply.status < 600 &&
    !isResponse(reply) &&
    !unknownKeys(reply, ['body']).length
  )
}

function toReply(reply: unknown, init: Init, setup: Setup): Reply {
  if (typeof reply !== 'function') return toBodyReply(reply, init, setup)
  const handler = reply as Handler
  return {
    init,
    handler,
    produce({ call, context }) {
      // Suites for earlier releases assert that a spy got the request alone.
      // See earlierReleases.test.ts.
      if (!context && handler.length < 2) return handler(call.toHandlerRequest())
      const given = context?.(call) ?? { params: {} }
      // It is not enumerable, because suites compare the context with toEqual.
      // See defaultClasses.test.ts.
      defineLazily(given, 'url', () => new (testClass('URL'))(call.url.href))
      return handler(call.toHandlerRequest(), given)
    },
    parse: (result) => parseResult(result, init, setup),
  }
}

function toBodyReply(reply: unknown, init: Init, setup: Setup): Reply {
  if (!isThenable(reply)) return parseFixedReply(reply, init, setup)
  const promise = Promise.resolve(reply)
  // A rejected promise must fail the call, which may come later. Until then it must not count as an
  // unhandled rejection.
  promise.catch(ignore)
  return { init, produce: () => promise, parse: (value) => toReply(value, init, setup) }
}

/** Parses a reply that is neither a function nor a promise. */
export function parseFixedReply(reply: unknown, init: Init, setup: Setup): FixedReply {
  if (reply === undefined || reply === null) return { init }
  return isResponse(reply) ? { init, response: reply } : { init, body: parseBody(reply, setup) }
}

/**
 * Parses the result of a reply function. Only here does a plain object describe the response
 * instead of being its body.
 */
function parseResult(result: unknown, outer: Init, setup: Setup): Reply {
  if (result === undefined || typeof result === 'function') {
    const error = badValue('The result', 'a body, a Response or { body, ...init }', result)
    if (!result) throw error
    setup.tolerate(error)
    return { init: outer }
  }
  if (isError(result)) setup.note('error', result.name)
  // nock's functions return `[status, body]`.
  const isPair = Array.isArray(result) && result.length < 4 && typeof result[1] !== 'number'
  if (isPair && looksLikeInit({ status: result[0] as unknown })) {
    setup.note('statusFirst', String(result[0]))
  }
  const isDescription =
    isError(result) || (isRecord(result) && !isResponse(result) && !encodeKnownKind(result))
  return isDescription
    ? parseDescription(result as Fields, outer, setup)
    : parseFixedReply(result, outer, setup)
}

function parseDescription(given: Fields, outer: Init, setup: Setup): Reply {
  const unknown = [...unknownKeys(given, ['body', 'init']), ...unknownKeys(given.init, [])]
  if (unknown.length && !('body' in given)) setup.note('data', unknown.slice(0, 3).join(', '))
  else for (const key of unknown) setup.note('unknownKey', key)

  const nested = parseInit(given.init, setup)
  if (isObject(given.init)) return toBodyReply(given.body, nested, setup)
  const init = parseInit({ ...outer, ...given }, setup)
  if (!('headers' in given)) init.headersError = outer.headersError
  return toBodyReply(given.body, init, setup)
}

/** Rejects with the given value. If the value is a function, its result is returned instead. */
// eslint-disable-next-line require-yield -- it has nothing to wait for
export function* rejectWith(error: unknown, args: unknown[]): Steps<MaybePromise<Response>> {
  if (typeof error !== 'function') throw error
  return (error as (...args: unknown[]) => MaybePromise<Response>)(...args)
}

// The functions below parse a reply's body.
// Unlike in a request, an object or array is sent as JSON.

function parseBody(value: unknown, setup: Setup): Body {
  if (typeof value === 'symbol' || typeof value === 'function') {
    setup.tolerate(badValue('A body', 'text, JSON, bytes, a Blob, a form or a stream', value))
  }
  if (typeof value === 'number') setup.note('number', String(value))
  if (!isObject(value)) return encodeBody(value)
  if (isError(value)) setup.note('error', value.name)
  const body = encodeKnownKind(value)
  if (body) return eventsOf(value) ? { ...body, type: 'text/event-stream' } : body
  const isJson = Array.isArray(value) || !hasMethod(value, 'toString') || printsAsObject(value)
  return isJson ? toJson(value, setup) : encodeBody(value)
}

function printsAsObject(value: object): boolean {
  return String(value) === '[object Object]'
}

function toJson(value: object, setup: Setup): Body {
  try {
    return { content: JSON.stringify(value) ?? '', type: 'application/json' }
  } catch (error) {
    setup.tolerate(badValue('An object body', `fit for JSON (${(error as Error).message})`, value))
    return encodeBody('[object Object]')
  }
}

/** A validated copy of a reply's init. It has only the keys that were given a value. */
export interface Init {
  /** A status that is not a number is kept as it was given, as in earlier releases. */
  status?: number
  statusText?: string
  headers?: HeaderList
  url?: string
  counter?: number
  delay?: number
  /** The error's code, or empty for `networkError: false`. */
  networkError?: string
  /** The error for invalid headers. It fails only the call that gets this reply. */
  headersError?: TypeError
}

// The compiler checks this list against the public type, so that the two cannot drift apart.
export const INIT_KEYS = Object.keys({
  status: true,
  statusText: true,
  headers: true,
  url: true,
  counter: true,
  delay: true,
  networkError: true,
} satisfies Record<keyof MockParams, true>)

export function parseInit(given: unknown, setup: Setup): Init {
  const init: Init = {}
  // A falsy init or a bare 200 needs no hint, because both give the status 200.
  if (!given || given === 200) return init
  if (!isObject(given) || Array.isArray(given)) {
    setup.tolerate(badValue('init', 'an object such as { status: 404 }', given))
    return init
  }
  const { status, statusText, headers, url, counter, delay, networkError } = given
  if (isGiven(status)) init.status = parseStatus(status, setup)
  if (isGiven(statusText)) init.statusText = String(statusText)
  if (isGiven(headers)) Object.assign(init, parseHeaders(headers, setup))
  if (isGiven(url)) init.url = String(url)
  if (isGiven(counter)) init.counter = Number(counter)
  if (isGiven(delay)) init.delay = parseDelay(delay, setup)
  if (isGiven(networkError)) init.networkError = parseNetworkError(networkError)
  return init
}

function parseNetworkError(given: unknown): string {
  if (typeof given === 'string') return given
  return given ? NO_CONNECTION : ''
}

/** `alsoKnown` lists the extra keys that this method accepts in its init. */
function unknownKeys(given: unknown, alsoKnown: string[]): string[] {
  if (!isRecord(given)) return []
  return Object.keys(given).filter((key) => !INIT_KEYS.includes(key) && !alsoKnown.includes(key))
}

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null
}

/**
 * The casts are needed because a status is served as given, so a class may keep '404' as a string.
 */
function parseStatus(status: unknown, setup: Setup): number {
  const isNumeric = typeof status === 'number' || typeof status === 'string'
  if (isNumeric && /^\d{1,3}$/.test(String(status))) return status as number
  setup.tolerate(badValue('status', 'a whole number from 0 to 999', status))
  return (status || 200) as number
}

function parseHeaders(headers: unknown, setup: Setup): Init {
  try {
    return { headers: toHeaderList(headers) }
  } catch (error) {
    setup.tolerate(error as TypeError)
    return { headersError: error as TypeError }
  }
}

function parseDelay(delay: unknown, setup: Setup): number {
  // Timers fire at once for anything larger.
  if (typeof delay === 'number' && delay >= 0 && delay < 2 ** 31) return delay
  setup.tolerate(badValue('delay', 'a number of milliseconds from 0 to 2147483647', delay))
  return 0
}

export function withDefaultInit(init: Init, defaults: Init | undefined): Init {
  if (!defaults) return init
  return { ...defaults, ...init, headers: withDefaults(init.headers ?? [], defaults.headers ?? []) }
}
