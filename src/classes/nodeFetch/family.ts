// node-fetch's classes, which cross-fetch exports. A body there is a Buffer or a Node stream.
import { isNodeStream, isWebStream, openSource, toNodeStream, type Stream } from '../../body/source'
import { Buffer } from '../../platform/node'
import { ignore } from '../../platform/promises'
import { isAbsolute } from '../baseUrl'
import type { Family } from '../family'
import { readForm } from '../formData'
import { addMembers, bodyAsClass, toMembers } from '../members'
import { cloneFreely } from './clone'
import { wrappers } from './constructors'
import { setBody } from './internals'
import { readJson } from './json'
import { mix } from './mix'

const MEMBERS = toMembers({
  json() {
    return readJson(this, false)
  },
})

const STREAM_MEMBERS = toMembers({
  clone() {
    return cloneFreely(this)
  },
})

const FORM_READER = toMembers({
  formData() {
    return readForm(this)
  },
})

const ESCAPED_SIGNS = /[ "'<>\\^`{|}]/g
const escapeSign = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`

export const nodeFetchFamily: Family = {
  isNative: false,
  hasStreams: true,
  wrappers,

  // As in `headers: token && { … }`, which the standard refuses.
  optional: (value) => value || undefined,
  checkUrl: ignore,
  checkRequest: ignore,
  spellUrl: (typed, resolved) =>
    (isAbsolute(typed) ? resolved.href : typed).replace(ESCAPED_SIGNS, escapeSign),
  refusesRelativeUrls: () => false,
  // It would send jsdom's Blob and FormData as "[object Blob]".
  canSend: (body) => typeof body !== 'object',

  toStream: toNodeStream,
  keepStream(stream) {
    if (!isNodeStream(stream)) return undefined
    // It can read only a stream of Buffers.
    const isBinary = stream.readableObjectMode === false && !stream.readableEncoding
    return isBinary ? stream : toNodeStream(openSource(stream))
  },
  canHold: (payload) => !isWebStream(payload),
  createResponse(Class, body, { status, statusText, headers, url, counter }) {
    // It takes `url` and `counter` too, and shows them to `toEqual` and in snapshots.
    const init = { status, statusText, url, counter }
    // It would make the same Buffer of text, and take the same headers, but after many slow checks.
    const response = new Class(typeof body === 'string' ? Buffer.from(body) : body, init)
    for (const [name, value] of headers) response.headers.append(name, value)
    return response
  },

  noteContent: ignore,
  bodyOf: bodyAsClass,
  isInMemory: () => false,
  swapBody(message, replacement) {
    const stream = bodyAsClass(message) as Stream
    setBody(message, toNodeStream(replacement))
    return stream
  },
  fit(message) {
    addMembers(message, MEMBERS)
    if (!('formData' in message)) addMembers(message, FORM_READER)
    if (isNodeStream(bodyAsClass(message))) addMembers(message, STREAM_MEMBERS)
  },
  mix,
}
