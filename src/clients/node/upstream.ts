// Sends a request to the real network, with the client's own connection settings.
import type { ClientRequest, IncomingMessage, InformationEvent, OutgoingHttpHeaders } from 'http'
import type { Socket } from 'net'
import { bytesOf, encodeBody, pendingPart } from '../../body/encode'
import { openSource, toNodeStream, type Source } from '../../body/streams'
import type { Call, Transport } from '../../call/call'
import { joinHeaders, type HeaderList } from '../../call/headers'
import { createResponse } from '../../call/response'
import { readChunks } from '../../classes/body'
import { onAbort } from '../../platform/abort'
import { ignore } from '../../platform/async'
import { Buffer, nodeBuiltin } from '../../platform/host'
import { group } from '../../platform/lists'
import type { Connection } from './connection'
import { join } from './socket'
import { hasBody, toHead, type WireRequest, type WireResponse } from './wire'

/** The real server, for one call of http or undici that passes through or is recorded. */
export class Upstream implements Transport {
  isInUse = false
  failure?: string
  private message?: IncomingMessage
  /** The Response that represents the message. It has a body only while recording. */
  private passed?: Response
  private isRecorded = false
  private body?: Source
  /** The real connection, once the server has switched it to another protocol. */
  private upgraded?: Socket

  constructor(
    private readonly connection: Connection,
    private readonly sent: WireRequest,
  ) {}

  /** True once all of the real response has arrived. */
  get isComplete(): boolean {
    return !!this.message?.complete
  }

  async send(call: Call, isRecording: boolean): Promise<Response> {
    this.isInUse = true
    const message = await this.request(call)
    this.message = message
    const init = headOf(message)
    this.isRecorded = isRecording && !this.upgraded && hasBody(call.method, init.status)
    this.passed = createResponse(this.isRecorded ? encodeBody(message) : undefined, init, call)
    return this.passed
  }

  /** Returns the original real response, if this Response represents one. */
  forward(response: unknown): WireResponse | undefined {
    const { message, passed } = this
    if (!message || response !== passed) return undefined
    this.body = this.isRecorded ? readChunks(passed!) : openSource(message)
    return { ...headOf(message), body: this.body, trailers: () => pairUp(message.rawTrailers) }
  }

  /**
   * If the server has switched protocols, hands the real connection to the client and returns true.
   */
  handOverUpgrade(response: unknown): boolean {
    if (!this.upgraded || response !== this.passed) return false
    this.connection.socket.write(toHead(headOf(this.message!)))
    join(this.connection.socket, this.upgraded, (error) => this.connection.fail(error))
    return true
  }

  /** An agent reuses a connection only after its response has been read to the end. */
  drain(): void {
    this.body?.read().then((chunk) => chunk && this.drain(), ignore)
  }

  private request(call: Call): Promise<IncomingMessage> {
    const { method, target: path, headers } = this.sent
    return new Promise((resolve, reject) => {
      const request = this.connection.request({ method, path, headers: toNodeHeaders(headers) })
      request
        .on('information', (interim) => this.forwardInterim(interim))
        .on('error', reject)
        .once('socket', (socket) => this.connectWith(socket))
        .once('response', (message) => {
          this.connection.connect?.(message.socket)
          resolve(message)
        })
        .once('upgrade', (message, socket, rest) => {
          this.upgraded = socket
          socket.unshift(rest)
          resolve(message)
        })
        .once(
          'close',
          onAbort(call.signal, () => request.destroy()),
        )
      writeBody(request, call)
    })
  }

  /** Passes on a response such as 103 Early Hints. The client has already had its 100 Continue. */
  private forwardInterim(interim: InformationEvent): void {
    const { socket } = this.connection
    if (interim.statusCode !== 100 && socket.writable) socket.write(toHead(headOf(interim)))
  }

  private connectWith(socket: Socket): void {
    const connect = (): void => this.connection.connect?.(socket)
    if (!socket.connecting) connect()
    else socket.once('encrypted' in socket ? 'secureConnect' : 'connect', connect)
  }
}

function writeBody(request: ClientRequest, { body }: Call): void {
  const upload = pendingPart(body)
  if (!upload) return void request.end(body && bytesOf(body))
  // This sends the headers now. flushHeaders() would send them as UTF-8, and so change their bytes.
  request.write(Buffer.alloc(0))
  nodeBuiltin('stream').pipeline(toNodeStream(upload.open()), request, ignore)
}

/** Agents can add to headers in an object, but only a flat list can hold both `X-A` and `x-a`. */
function toNodeHeaders(headers: HeaderList): OutgoingHttpHeaders {
  const byName = group(headers)
  const differOnlyInCase = byName.size > Object.keys(joinHeaders(headers)).length
  // The cast is needed because Node's types leave out the flat list.
  return (differOnlyInCase ? headers.flat() : Object.fromEntries(byName)) as OutgoingHttpHeaders
}

function headOf(message: IncomingMessage | InformationEvent): Omit<WireResponse, 'body'> {
  const { statusCode = 0, statusMessage = '', rawHeaders } = message
  return { status: statusCode, statusText: statusMessage, headers: pairUp(rawHeaders) }
}

/** Node's `rawHeaders` alternates names and values. */
function pairUp(raw: string[]): HeaderList {
  return raw.flatMap((name, index): HeaderList => (index % 2 ? [] : [[name, raw[index + 1]!]]))
}
