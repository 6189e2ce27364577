// What suites written for node-fetch's classes expect of Node's.
import { bytesOf, encodeBody } from '../../body/encode'
import { isBinary } from '../../body/source'
import { toBuffer } from '../../platform/blobs'
import { tagOf } from '../../platform/objects'
import { acceptingRelativeUrls, isRequest } from '../baseUrl'
import type { Classes } from '../classes'
import { contentOf, rememberContent } from '../content'
import type { Message } from '../family'
import { addMembers, bodyAsClass, decorate, setField, toMembers } from '../members'

const MESSAGE_MEMBERS = toMembers({
  get body() {
    const stream = bodyAsClass(this) as ReadableStream | null
    const content = stream && !Object.hasOwn(stream, 'toString') ? contentOf(this) : undefined
    const print = (encoding?: BufferEncoding): string =>
      bytesOf(encodeBody(content))?.toString(encoding) ?? '[object ReadableStream]'
    if (stream && content !== undefined) setField(stream, 'toString', print)
    return stream
  },
  buffer() {
    return this.arrayBuffer().then(toBuffer)
  },
})

const HEADERS_MEMBERS = toMembers<Headers>({
  raw() {
    const raw = Object.create(null) as Record<string, string[]>
    for (const [name, value] of this) (raw[name] ??= []).push(value)
    return raw
  },
})

export function mix(message: Message): void {
  addMembers(message, MESSAGE_MEMBERS)
  addMembers(message.headers, HEADERS_MEMBERS)
}

/** From Node 24 on, this is the last moment at which a body can be seen as it was given. */
function contentGiven(input: unknown, init?: RequestInit | null): unknown {
  const body = init?.body ?? undefined
  if (body === undefined) return isRequest(input) ? contentOf(input) : undefined
  const isAtHand = typeof body === 'string' || isBinary(body) || tagOf(body) === 'URLSearchParams'
  return isAtHand ? encodeBody(body).content : undefined
}

export function wrapRequest({ Request, isMixed }: Classes): typeof Request {
  return acceptingRelativeUrls(Request, (request, [input, init]) => {
    if (!isMixed || !request.body) return
    rememberContent(request, contentGiven(input, init as RequestInit | undefined))
    decorate(request, mix)
  })
}
