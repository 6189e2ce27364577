// The family for node-fetch's classes, which cross-fetch exports.
// Their body is a Buffer or a Node stream.
import type { Readable } from 'stream'
import { readAs, type ReaderName } from '../body/decode'
import {
  addStreamMethods,
  isBinary,
  isNodeStream,
  isWebStream,
  openSource,
  printableChunks,
  sourceOf,
  toNodeStream,
  toWebStream,
  type Stream,
} from '../body/streams'
import { ignore } from '../platform/async'
import { toBuffer } from '../platform/blobs'
import { Buffer } from '../platform/host'
import { defineHidden, hiddenField, hiddenKey, type Fields } from '../platform/objects'
import { isAbsolute } from '../platform/url'
import type { Extras, Family, Message, OpenView } from './family'
import { actualHeaders, callOriginal, extrasOf, userOverride } from './members'
import { REQUEST_SETTINGS } from './requestInit'

const MEMBER_NAMES = ['arrayBuffer', 'blob', 'buffer', 'formData', 'json', 'text', 'clone']
const MIXED_MEMBER_NAMES = [...MEMBER_NAMES, 'body', 'bodyUsed', 'bytes']

/** Matches the characters that node-fetch percent-encodes, such as the space in `/a b`. */
const ESCAPED_IN_URL = /[ "'<>\\^`{|}]/g
const escape = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase()}`

export const nodeFetchFamily: Family = {
  isNative: false,
  hasStreams: true,
  canPatchPrototype: true,
  needsWrapper: (_name, { isMixed }) => isMixed,

  // Suites write `headers: token && { … }`, which the standard rejects.
  // See earlierReleases.test.ts.
  optional: (value) => value || undefined,
  checkUrl: ignore,
  checkRequest: ignore,
  formatUrl: (typed, resolved) =>
    (isAbsolute(typed) ? resolved.href : typed).replace(ESCAPED_IN_URL, escape),
  refusesRelativeUrls: () => false,
  // node-fetch would send jsdom's Blob as "[object Blob]",
  // and it stalls on the stream inside a Request.
  canSend: (body) => typeof body !== 'object',

  takesBody: (body) => isBinary(body) || isNodeStream(body),
  inheritFrom: (source) => ({ body: streamIn(source) }),
  droppedSettings: REQUEST_SETTINGS.filter((name) => name !== 'redirect' && name !== 'priority'),
  canHold: (payload) => !isWebStream(payload),
  toStream: toNodeStream,
  keepStream(stream) {
    if (!isNodeStream(stream)) return undefined
    // node-fetch can read only a stream of Buffers.
    const isBinary = stream.readableObjectMode === false && !stream.readableEncoding
    return isBinary ? stream : toNodeStream(openSource(stream))
  },
  createResponse(Class, body, { status, statusText, headers, url, counter }) {
    // node-fetch also accepts `url` and `counter`, and exposes them to `toEqual` and snapshots.
    const init = { status, statusText, url, counter }
    // Passing a Buffer, and adding the headers afterwards,
    // skips many slow checks in the constructor.
    const response = new Class(typeof body === 'string' ? Buffer.from(body) : body, init)
    const ownHeaders = actualHeaders(response)
    for (const [name, value] of headers) ownHeaders.append(name, value)
    return response
  },

  memberNames: (isMixed) => (isMixed ? MIXED_MEMBER_NAMES : MEMBER_NAMES),
  headersMethods: {
    getSetCookie() {
      const raw = (this as unknown as { raw(): Record<string, string[]> }).raw()
      return Object.entries(raw).flatMap(([name, values]) =>
        /^set-cookie$/i.test(name) ? values : [],
      )
    },
  },

  bodyOf: (message) => internalsOf(message).body,
  isInMemory: () => false,
  swapBody(message, replacement) {
    const stream = internalsOf(message).body as Stream
    setBody(message, toNodeStream(replacement))
    return stream
  },
  read,
  exposeBody,
  clone,
}

/** Returns the body stream of another Request, which node-fetch would lose or stall on. */
function streamIn(request: Request): unknown {
  if (request.bodyUsed) return undefined
  const body = extrasOf(request)?.heldStream ?? callOriginal(request, 'body')
  if (isNodeStream(body)) return request.clone().body
  return isWebStream(body) ? body : undefined
}

interface Internals {
  body: unknown
  disturbed: boolean
  error?: unknown
}

const INTERNALS = 'Body internals'

/**
 * node-fetch has no public way to change a body. If this private field is removed, a body can still
 * be read.
 */
function internalsOf(message: Message): Internals {
  const internals = hiddenField(message, INTERNALS) as Internals | undefined
  return (
    internals ?? {
      body: callOriginal(message, 'body'),
      disturbed: !!callOriginal(message, 'bodyUsed'),
    }
  )
}

function setBody(message: Message, stream: Readable | null): void {
  const internals = internalsOf(message)
  internals.body = stream
  // node-fetch's constructor does the same, so that a later read fails instead of hanging.
  stream?.on('error', (error) => {
    internals.error = error
  })
}

/**
 * Runs node-fetch's reader on an object that has none of our overrides. Its errors quote `url`, and
 * suites expect the URL from the init there, not the request's. See earlierReleases.test.ts.
 */
function readAsClass(
  message: Message,
  reader: ReaderName,
  internals = internalsOf(message),
  body = internals.body,
): Promise<Buffer> {
  const { headers, size, timeout } = message as Message & Fields
  const url = callOriginal(message, 'url')
  const key = hiddenKey(message, INTERNALS)
  const substitute = key ? { [key]: internals, body, url, headers, size, timeout } : message
  return callOriginal(message, reader, substitute) as Promise<Buffer>
}

function withoutByteOrderMark(bytes: Buffer): Buffer {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes
}

function read(message: Message, reader: ReaderName, { isMixed }: Extras): Promise<unknown> {
  const internals = internalsOf(message)
  const body: unknown = userOverride(message, 'body') ? message.body : internals.body
  const needsOurReader =
    reader === 'formData' || (isMixed && ['arrayBuffer', 'blob', 'bytes'].includes(reader))
  if (needsOurReader) {
    return readAsClass(message, 'buffer', internals, body).then((bytes) =>
      readAs(reader, bytes, message.headers),
    )
  }
  if (reader !== 'json' || !isMixed || body === null) {
    return readAsClass(message, reader, internals, body)
  }
  if (Buffer.isBuffer(body)) {
    return readAsClass(message, reader, internals, withoutByteOrderMark(body))
  }
  return readAsClass(message, 'buffer', internals, body).then((bytes) =>
    readAsClass(message, reader, { body: withoutByteOrderMark(bytes), disturbed: false }),
  )
}

/** Under `classes: 'auto'`, a Buffer or a Node stream can be read as a web stream too. */
function exposeBody(message: Message, extras: Extras, openView: OpenView): unknown {
  const { body } = internalsOf(message)
  if (!extras.isMixed) return body
  if (isNodeStream(body) && !('getReader' in body)) {
    addStreamMethods(body, () => openView(() => openSource(internalsOf(message).body as Stream)))
  }
  if (!Buffer.isBuffer(body)) return body
  if (!extras.exposedBuffer) {
    // This is a second Buffer over the same bytes, because the user or a clone may share the first.
    const shown = toBuffer(body)
    extras.exposedBuffer = shown
    const open = (): ReadableStream<Uint8Array> => openView(() => sourceOf(body))
    addStreamMethods(shown, open)
    defineHidden(shown, Symbol.asyncIterator, () => printableChunks(open()))
  }
  return extras.exposedBuffer
}

/** node-fetch's clone of a stream stalls until both copies are read. */
function clone(message: Message): Message {
  const { body, disturbed } = internalsOf(message)
  if (disturbed || !isNodeStream(body) || 'getBoundary' in body) {
    return callOriginal(message, 'clone') as Message
  }
  setBody(message, null)
  const copy = callOriginal(message, 'clone') as Message
  const [first, second] = toWebStream(openSource(body)).tee()
  setBody(message, toNodeStream(openSource(first)))
  setBody(copy, toNodeStream(openSource(second)))
  return copy
}
