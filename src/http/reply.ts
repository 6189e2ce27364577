// What the user gave as a reply, checked and copied where it is given.
import { encodeKnownKind, type Body } from '../body/encode'
import { badValue } from '../platform/errors'
import { testClass } from '../platform/globals'
import {
  defineLazily,
  hasMethod,
  isError,
  isObject,
  isRecord,
  type Fields,
} from '../platform/objects'
import { ignore, isThenable, type MaybePromise } from '../platform/promises'
import type { Steps } from '../platform/steps'
import type { RouteContext } from '../types'
import { parseInit, unknownKeys, type Init } from './init'
import type { Origin } from './origin'
import { parseBody } from './replyBody'
import type { Serving } from './serve'

export interface FixedReply {
  init: Init
  body?: Body
  response?: Response
}

/** A function or a promise, whose result is known only when a call comes. */
export interface LaterReply {
  init: Init
  produce(serving: Serving): unknown
  parse(result: unknown): Reply
}

export type Reply = FixedReply | LaterReply

type Handler = (request: Request, context?: RouteContext) => unknown

/** `otherKeys`: those that the method itself reads from the init. */
export function parseReply(
  reply: unknown,
  init: unknown,
  origin: Origin,
  otherKeys: string[] = [],
): Reply {
  const parsed = parseInit(init, origin)
  for (const key of unknownKeys(init, otherKeys)) origin.note('unknownKey', key)
  return toReply(reply, parsed, origin)
}

function toReply(reply: unknown, init: Init, origin: Origin): Reply {
  if (typeof reply !== 'function') return toBodyReply(reply, init, origin)
  const handler = reply as Handler
  return {
    init,
    produce({ call, context }) {
      // Suites for earlier releases assert that a spy got the request alone.
      if (!context && handler.length < 2) return handler(call.toArgument())
      const given = context?.(call) ?? { params: {} }
      // It is not enumerable, as suites compare the context with toEqual.
      defineLazily(given, 'url', () => new (testClass('URL'))(call.url.href))
      return handler(call.toArgument(), given)
    },
    parse: (result) => parseResult(result, init, origin),
  }
}

function toBodyReply(reply: unknown, init: Init, origin: Origin): Reply {
  if (!isThenable(reply)) return parseFixedReply(reply, init, origin)
  const promise = Promise.resolve(reply)
  // A rejection is for the call, which may come later.
  promise.catch(ignore)
  return { init, produce: () => promise, parse: (value) => toReply(value, init, origin) }
}

export function parseFixedReply(reply: unknown, init: Init, origin: Origin): FixedReply {
  if (reply === undefined || reply === null) return { init }
  return isResponse(reply) ? { init, response: reply } : { init, body: parseBody(reply, origin) }
}

/** What a reply function returned. Here alone, a plain object describes the response. */
function parseResult(result: unknown, outer: Init, origin: Origin): Reply {
  if (result === undefined || typeof result === 'function') {
    const error = badValue('The result', 'a body, a Response or { body, ...init }', result)
    if (!result) throw error
    origin.tolerate(error)
    return { init: outer }
  }
  if (isError(result)) origin.note('error', result.name)
  const isDescription =
    isError(result) || (isRecord(result) && !isResponse(result) && !encodeKnownKind(result))
  return isDescription
    ? parseDescription(result as Fields, outer, origin)
    : parseFixedReply(result, outer, origin)
}

function parseDescription(given: Fields, outer: Init, origin: Origin): Reply {
  const unknown = [...unknownKeys(given, ['body', 'init']), ...unknownKeys(given.init, [])]
  if (unknown.length && !('body' in given)) origin.note('data', unknown.slice(0, 3).join(', '))
  else for (const key of unknown) origin.note('unknownKey', key)

  const nested = parseInit(given.init, origin)
  if (isObject(given.init)) return toBodyReply(given.body, nested, origin)
  const init = parseInit({ ...outer, ...given }, origin)
  if (!('headers' in given)) init.headersError = outer.headersError
  return toBodyReply(given.body, init, origin)
}

export function isResponse(value: unknown): value is Response {
  return hasMethod(value, 'clone') && hasMethod(value, 'text') && 'status' in (value as object)
}

/** Rejects with the value as given. A function is called instead, and decides for itself. */
// eslint-disable-next-line require-yield -- it has nothing to wait for
export function* rejectWith(error: unknown, args: unknown[]): Steps<MaybePromise<Response>> {
  if (typeof error !== 'function') throw error
  return (error as (...args: unknown[]) => MaybePromise<Response>)(...args)
}
