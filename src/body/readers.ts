// What text(), json() and the other readers give for a body. It all belongs to the test's realm.
import { createBlob, isBlob, withBlobReaders } from '../platform/blobs'
import { testClass } from '../platform/globals'
import { entriesOf } from '../platform/jsdom'
import { Buffer } from '../platform/node'
import { ignore } from '../platform/promises'
import { show } from '../platform/show'
import { decodeText, toMimeType } from './decode'
import { parseForm } from './form'
import { openSource, type Source } from './source'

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

function toText(content: Content): string {
  // A byte-order mark and a lone surrogate do not survive encoding and decoding.
  const isUnchanged = typeof content === 'string' && !/^\uFEFF|\p{Surrogate}/u.test(content)
  return isUnchanged ? content : decodeText(toBytes(content))
}

export function toArrayBuffer(bytes: Buffer): ArrayBuffer {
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
 * Reads a stream that no one has touched. Pulling known content back out of it would cost as much
 * as the rest of a call, so it is cancelled instead, which leaves it as used as reading would.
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
  // Each is copied, as a producer may fill the same buffer again.
  for (let chunk; (chunk = await source.read());) chunks.push(Buffer.from(chunk))
  return Buffer.concat(chunks)
}
