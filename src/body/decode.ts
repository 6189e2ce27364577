// Decodes a body's bytes into text, JSON and the other results of its readers.
import { ignore } from '../platform/async'
import { createBlob, isBlob, withBlobReaders } from '../platform/blobs'
import { testClass } from '../platform/globals'
import { Buffer, host } from '../platform/host'
import { entriesOf } from '../platform/jsdom'
import { show } from '../text/show'
import { parseForm } from './form'
import { openSource, type Source } from './streams'

/** Decodes as `Response.text()` does: as UTF-8, without a leading byte-order mark. */
export function decodeText(bytes: Buffer): string {
  return bytes.toString().replace(/^\uFEFF/, '')
}

/**
 * Returns `undefined` if the text is not JSON. That is unambiguous,
 * because no JSON text parses to it.
 */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

// Matches a control character other than white space and the escape character.
// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\0-\x08\x0e-\x1a\x1c-\x1f]/

/** Returns `undefined` for bytes that are not UTF-8, or that hold control characters. */
export function asText(bytes: Buffer): string | undefined {
  const text = bytes.toString()
  // Decoding replaces invalid UTF-8 with this character.
  const isUtf8 = !text.includes('\uFFFD') || bytes.equals(Buffer.from(text))
  return isUtf8 && !CONTROL_CHARACTER.test(text) ? text : undefined
}

/** Returns a content type in its standard spelling, or `undefined` if it is malformed. */
export function toMimeType(given: string): string | undefined {
  try {
    return host.normalizeMimeType(given)
  } catch {
    return undefined
  }
}

// The functions below build the results of text(), json() and the other readers, as objects of the
// test's realm.

export const READERS = [
  'arrayBuffer',
  'blob',
  'buffer',
  'bytes',
  'formData',
  'json',
  'text',
] as const
export type ReaderName = (typeof READERS)[number]

type Content = string | Buffer

function toBytes(content: Content): Buffer {
  return typeof content === 'string' ? Buffer.from(content) : content
}

// Matches a leading byte-order mark or a lone surrogate.
const LOST_IN_UTF8 = /^\uFEFF|[\uD800-\uDFFF]/u

function toText(content: Content): string {
  // A byte-order mark and a lone surrogate do not survive encoding and decoding.
  const isUnchanged = typeof content === 'string' && !LOST_IN_UTF8.test(content)
  return isUnchanged ? content : decodeText(toBytes(content))
}

function toArrayBuffer(bytes: Buffer): ArrayBuffer {
  const buffer = new ArrayBuffer(bytes.length)
  new Uint8Array(buffer).set(bytes)
  return buffer
}

export function toFormData(bytes: Buffer, type: string): FormData {
  const entries = parseForm(bytes, type)
  if (!entries) throw new TypeError(`The body is not a form. Its content type is ${show(type)}.`)
  const form = new (testClass('FormData'))()
  for (const [name, value] of entries) form.append(name, value)
  for (const [, value] of entriesOf(form)) if (isBlob(value)) withBlobReaders(value)
  return form
}

/** Returns what the named reader, such as `json()`, gives for this content. */
export function readAs(reader: ReaderName, content: Content, headers: Headers): unknown {
  if (reader === 'json') return JSON.parse(toText(content))
  if (reader === 'text') return toText(content)
  const bytes = toBytes(content)
  if (reader === 'buffer') return Buffer.from(bytes)
  if (reader === 'bytes') return new Uint8Array(bytes)
  if (reader === 'arrayBuffer') return toArrayBuffer(bytes)
  const type = headers.get('content-type') ?? ''
  return reader === 'blob' ? createBlob(bytes, toMimeType(type) ?? type) : toFormData(bytes, type)
}

/**
 * Whether the stream has been read or cancelled. The private field belongs to web-streams-polyfill.
 */
export function isDisturbed(stream: ReadableStream): boolean {
  return host.isDisturbed(stream) || !!Reflect.get(stream, '_disturbed')
}

/** Whether nobody has locked, read or cancelled the stream. */
export function isUntouched(stream: ReadableStream): boolean {
  return !stream.locked && !isDisturbed(stream)
}

/**
 * Reads an untouched stream whose content is already known. Reading it for real would cost as much
 * as the rest of the call, so this cancels it instead, which also marks it as used.
 */
export function readWebStream(
  stream: ReadableStream,
  content: Content | undefined,
  reader: ReaderName,
  headers: Headers,
): Promise<unknown> {
  const convert = (whole: Content): unknown => readAs(reader, whole, headers)
  if (content === undefined) return readToEnd(openSource(stream)).then(convert)
  stream.getReader().cancel().catch(ignore)
  return Promise.resolve(content).then(convert)
}

async function readToEnd(source: Source): Promise<Buffer> {
  const chunks: Buffer[] = []
  for (;;) {
    const chunk = await source.read()
    if (!chunk) return Buffer.concat(chunks)
    // The chunk is copied, because a producer may fill the same buffer again.
    chunks.push(Buffer.from(chunk))
  }
}
