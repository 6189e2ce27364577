// Sends a request of Node's http to the real network, with the client's own agent and TLS settings.
import type { IncomingMessage, ServerResponse } from 'http'
import type { Readable, Transform } from 'stream'
import { bytesOf, encodeBody, pendingPart } from '../body/encode'
import { openSource, toNodeStream } from '../body/streams'
import type { Call, Transport } from '../call/call'
import type { HeaderList } from '../call/headers'
import { createResponse, NULL_BODY_STATUSES } from '../call/response'
import { group } from '../matching/entries'
import { ignore, onAbort } from '../platform/async'
import { nodeBuiltin } from '../platform/node'
import type { Outgoing } from './intercept'
import { pipeBody, writeHead } from './reply'

export class Upstream implements Transport {
  private passed?: { response: Response; message: IncomingMessage }

  constructor(
    private readonly outgoing: Outgoing,
    private readonly rawHeaders: string[],
  ) {}

  async send(call: Call, isRecording: boolean): Promise<Response> {
    const message = await this.request(call)
    const init = {
      status: message.statusCode,
      statusText: message.statusMessage,
      headers: pairUp(message.rawHeaders),
    }
    if (isRecording) {
      const isEmpty = call.method === 'HEAD' || NULL_BODY_STATUSES.includes(init.status ?? 0)
      if (isEmpty) message.resume()
      return createResponse(isEmpty ? undefined : encodeBody(decoded(message)), init, call)
    }
    // The body goes to the client as it came, and not through this Response.
    this.passed = { response: createResponse(undefined, init, call), message }
    return this.passed.response
  }

  /** Undefined unless the response is the one that passed through. */
  forward(response: unknown, reply: ServerResponse): Promise<void> | undefined {
    if (!this.passed || response !== this.passed.response) return undefined
    const { message } = this.passed
    writeHead(reply, message.statusCode!, message.statusMessage ?? '', message.rawHeaders)
    reply.flushHeaders()
    return pipeBody(openSource(message), reply, () =>
      reply.addTrailers(pairUp(message.rawTrailers)),
    )
  }

  private request(call: Call): Promise<IncomingMessage> {
    const {
      request: { method, path, protocol },
      options,
      agent,
    } = this.outgoing
    const headers = Object.fromEntries(group(pairUp(this.rawHeaders))) as Record<
      string,
      string | string[]
    >
    return new Promise((resolve, reject) => {
      const client = nodeBuiltin(protocol === 'https:' ? 'https' : 'http')
      const request = client
        .request({ ...options, agent, method, path, headers }, resolve)
        .on('error', reject)
      request.once(
        'close',
        onAbort(call.signal, () => request.destroy()),
      )
      const upload = pendingPart(call.body)
      if (!upload) return void request.end(call.body && bytesOf(call.body))
      request.flushHeaders()
      nodeBuiltin('stream').pipeline(toNodeStream(upload.open()), request, ignore)
    })
  }
}

/** Node's `rawHeaders` has names and values in turn. */
export function pairUp(raw: string[]): HeaderList {
  return raw.flatMap((name, index): HeaderList => (index % 2 ? [] : [[name, raw[index + 1]!]]))
}

/** A recording holds a body as fetch gives it. */
function decoded(message: IncomingMessage): Readable {
  const zlib = nodeBuiltin('zlib')
  const decoders: Record<string, (() => Transform) | undefined> = {
    gzip: zlib.createUnzip,
    'x-gzip': zlib.createUnzip,
    deflate: zlib.createUnzip,
    br: zlib.createBrotliDecompress,
    zstd: Reflect.get(zlib, 'createZstdDecompress') as (() => Transform) | undefined,
  }
  const createDecoder = decoders[String(message.headers['content-encoding']).toLowerCase()]
  const hasContent = message.headers['content-length'] !== '0'
  return createDecoder && hasContent
    ? nodeBuiltin('stream').pipeline(message, createDecoder(), ignore)
    : message
}
