// A reply's body. Unlike a request's, an object or an array here is sent as JSON.
import { encodeBody, encodeKnownKind, type Body } from '../body/encode'
import { eventsOf } from '../body/events'
import { badValue } from '../platform/errors'
import { hasMethod, isError, isObject } from '../platform/objects'
import type { Origin } from './origin'

export function parseBody(value: unknown, origin: Origin): Body {
  if (typeof value === 'symbol' || typeof value === 'function') {
    origin.tolerate(badValue('A body', 'text, JSON, bytes, a Blob, a form or a stream', value))
  }
  if (typeof value === 'number') origin.note('number', String(value))
  if (!isObject(value)) return encodeBody(value)
  if (isError(value)) origin.note('error', value.name)
  const body = encodeKnownKind(value)
  if (body) return eventsOf(value) ? { ...body, type: 'text/event-stream' } : body
  const isJson = Array.isArray(value) || !hasMethod(value, 'toString') || printsAsObject(value)
  return isJson ? toJson(value, origin) : encodeBody(value)
}

function printsAsObject(value: object): boolean {
  return String(value) === '[object Object]'
}

function toJson(value: object, origin: Origin): Body {
  try {
    return { content: JSON.stringify(value) ?? '', type: 'application/json' }
  } catch (error) {
    origin.tolerate(badValue('An object body', `fit for JSON (${(error as Error).message})`, value))
    return encodeBody('[object Object]')
  }
}
