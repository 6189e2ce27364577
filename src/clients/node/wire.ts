// Reads requests and writes responses as HTTP/1.1 bytes. Node's own server is not used, because it
// rejects methods and framings that clients send and other servers accept.
// https://www.rfc-editor.org/rfc/rfc9112
import type { Duplex } from 'stream'
import type { Source } from '../../body/streams'
import { wasGivenToFail } from '../../body/writtenStream'
import { headerValue, trimValue, type HeaderList } from '../../call/headers'
import { Buffer } from '../../platform/host'
import { showUrl } from '../../text/show'

export interface WireRequest {
  method: string
  /** The path and query, or the whole URL in a request to a proxy. */
  target: string
  headers: HeaderList
  body?: AsyncIterable<Buffer>
}

export interface WireResponse {
  status: number
  statusText: string
  headers: HeaderList
  body: Source
  /** Called after the body has ended. */
  trailers?: () => HeaderList
}

/** A body that has no length ends when `whenSent` resolves. */
export async function readRequest(socket: Duplex, whenSent?: Promise<void>): Promise<WireRequest> {
  const [start = '', ...lines] = (await readHead(socket)).split('\r\n')
  const [method = '', target = ''] = start.split(' ')
  const headers = lines.map((line): [string, string] => {
    const colon = line.indexOf(':')
    return [line.slice(0, colon), trimValue(line.slice(colon + 1))]
  })
  const head = { method, target, headers }
  const unreadable = (problem: string): Error =>
    new Error(`The request ${method} ${showUrl(target)} cannot be read, because ${problem}.`)

  if (/100-continue/i.test(headerValue(headers, 'expect') ?? '')) {
    socket.write('HTTP/1.1 100 Continue\r\n\r\n')
  }
  if (isChunked(headers)) return { ...head, body: readChunked(socket, unreadable) }
  const length = headerValue(headers, 'content-length')
  if (length === undefined) {
    return whenSent && socket.readableLength ? { ...head, body: readRest(socket, whenSent) } : head
  }
  if (!/^\d+$/.test(length)) throw unreadable('its content-length is not one whole number')
  return { ...head, body: readBytes(socket, Number(length)) }
}

/** Reads the request line and the headers. Empty lines before them are ignored (RFC 9112, 2.2). */
async function readHead(socket: Duplex): Promise<string> {
  const head = (await readUntil(socket, '\r\n\r\n')).trimStart()
  return head || readHead(socket)
}

function isChunked(headers: HeaderList): boolean {
  return /chunked/i.test(headerValue(headers, 'transfer-encoding') ?? '')
}

/** Resolves when there may be more to read. */
function nextChange(socket: Duplex): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      socket.off('readable', done).off('close', done)
      resolve()
    }
    socket.on('readable', done).on('close', done)
  })
}

async function readSome(socket: Duplex): Promise<Buffer> {
  for (; !socket.destroyed; await nextChange(socket)) {
    const chunk = socket.read() as Buffer | null
    if (chunk) return chunk
  }
  throw new Error('The client closed the connection before its request had ended.')
}

async function readUntil(socket: Duplex, mark: string): Promise<string> {
  let bytes = await readSome(socket)
  while (!bytes.includes(mark)) bytes = Buffer.concat([bytes, await readSome(socket)])
  const end = bytes.indexOf(mark)
  socket.unshift(bytes.subarray(end + mark.length))
  return bytes.toString('latin1', 0, end)
}

async function* readBytes(socket: Duplex, length: number): AsyncIterable<Buffer> {
  for (let left = length; left > 0;) {
    const chunk = await readSome(socket)
    socket.unshift(chunk.subarray(left))
    yield chunk.subarray(0, left)
    left -= chunk.length
  }
}

async function* readChunked(
  socket: Duplex,
  unreadable: (problem: string) => Error,
): AsyncIterable<Buffer> {
  for (;;) {
    const size = parseInt(await readUntil(socket, '\r\n'), 16)
    if (!(size >= 0)) throw unreadable('its body is not in the chunks that its header announces')
    if (!size) return
    yield* readBytes(socket, size)
    await readUntil(socket, '\r\n')
  }
}

async function* readRest(socket: Duplex, whenSent: Promise<void>): AsyncIterable<Buffer> {
  let isSent = false
  const sent = whenSent.then(() => {
    isSent = true
  })
  while (!isSent || socket.readableLength) {
    if (socket.readableLength || socket.destroyed) yield await readSome(socket)
    else await Promise.race([nextChange(socket), sent])
  }
}

export function hasBody(method: string, status: number): boolean {
  return method !== 'HEAD' && status !== 204 && status !== 304
}

function toLines(headers: HeaderList): string {
  return `${headers.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`
}

// Matches a character that a status line cannot hold, such as a line break.
const NOT_IN_REASON_PHRASE = /[^\t\x20-\x7e\x80-\xff]/g

export function toHead({ status, statusText, headers }: Omit<WireResponse, 'body'>): Buffer {
  const reason = statusText.replace(NOT_IN_REASON_PHRASE, ' ')
  return Buffer.from(`HTTP/1.1 ${status} ${reason}\r\n${toLines(headers)}`, 'latin1')
}

/**
 * Frames the body as the headers specify. If the body fails, the connection closes, because a
 * server cannot report an error by then.
 */
export async function writeResponse(
  socket: Duplex,
  method: string,
  response: WireResponse,
): Promise<void> {
  const { status, headers, body, trailers } = response
  const write = (bytes: Buffer): unknown =>
    socket.writable && new Promise((resolve) => socket.write(bytes, resolve))
  const sendsBody = hasBody(method, status)
  const inChunks = sendsBody && isChunked(headers)
  const endsWithConnection = sendsBody && !inChunks && !headerValue(headers, 'content-length')

  const headWritten = write(toHead(response))
  try {
    while (socket.writable) {
      const chunk = await body.read()
      if (!chunk) break
      if (sendsBody && chunk.length) await write(inChunks ? toChunk(chunk) : chunk)
    }
    if (inChunks) write(Buffer.from(`0\r\n${toLines(trailers?.() ?? [])}`, 'latin1'))
    if (endsWithConnection || /close/i.test(headerValue(headers, 'connection') ?? '')) socket.end()
  } catch (error) {
    if (!wasGivenToFail(error)) return void socket.end()
    await headWritten
    throw error
  }
}

function toChunk(bytes: Buffer): Buffer {
  return Buffer.concat([
    Buffer.from(`${bytes.length.toString(16)}\r\n`),
    bytes,
    Buffer.from('\r\n'),
  ])
}
