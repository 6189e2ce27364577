// Converts any value that fetch accepts as a body, from any realm, into one plain record.
// https://fetch.spec.whatwg.org/#concept-bodyinit-extract
import { ignore, isThenable, type MaybePromise } from '../platform/async'
import { isBlob, readBlob, toBuffer } from '../platform/blobs'
import { Buffer } from '../platform/host'
import { hasMethod, isIterable, isObject, tagOf } from '../platform/objects'
import { createBoundary, encodeMultipart, formEntries, isForm, multipartSize } from './form'
import { SharedStream } from './sharedStream'
import { isBinary, isNodeStream, isStream, openSource, type Stream } from './streams'

export const TEXT = 'text/plain;charset=UTF-8'

/** Most replies have only this header, so they share one list. */
export const TEXT_HEADERS: [name: string, value: string][] = [['Content-Type', TEXT]]

export interface Body {
  content: string | Buffer | SharedStream
  /** The content type that fetch gives this kind of body. */
  type?: string
  /** The stream that the body came from, untouched until `content` is first read. */
  stream?: Stream
}

/** A form from the form-data package: a Node stream that can also return its content directly. */
interface StreamedForm {
  getBoundary(): string
  getBuffer(): Buffer
}

/** Converts a value to a body as fetch does, which turns an unknown kind into text. */
export function encodeBody(value: unknown): Body {
  return encodeKnownKind(value) ?? { content: String(value), type: TEXT }
}

/** Returns `undefined` for a value that fetch would turn into a string. */
export function encodeKnownKind(value: unknown): Body | undefined {
  if (!isObject(value)) return undefined
  if (isBinary(value)) return { content: Buffer.from(toBuffer(value)) }
  if (isStream(value)) return encodeStream(value)
  if (isBlob(value)) return inMemory(readBlob(value), value.type || undefined)
  if (isQuery(value)) {
    return { content: String(value), type: 'application/x-www-form-urlencoded;charset=UTF-8' }
  }
  if (isForm(value)) {
    const boundary = createBoundary()
    const bytes = encodeMultipart(formEntries(value), boundary)
    return inMemory(bytes, `multipart/form-data; boundary=${boundary}`)
  }
  return undefined
}

/** Returns the size of a value as a body, without reading a Blob. A stream counts as empty. */
export function sizeOf(value: unknown): number {
  if (isBlob(value)) return value.size
  if (isObject(value) && isForm(value) && !isQuery(value)) return multipartSize(formEntries(value))
  return bytesOf(encodeBody(value))?.length ?? 0
}

/** Polyfills of URLSearchParams and FormData have no tag. Only URLSearchParams has `sort`. */
function isQuery(value: unknown): boolean {
  if (tagOf(value) === 'URLSearchParams') return true
  return isIterable(value) && hasMethod(value, 'getAll') && hasMethod(value, 'sort')
}

function inMemory(bytes: MaybePromise<Buffer>, type: string | undefined): Body {
  return { content: isThenable(bytes) ? SharedStream.of(bytes) : bytes, type }
}

function encodeStream(stream: Stream): Body {
  // An error before the first read must be reported by that read, and must not crash the process.
  if (isNodeStream(stream)) stream.on('error', ignore)
  const body = { content: new SharedStream(() => openSource(stream)), stream }
  if (!hasMethod(stream, 'getBoundary')) return body
  const form = stream as Stream & StreamedForm
  const type = `multipart/form-data;boundary=${form.getBoundary()}`
  try {
    return { content: form.getBuffer(), type }
  } catch {
    return { ...body, type } // a field of the form is itself a stream
  }
}

/** The whole body, or `undefined` while it is still arriving. */
export function bytesOf(body: Body | undefined): Buffer | undefined {
  const content = body?.content ?? ''
  if (typeof content === 'string') return Buffer.from(content)
  return content instanceof SharedStream ? content.bytes : content
}

/** The part of a body that is still arriving, if any. */
export function pendingPart(body: Body | undefined): SharedStream | undefined {
  return body && body.content instanceof SharedStream && !body.content.bytes
    ? body.content
    : undefined
}
