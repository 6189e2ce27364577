import { publicClass } from '../classes/constructors'
import { prepare } from '../classes/prepare'
import { STATIC_NAMES, staticsFor } from '../classes/statics'
import { parseInit } from '../http/init'
import { parseFixedReply } from '../http/reply'
import { createResponse } from '../http/response'
import { naming } from '../platform/errors'
import { define } from '../platform/objects'
import type { State } from './state'

/** `fetchMock.Response`, which has always worked with or without `new`. */
export function createResponseFactory(state: Pick<State, 'classes' | 'journal'>): object {
  function Response(given: unknown, init: unknown): Response {
    const origin = state.journal.origin('Response', Response as () => unknown)
    const reply = naming('fetchMock.Response', () =>
      parseFixedReply(given, parseInit(init, origin), origin),
    )
    const recipient = { classes: state.classes }
    if (reply.response) return reply.response
    return createResponse(reply.body, reply.init, recipient)
  }
  define(Response, Symbol.hasInstance, (value: unknown) => value instanceof state.classes.Response)
  for (const name of STATIC_NAMES) {
    define(Response, name, (...args: unknown[]) => {
      const Class = publicClass(state.classes, 'Response')
      const owner = name in Class ? Class : staticsFor(Class)
      return prepare(Reflect.apply(owner[name], owner, args) as Response, {
        isMixed: state.classes.isMixed,
      })
    })
  }
  return Response
}
