// The host's own classes, which follow the standard: Node's, a browser's or Bun's.
import { isUntouched, readAs, readWebStream, type ReaderName } from '../body/decode'
import { bytesOf, encodeBody, TEXT_HEADERS } from '../body/encode'
import { encodeMultipart, formEntries, isForm } from '../body/form'
import {
  isBinary,
  isNodeStream,
  isStream,
  openSource,
  toWebStream,
  type Source,
  type Stream,
} from '../body/streams'
import { ignore } from '../platform/async'
import { isBlob, toBuffer } from '../platform/blobs'
import { toTestRealm } from '../platform/errors'
import { testClass } from '../platform/globals'
import { Buffer, hostGlobal } from '../platform/host'
import {
  defineHidden,
  hiddenField,
  isObject,
  restoreProperty,
  type Fields,
} from '../platform/objects'
import type { Extras, Family, Message, OpenView } from './family'
import { callOriginal, extrasOf, holdBody } from './members'
import { checkSettings } from './requestInit'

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
    // Code written for node-fetch sends Node streams without `duplex`.
    if (stream && !isNodeStream(stream) && settings.duplex !== 'half') {
      throw new TypeError("A streamed request body needs the option duplex: 'half'.")
    }
    checkSettings(parts, Request)
  },
  spellUrl: (_typed, resolved) => resolved.href,
  refusesRelativeUrls: () => true,
  canSend: () => true,

  takesBody: (body, { isBridged }) => !isBridged || isStream(body),
  canHold: () => true,
  toStream: toWebStream,
  createResponse(Class, body, { status, statusText, headers }) {
    // Passing headers is slow, so it is left out where the class would add the same.
    const isImplied = headers === TEXT_HEADERS && typeof body === 'string'
    const init =
      isImplied || !headers.length ? { status, statusText } : { status, statusText, headers }
    return new Class(body, init)
  },

  memberNames: (isMixed) => (isMixed ? MIXED_MEMBER_NAMES : MEMBER_NAMES),
  headersMethods: {
    raw() {
      const raw = Object.create(null) as Record<string, string[]>
      for (const [name, value] of this) (raw[name] ??= []).push(value)
      return raw
    },
  },

  bodyOf: (message) => visibleSource(message) ?? streamOf(message),
  isInMemory: hasStreamInMemory,
  swapBody: swapStream,
  read,
  showBody,
}

function streamOf(message: Message): ReadableStream<Uint8Array> | null {
  return callOriginal(message, 'body') as ReadableStream<Uint8Array> | null
}

/** Node's own record of a body, with its stream and source. Only Node 22 and older show it. */
function innerBodyOf(message: Message): Fields | undefined {
  const inner = hiddenField(message, 'state')?.body
  return isObject(inner) ? inner : undefined
}

/** The text, bytes or Blob that a message was made from, where Node shows it. */
function visibleSource(message: Message): unknown {
  const inner = innerBodyOf(message)
  if (!inner) return undefined
  const { source, length } = inner
  if (isObject(source) && isForm(source)) return encodeAgain(source, message, length)
  // Reading the stream, or that of a clone, takes the bytes away.
  const isIntact = isBinary(source) ? source.byteLength === length : isBlob(source)
  return typeof source === 'string' || isIntact ? source : undefined
}

/** Gives a form's bytes as the message has them, unless the form has changed or must be waited for. */
function encodeAgain(form: Fields, { headers }: Message, length: unknown): Buffer | undefined {
  const boundary = /boundary=(.+)/.exec(headers.get('content-type') ?? '')?.[1]
  const bytes = boundary && encodeMultipart(formEntries(form), boundary)
  return Buffer.isBuffer(bytes) && bytes.length === length ? bytes : undefined
}

export function contentOf(message: Message): Extras['content'] {
  const source = extrasOf(message)?.content ?? visibleSource(message)
  if (source === undefined || typeof source === 'string' || Buffer.isBuffer(source)) return source
  return bytesOf(encodeBody(source))
}

function read(message: Message, reader: ReaderName): Promise<unknown> {
  const { headers } = message
  const stream = streamOf(message)
  // Node's parser of forms knows more than ours, but makes only Node's FormData.
  const isNodesJob = reader === 'formData' && testClass('FormData') === hostGlobal.FormData
  if (!isNodesJob) {
    if (!stream) return Promise.resolve('').then((empty) => readAs(reader, empty, headers))
    const content = contentOf(message)
    if (content !== undefined && isUntouched(stream)) {
      return readWebStream(stream, content, reader, headers)
    }
  }
  const asClass = isNodesJob
    ? reader
    : reader === 'json' || reader === 'text'
      ? 'text'
      : 'arrayBuffer'
  const isUnusable = !!stream && !isUntouched(stream)
  const result = callOriginal(message, asClass) as Promise<string | ArrayBuffer>
  // The caller gets `result` itself, as the promise from `catch` would settle a tick later.
  result.catch(toTestRealm)
  if (isNodesJob || isUnusable || reader === 'text') return result
  return result.then((whole) =>
    readAs(reader, typeof whole === 'string' ? whole : toBuffer(whole), headers),
  )
}

function showBody(message: Message, extras: Extras, openView: OpenView): unknown {
  const stream = streamOf(message)
  if (!stream) return stream
  if (extras.isMixed) return printingAsText(stream, () => contentOf(message))
  // A byte stream makes its chunks in Node's realm, so the view hands out copies in the test's.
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
export function printingAsText(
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

// When a clone is collected, some Node releases cancel the body of its original.
const clonesOf = new WeakMap<Message, Message[]>()

export function swapStream(message: Message, replacement: Source, signal?: AbortSignal): Stream {
  const inner = innerBodyOf(message)
  if (inner) {
    const stream = inner.stream as ReadableStream
    inner.stream = toWebStream(replacement, signal, isByteStream(stream))
    return stream
  }
  return swapThroughClone(message, replacement, signal)
}

/**
 * clone() tees the stream and keeps the first branch as the body, so it can be handed another.
 * A real tee will not do: cancelling one branch waits for the other.
 */
function swapThroughClone(message: Message, replacement: Source, signal?: AbortSignal): Stream {
  const stream = streamOf(message)!
  const ownTee = Object.getOwnPropertyDescriptor(stream, 'tee')
  let isSwapped = false
  defineHidden(stream, 'tee', () => {
    isSwapped = true
    const empty = new hostGlobal.ReadableStream({ start: (controller) => controller.close() })
    return [toWebStream(replacement, signal, isByteStream(stream)), empty]
  })
  try {
    const clone = callOriginal(message, 'clone') as Message
    clonesOf.set(message, [...(clonesOf.get(message) ?? []), clone])
    if (isSwapped) return stream
    // A Request can keep its branch, as only a Response must be read through the replacement.
    if ('status' in message) holdBody(message, standardFamily, toWebStream(replacement, signal))
    return withOtherBranch(clone.body as Stream, streamOf(message)!)
  } finally {
    restoreProperty(stream, 'tee', ownTee)
  }
}

/** A browser and Bun tee the stream out of sight. Its source is cancelled only once both branches are. */
function withOtherBranch(branch: Stream, other: ReadableStream): Stream {
  const source = openSource(branch)
  return toWebStream({
    ...source,
    cancel(reason) {
      source.cancel(reason)
      other.cancel(reason).catch(ignore)
    },
  })
}

/** Whether the body was made from text or bytes. On Node 24, a Response around a byte stream counts too. */
export function hasStreamInMemory(message: Message): boolean {
  const inner = innerBodyOf(message)
  if (inner) return inner.source !== null
  if (message instanceof hostGlobal.Request) return hasSource(message)
  const isFetched = 'type' in message && message.type !== 'default'
  return !isFetched && isByteStream(streamOf(message)!)
}

/** `no-cors` rejects a streamed body first, so the error tells which kind this is. */
function hasSource(request: Request): boolean {
  const reader = streamOf(request)!.getReader()
  try {
    return !!new hostGlobal.Request(request, { mode: 'no-cors', method: 'POST', cache: 'default' })
  } catch (error) {
    return !String(error).includes('ReadableStream')
  } finally {
    reader.releaseLock()
  }
}

function isByteStream(stream: ReadableStream): boolean {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock()
    return true
  } catch {
    return false
  }
}
