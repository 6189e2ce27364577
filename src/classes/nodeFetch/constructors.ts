// Lets `new Request` and `new Response` take every body that the standard's do.
import { encodeKnownKind } from '../../body/encode'
import { isBinary, isNodeStream, isWebStream } from '../../body/source'
import { Buffer } from '../../platform/node'
import { isObject } from '../../platform/objects'
import { isRequest } from '../baseUrl'
import type { Classes } from '../classes'
import { construct, toPayload } from '../construct'
import type { Family, Message } from '../family'
import { handOut } from '../handOut'
import { holderOf } from '../heldBody'
import { interceptNew } from '../intercept'
import { bodyAsClass } from '../members'
import { copyInit } from '../requestInit'
import { mixHeaders } from './mix'

/** Builds a message around a body that node-fetch might turn into text. */
function withAnyBody(value: unknown, classes: Classes, make: (body: unknown) => Message): Message {
  const body = isBinary(value) || isNodeStream(value) ? undefined : encodeKnownKind(value)
  if (!body) return handOut(make(value), classes)
  const payload = isWebStream(value) ? (value as ReadableStream) : toPayload(body, classes.family)
  const message = construct(classes.family, payload, (held) => {
    // As bytes, since text would bring a content type of its own.
    const made = make(held === null || typeof held === 'string' ? Buffer.from(held ?? '') : held)
    if (body.type && !made.headers.has('content-type')) made.headers.set('content-type', body.type)
    return made
  })
  return handOut(message, classes)
}

/** A stream inside another Request, which node-fetch would lose or stall on. */
function streamIn(input: unknown): unknown {
  const body = isRequest(input) && !input.bodyUsed ? bodyAsClass(holderOf(input)) : undefined
  if (isNodeStream(body)) return (input as Request).clone().body
  return isWebStream(body) ? body : undefined
}

function wrapRequest(classes: Classes): typeof Request {
  return interceptNew(classes.Request, ([input, init], make) => {
    const given = isObject(init) ? init.body : undefined
    return withAnyBody(given ?? streamIn(input), classes, (body) =>
      make(input, body === given ? init : { ...copyInit(init ?? {}), body }),
    )
  })
}

function wrapResponse(classes: Classes): typeof Response {
  return interceptNew(classes.Response, ([given, init], make) =>
    withAnyBody(given, classes, (body) => make(body, init)),
  )
}

function wrapHeaders(classes: Classes): typeof Headers {
  return interceptNew(classes.Headers, (args, make) => mixHeaders(make(...args)))
}

export const wrappers: Family['wrappers'] = {
  Request: (classes) => (classes.isMixed ? wrapRequest(classes) : classes.Request),
  Response: (classes) => (classes.isMixed ? wrapResponse(classes) : classes.Response),
  Headers: (classes) => (classes.isMixed ? wrapHeaders(classes) : classes.Headers),
}
