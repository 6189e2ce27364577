// Node's own classes, which follow the standard.
import { isNodeStream, toWebStream } from '../../body/source'
import { define, hiddenField, isObject } from '../../platform/objects'
import type { Family } from '../family'
import { defineAll } from '../members'
import { checkSettings } from '../requestInit'
import { KNOWN_TEXT, nodeReaders } from './readers'

export const nodeFamily: Family = {
  isNative: true,

  optional: (value) => value,
  checkUrl({ username, password }) {
    if (!username && !password) return
    throw new TypeError('A URL that includes credentials is refused. Send an authorization header.')
  },
  checkRequest({ settings, stream }, { Request }) {
    // Code written for node-fetch sends Node streams without it.
    if (stream && !isNodeStream(stream) && settings.duplex !== 'half') {
      throw new TypeError("A streamed request body needs the option duplex: 'half'.")
    }
    checkSettings(settings, Request)
  },
  spellUrl: (_typed, resolved) => resolved.href,
  refusesRelativeUrls: () => true,
  canSend: () => true,

  toStream: toWebStream,
  canHold: () => true,
  createResponse(Class, body, { status, statusText, headers }) {
    // Passing headers is slow, even an empty list.
    const init = headers.length ? { status, statusText, headers } : { status, statusText }
    const response = new Class(body, init)
    if (typeof body === 'string') define(response, KNOWN_TEXT, body)
    return response
  },

  bodyOf(message) {
    const state = hiddenField(message, 'state')?.body // Node 22 and older
    return (isObject(state) ? state.source : undefined) ?? message.body
  },
  fit: (message) => defineAll(message, nodeReaders),
}
