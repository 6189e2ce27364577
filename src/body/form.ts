// Encodes and parses forms. The platform does both only asynchronously and only for its own
// FormData, but assertions are synchronous and an upload may use jsdom's FormData.
// https://html.spec.whatwg.org/multipage/form-control-infrastructure.html#multipart-form-data
import { isThenable, type MaybePromise } from '../platform/async'
import { createFile, isBlob, readBlob } from '../platform/blobs'
import { Buffer, host, URLSearchParams } from '../platform/host'
import { entriesOf } from '../platform/jsdom'
import { hasMethod, isIterable, isObject, type Fields } from '../platform/objects'
import { decodeFormText } from '../text/fields'

export type FormEntry = [name: string, value: string | File]

/** React Native's FormData has no iterator. `getParts` lists its fields. */
const nativeParts = (form: Fields): unknown => hasMethod(form, 'getParts') && form._parts

export function isForm(value: Fields): boolean {
  const isStandard = isIterable(value) && hasMethod(value, 'getAll') && hasMethod(value, 'append')
  return isStandard || Array.isArray(nativeParts(value))
}

export function formEntries(form: Fields): FormEntry[] {
  const entries = (nativeParts(form) || entriesOf(form)) as [string, unknown][]
  return entries.map(([name, value]) => [
    String(name),
    isBlob(value) || isFileOnDevice(value) ? (value as File) : String(value),
  ])
}

/** This is React Native's `{ uri, name, type }`, which names a file that a test cannot read. */
export function isFileOnDevice(value: unknown): value is Partial<File> & { uri: string } {
  return isObject(value) && typeof value.uri === 'string'
}

export function toCrlf(text: string): string {
  return text.replace(/\r\n|\r|\n/g, '\r\n')
}

const quote = (name: string): string => `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`
const oneLine = (text: string): string => text.replace(/[\r\n]/g, encodeURIComponent)
const unquote = (name: string): string => name.replace(/%(22|0D|0A)/g, decodeURIComponent)

export function createBoundary(): string {
  return `----formdata-${host.randomId()}`
}

/** Returns the pieces of a multipart body in order, with each file still unread. */
function toPieces(form: Iterable<FormEntry>, boundary: string): (Buffer | Blob)[] {
  const pieces: (Buffer | Blob)[] = []
  const write = (text: string): number => pieces.push(Buffer.from(text))
  for (const [name, value] of form) {
    write(`--${boundary}\r\nContent-Disposition: form-data; name=${quote(toCrlf(name))}`)
    if (typeof value === 'string') {
      write(`\r\n\r\n${toCrlf(value)}`)
    } else {
      write(`; filename=${quote(value.name ?? 'blob')}\r\n`)
      if (isFileOnDevice(value)) write(`Content-Location: ${encodeURIComponent(value.uri)}\r\n`)
      write(`Content-Type: ${oneLine(value.type || 'application/octet-stream')}\r\n\r\n`)
      if (!isFileOnDevice(value)) pieces.push(value)
    }
    write('\r\n')
  }
  write(`--${boundary}--\r\n`)
  return pieces
}

/** Returns the size of the encoded form without reading its files. */
export function multipartSize(form: Iterable<FormEntry>): number {
  const pieces = toPieces(form, createBoundary())
  return pieces.reduce((sum, piece) => sum + (isBlob(piece) ? piece.size : piece.length), 0)
}

/** Returns a promise only if a file in the form cannot be read synchronously. */
export function encodeMultipart(form: Iterable<FormEntry>, boundary: string): MaybePromise<Buffer> {
  const parts = toPieces(form, boundary).map((piece) => (isBlob(piece) ? readBlob(piece) : piece))
  return parts.some(isThenable)
    ? Promise.all(parts.map(async (part) => part)).then((all) => Buffer.concat(all))
    : Buffer.concat(parts as Buffer[])
}

// Matches "application/x-www-form-urlencoded;charset=UTF-8".
const URL_ENCODED_TYPE = /^application\/x-www-form-urlencoded/i
// Captures "abc" in "multipart/form-data; boundary=abc".
const MULTIPART_BOUNDARY = /^multipart\/form-data.*boundary="?([^";]+)/i

/** Returns `undefined` if the content type is not a form type, or if the bytes are malformed. */
export function parseForm(bytes: Buffer, contentType: string): FormEntry[] | undefined {
  if (URL_ENCODED_TYPE.test(contentType)) {
    return [...new URLSearchParams(bytes.toString())]
  }
  const boundary = MULTIPART_BOUNDARY.exec(contentType)?.[1]
  if (!boundary) return undefined
  // latin1 keeps every byte as one character.
  const [, ...parts] = `\r\n${bytes.toString('latin1')}`.split(`\r\n--${boundary}`)
  if (!parts.pop()?.startsWith('--')) return undefined
  const entries = parts.map(parsePart)
  return entries.every((entry) => entry !== undefined) ? entries : undefined
}

// Captures "image/png" in the line "Content-Type: image/png".
const PART_TYPE = /^content-type: *(.*)/im
// Captures the encoded URI in the line "Content-Location: file%3A%2F%2Fa.png".
const PART_LOCATION = /^content-location: *([\w%.!~*'()-]*)$/im

function parsePart(part: string): FormEntry | undefined {
  const headEnd = part.indexOf('\r\n\r\n')
  const head = Buffer.from(part.slice(0, headEnd), 'latin1').toString()
  const parameter = (name: string): string | undefined => {
    const match = new RegExp(`; *${name}=(?:"([^"]*)"|([^;\\s]+))`, 'i').exec(head)
    return match ? unquote(match[1] ?? match[2] ?? '') : undefined
  }
  const name = parameter('name')
  if (headEnd < 0 || name === undefined) return undefined
  const content = Buffer.from(part.slice(headEnd + 4), 'latin1')
  const filename = parameter('filename')
  if (filename === undefined) return [name, content.toString()]
  const type = PART_TYPE.exec(head)?.[1] ?? 'text/plain'
  const file = createFile(content, filename, type)
  const uri = PART_LOCATION.exec(head)?.[1]
  return [name, uri ? Object.assign(file, { uri: decodeFormText(uri) }) : file]
}
