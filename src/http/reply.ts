// What the user gave as a reply, checked and copied where it is given.
import { encodeBody, encodeKnownKind, type Body } from '../body/encode'
import { eventsOf } from '../body/events'
import { badValue } from '../platform/errors'
import { hasMethod, isObject, isRecord } from '../platform/objects'
import type { MaybePromise } from '../platform/promises'
import type { RouteContext } from '../types'
import { parseInit, type Init } from './init'

export interface FixedReply {
  init: Init
  body?: Body
  response?: Response
}

export interface HandlerReply {
  init: Init
  handler: (request: Request, context: RouteContext) => unknown
}

export type Reply = FixedReply | HandlerReply

export function parseReply(reply: unknown, init: unknown): Reply {
  return typeof reply === 'function'
    ? { init: parseInit(init), handler: reply as HandlerReply['handler'] }
    : parseFixedReply(reply, parseInit(init))
}

export function parseFixedReply(reply: unknown, init: Init): FixedReply {
  if (reply === undefined || reply === null) return { init }
  return isResponse(reply) ? { init, response: reply } : { init, body: parseBody(reply) }
}

/** What a handler returned. Here alone, a plain object describes the response. */
export function parseResult(result: unknown, outer: Init): FixedReply {
  if (result === undefined) {
    throw badValue('The result', 'a body, a Response or { body, ...init }', result)
  }
  if (!isRecord(result) || isResponse(result) || encodeKnownKind(result)) {
    return parseFixedReply(result, outer)
  }
  return parseFixedReply(result.body, parseInit(result.init ?? { ...outer, ...result }))
}

export function isResponse(value: unknown): value is Response {
  return hasMethod(value, 'clone') && hasMethod(value, 'text') && 'status' in (value as object)
}

function parseBody(value: unknown): Body {
  if (typeof value === 'symbol' || typeof value === 'function') {
    throw badValue('A body', 'text, JSON, bytes, a Blob, a form or a stream', value)
  }
  if (!isObject(value)) return encodeBody(value)
  const body = encodeKnownKind(value)
  if (body) return eventsOf(value) ? { ...body, type: 'text/event-stream' } : body
  const isJson = Array.isArray(value) || !hasMethod(value, 'toString') || printsAsObject(value)
  return isJson ? { content: toJson(value), type: 'application/json' } : encodeBody(value)
}

function printsAsObject(value: object): boolean {
  return String(value) === '[object Object]'
}

function toJson(value: object): string {
  try {
    return JSON.stringify(value) ?? ''
  } catch (error) {
    throw badValue('An object body', `fit for JSON (${(error as Error).message})`, value)
  }
}

/** Rejects with the value as given. A function is called instead, and decides for itself. */
export function rejectionFor(error: unknown, args: unknown[]): MaybePromise<Response> {
  if (typeof error !== 'function') return Promise.reject(error)
  return (error as (...args: unknown[]) => MaybePromise<Response>)(...args)
}
