// The family of the host's own classes, which follow the standard: Node's, a browser's or Bun's.
//
// Under Jest these classes live outside the test's realm, so their results fail `instanceof` and
// `toStrictEqual`. The readers here build each result in the test's realm instead. Where the body's
// content is already known, they also skip the stream, which is the slowest part of a call.
import { isUntouched, readAs, readWebStream, type ReaderName } from '../body/decode'
import { bytesOf, encodeBody, TEXT_HEADERS } from '../body/encode'
import { isBinary, isNodeStream, isStream, openSource, toWebStream } from '../body/streams'
import { toBuffer } from '../platform/blobs'
import { testClass } from '../platform/globals'
import { Buffer, host, hostGlobal } from '../platform/host'
import { defineHidden, tagOf } from '../platform/objects'
import { toTestRealm } from '../text/errors'
import type { Extras, Family, Message, OpenView } from './family'
import { callOriginal, extrasOf } from './members'
import { checkSettings } from './requestInit'
import {
  hasStreamInMemory,
  isByteStream,
  originalSourceOf,
  streamOf,
  swapStream,
} from './standardBody'

const MEMBER_NAMES = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text', 'clone', 'body']
const MIXED_MEMBER_NAMES = [...MEMBER_NAMES, 'buffer']

export const standardFamily: Family = {
  isNative: true,
  hasStreams: true,
  needsWrapper: (name, { isBridged }) => name === 'Request' || (name === 'Response' && !!isBridged),

  optional: (value) => value,
  checkUrl({ username, password }) {
    if (!username && !password) return
    throw new TypeError('A URL that includes credentials is refused. Send an authorization header.')
  },
  checkRequest(parts, { Request }) {
    const { settings, stream } = parts
    // Code written for node-fetch sends Node streams without `duplex`,
    // and Workers have no such option.
    if (
      stream &&
      !isNodeStream(stream) &&
      host.name !== 'Cloudflare Workers' &&
      settings.duplex !== 'half'
    ) {
      throw new TypeError("A streamed request body needs the option duplex: 'half'.")
    }
    checkSettings(parts, Request)
  },
  formatUrl: (_typed, resolved) => resolved.href,
  refusesRelativeUrls: () => true,
  canSend: () => true,

  takesBody: (body, { isBridged }) => !isBridged || isStream(body),
  // From Node 24 on, the constructor is the last point at which the original body is visible.
  contentOfBody(body) {
    const isInMemory =
      typeof body === 'string' || isBinary(body) || tagOf(body) === 'URLSearchParams'
    // The cast holds because none of those becomes a stream.
    return isInMemory ? (encodeBody(body).content as Extras['content']) : undefined
  },
  inheritFrom: (source) => ({ content: contentOf(source) }),
  canHold: () => true,
  toStream: toWebStream,
  createResponse(Class, body, { status, statusText, headers }) {
    // Passing headers is slow, so they are omitted if the class would add the same ones.
    const isImplied = headers === TEXT_HEADERS && typeof body === 'string'
    const init =
      isImplied || !headers.length ? { status, statusText } : { status, statusText, headers }
    return new Class(body, init)
  },

  memberNames: (isMixed) => (isMixed ? MIXED_MEMBER_NAMES : MEMBER_NAMES),
  headersMethods: {
    raw() {
      const raw = Object.create(null) as Record<string, string[]>
      for (const [name, value] of this) raw[name] = [...(raw[name] ?? []), value]
      return raw
    },
  },

  bodyOf: (message) => originalSourceOf(message) ?? streamOf(message),
  isInMemory: hasStreamInMemory,
  swapBody: (message, replacement, signal) =>
    swapStream(message, standardFamily, replacement, signal),
  read,
  exposeBody,
}

/** Returns the whole body, if it is known without reading the stream. */
function contentOf(message: Message): Extras['content'] {
  const source = extrasOf(message)?.content ?? originalSourceOf(message)
  if (source === undefined || typeof source === 'string' || Buffer.isBuffer(source)) return source
  return bytesOf(encodeBody(source))
}

function read(message: Message, reader: ReaderName): Promise<unknown> {
  // Node's form parser knows more than ours, but creates only Node's FormData.
  if (reader === 'formData' && testClass('FormData') === hostGlobal.FormData) {
    return readWithClass(message, reader)
  }
  const { headers } = message
  const stream = streamOf(message)
  if (!stream) return Promise.resolve('').then((empty) => readAs(reader, empty, headers))
  const content = contentOf(message)
  const isUsable = isUntouched(stream)
  if (content !== undefined && isUsable) return readWebStream(stream, content, reader, headers)

  const whole = readWithClass(
    message,
    reader === 'json' || reader === 'text' ? 'text' : 'arrayBuffer',
  )
  if (!isUsable || reader === 'text') return whole
  return whole.then((result) =>
    readAs(reader, typeof result === 'string' ? result : toBuffer(result), headers),
  )
}

/** Runs the class's own reader, and moves its error into the test's realm. */
function readWithClass(message: Message, reader: ReaderName): Promise<string | ArrayBuffer> {
  const result = callOriginal(message, reader) as Promise<string | ArrayBuffer>
  // The caller gets `result` itself, because the promise from `catch` would settle a tick later.
  result.catch(toTestRealm)
  return result
}

/** Returns the value of `message.body`. */
function exposeBody(message: Message, extras: Extras, openView: OpenView): unknown {
  const stream = streamOf(message)
  if (!stream) return stream
  if (extras.isMixed) return withTextToString(stream, () => contentOf(message))
  // A byte stream creates its chunks in Node's realm,
  // so the view returns copies in the test's realm.
  const needsView = extras.view || (Uint8Array !== hostGlobal.Uint8Array && isByteStream(stream))
  if (!needsView) return stream
  const view = openView(() => openSource(streamOf(message)!))
  defineHidden(view, 'getReader', (options?: ReadableStreamGetReaderOptions) =>
    hostGlobal.ReadableStream.prototype.getReader.call(
      options?.mode ? streamOf(message) : view,
      options,
    ),
  )
  return view
}

/** Suites for 3.0.3 read a body as in `JSON.parse(request.body)`. See mixedClasses.test.ts. */
export function withTextToString(
  stream: ReadableStream,
  getContent: () => Extras['content'],
): ReadableStream {
  const content = Object.hasOwn(stream, 'toString') ? undefined : getContent()
  if (content !== undefined) {
    defineHidden(stream, 'toString', (encoding?: BufferEncoding) =>
      Buffer.from(content).toString(encoding),
    )
  }
  return stream
}
