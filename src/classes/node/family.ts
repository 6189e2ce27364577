// Node's own classes, which follow the standard.
import { TEXT } from '../../body/encode'
import { isNodeStream, toWebStream } from '../../body/source'
import { contentOf, rememberContent } from '../content'
import type { Family } from '../family'
import { addMembers, bodyAsClass } from '../members'
import { checkSettings } from '../requestInit'
import { isInMemory, swapBody } from '../standardBody'
import { mix, wrapRequest } from './mix'
import { READERS_FOR_TEST_REALM } from './readers'

export const nodeFamily: Family = {
  isNative: true,
  hasStreams: true,
  wrappers: { Request: wrapRequest },

  optional: (value) => value,
  checkUrl({ username, password }) {
    if (!username && !password) return
    throw new TypeError('A URL that includes credentials is refused. Send an authorization header.')
  },
  checkRequest(parts, { Request }) {
    const { settings, stream } = parts
    // Code written for node-fetch sends Node streams without it.
    if (stream && !isNodeStream(stream) && settings.duplex !== 'half') {
      throw new TypeError("A streamed request body needs the option duplex: 'half'.")
    }
    checkSettings(parts, Request)
  },
  spellUrl: (_typed, resolved) => resolved.href,
  refusesRelativeUrls: () => true,
  canSend: () => true,

  toStream: toWebStream,
  canHold: () => true,
  createResponse(Class, body, { status, statusText, headers }) {
    // Passing headers is slow, so it is left out where the class would add the same.
    const isImplied =
      typeof body === 'string' &&
      headers.length === 1 &&
      headers[0]?.join() === `Content-Type,${TEXT}`
    const init =
      isImplied || !headers.length ? { status, statusText } : { status, statusText, headers }
    return new Class(body, init)
  },

  noteContent: rememberContent,
  bodyOf: (message) => contentOf(message) ?? bodyAsClass(message),
  isInMemory,
  swapBody,
  fit: (message) => addMembers(message, READERS_FOR_TEST_REALM),
  mix,
}
