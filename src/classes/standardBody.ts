// Reaches the body inside a standard Request or Response.
//
// The standard offers only a stream that can be read once. But an assertion must see a body
// synchronously, and a recording must read it without using it up. Node 22 and older keep the
// body's source and stream in a private record, which serves both needs. For other hosts, the
// functions here fall back on side effects of public methods such as `clone()`.
import { encodeMultipart, formEntries, isForm } from '../body/form'
import { isBinary, openSource, toWebStream, type Source, type Stream } from '../body/streams'
import { ignore } from '../platform/async'
import { isBlob } from '../platform/blobs'
import { Buffer, hostGlobal } from '../platform/host'
import {
  defineHidden,
  hiddenField,
  isObject,
  restoreProperty,
  type Fields,
} from '../platform/objects'
import type { Family, Message } from './family'
import { callOriginal, holdBody } from './members'

/** Returns the stream that the class holds, bypassing our `body` getter. */
export function streamOf(message: Message): ReadableStream<Uint8Array> | null {
  return callOriginal(message, 'body') as ReadableStream<Uint8Array> | null
}

/**
 * Node's internal record of a body, with its stream and source. Only Node 22 and older expose it.
 */
function privateBodyRecord(message: Message): Fields | undefined {
  const inner = hiddenField(message, 'state')?.body
  return isObject(inner) ? inner : undefined
}

/** Returns the text, bytes or Blob that a message was created from, if Node exposes it. */
export function originalSourceOf(message: Message): unknown {
  const inner = privateBodyRecord(message)
  if (!inner) return undefined
  const { source, length } = inner
  if (isObject(source) && isForm(source)) return reencodeForm(source, message, length)
  // Reading the stream, or a clone's stream, detaches the bytes.
  const isIntact = isBinary(source) ? source.byteLength === length : isBlob(source)
  return typeof source === 'string' || isIntact ? source : undefined
}

/**
 * Returns a form's bytes as the message encoded them, unless the form has changed or needs an
 * asynchronous read.
 */
function reencodeForm(form: Fields, { headers }: Message, length: unknown): Buffer | undefined {
  const boundary = /boundary=(.+)/.exec(headers.get('content-type') ?? '')?.[1]
  const bytes = boundary && encodeMultipart(formEntries(form), boundary)
  return Buffer.isBuffer(bytes) && bytes.length === length ? bytes : undefined
}

// When a clone is garbage-collected, some Node releases cancel the body of its original.
const clonesOf = new WeakMap<Message, Message[]>()

/** Takes the stream out of a message and returns it. The message then reads from `replacement`. */
export function swapStream(
  message: Message,
  family: Family,
  replacement: Source,
  signal?: AbortSignal,
): Stream {
  const inner = privateBodyRecord(message)
  if (inner) {
    const stream = inner.stream as ReadableStream
    inner.stream = toWebStream(replacement, signal, isByteStream(stream))
    return stream
  }
  return swapThroughClone(message, family, replacement, signal)
}

/**
 * clone() tees the stream and keeps the first branch as the body, so a fake tee() can swap the
 * body. A real tee does not work, because cancelling one branch waits for the other.
 */
function swapThroughClone(
  message: Message,
  family: Family,
  replacement: Source,
  signal?: AbortSignal,
): Stream {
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
    // A Request can keep its branch, because only a Response must be read through the replacement.
    if ('status' in message) holdBody(message, family, toWebStream(replacement, signal))
    return cancellingBothBranches(clone.body as Stream, streamOf(message)!)
  } finally {
    restoreProperty(stream, 'tee', ownTee)
  }
}

/**
 * Browsers and Bun tee the stream internally. Its source is cancelled only after both branches are.
 */
function cancellingBothBranches(branch: Stream, other: ReadableStream): Stream {
  const source = openSource(branch)
  return toWebStream({
    ...source,
    cancel(reason) {
      source.cancel(reason)
      other.cancel(reason).catch(ignore)
    },
  })
}

/**
 * Whether the body was made from text or bytes.
 * On Node 24, a Response around a byte stream counts too.
 */
export function hasStreamInMemory(message: Message): boolean {
  const inner = privateBodyRecord(message)
  if (inner) return inner.source !== null
  if (message instanceof hostGlobal.Request) return wasMadeFromMemory(message)
  const isFetched = 'type' in message && message.type !== 'default'
  return !isFetched && isByteStream(streamOf(message)!)
}

/**
 * `no-cors` rejects a streamed body before any other check, so the error reveals the kind of body.
 */
function wasMadeFromMemory(request: Request): boolean {
  const reader = streamOf(request)!.getReader()
  try {
    return !!new hostGlobal.Request(request, { mode: 'no-cors', method: 'POST', cache: 'default' })
  } catch (error) {
    return !String(error).includes('ReadableStream')
  } finally {
    reader.releaseLock()
  }
}

export function isByteStream(stream: ReadableStream): boolean {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock()
    return true
  } catch {
    return false
  }
}
