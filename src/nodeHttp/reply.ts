// A Response, written as a server would write it.
import type { ServerResponse } from 'http'
import { isStream, type Source } from '../body/streams'
import { headerValue, toHeaderList, withoutHeaders } from '../call/headers'
import { bodyOf, readChunks } from '../classes/body'
import { ignore } from '../platform/async'
import { badValue, networkError, NO_CONNECTION } from '../platform/errors'
import { nodeBuiltin } from '../platform/node'
import { isResponse } from '../platform/objects'

const STARTS: Record<string, RegExp | undefined> = {
  gzip: /^1f8b/,
  'x-gzip': /^1f8b/,
  deflate: /^78(01|5e|9c|da)/,
  zstd: /^28b52ffd/,
}

export async function writeReply(response: unknown, reply: ServerResponse): Promise<void> {
  if (!isResponse(response)) {
    throw badValue("The answer to a request of Node's http", 'a Response', response)
  }
  if (!(response.status >= 200)) {
    throw networkError(`The reply has the status ${response.status}.`, NO_CONNECTION)
  }
  const isWhole = !isStream(bodyOf(response))
  const source = readChunks(response)
  reply.once('close', () => reply.writableFinished || source.cancel())

  let headers = withoutHeaders(toHeaderList(response.headers), ['transfer-encoding'])
  const encoding = headerValue(headers, 'content-encoding')?.toLowerCase()
  const first = isWhole || encoding ? await source.read() : undefined
  // A Response keeps the headers of a body that fetch has decoded.
  if (first && encoding && isDecoded(first, encoding)) {
    headers = withoutHeaders(headers, ['content-encoding', 'content-length'])
  }
  const hasBody = reply.req.method !== 'HEAD' && ![204, 304].includes(Number(response.status))
  if (isWhole && hasBody) {
    headers = [
      ...withoutHeaders(headers, ['content-length']),
      ['content-length', String(first?.length ?? 0)],
    ]
  }
  writeHead(reply, Number(response.status), response.statusText, headers.flat())
  if (isWhole) return void reply.end(first)
  if (first) reply.write(first)
  else reply.flushHeaders()
  await pipeBody(source, reply)
}

export function writeHead(
  reply: ServerResponse,
  status: number,
  text: string,
  headers: string[],
): void {
  reply.sendDate = false
  reply.writeHead(status, text, headers)
}

/** A body that fails breaks the connection, which is all that a server can do by then. */
export async function pipeBody(
  source: Source,
  reply: ServerResponse,
  beforeEnd = ignore,
): Promise<void> {
  try {
    for (let chunk; !reply.destroyed && (chunk = await source.read());) {
      await new Promise((resolve) => reply.write(chunk, resolve))
    }
    beforeEnd()
    reply.end()
  } catch {
    reply.socket?.end()
  }
}

function isDecoded(start: Buffer, encodings: string): boolean {
  const outermost = encodings.split(',').at(-1)!.trim()
  if (outermost !== 'br') return STARTS[outermost]?.test(start.toString('hex', 0, 4)) === false
  // Brotli has no fixed first bytes.
  try {
    nodeBuiltin('zlib').brotliDecompressSync(start)
    return false
  } catch {
    return true
  }
}
