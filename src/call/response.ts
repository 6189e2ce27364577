// Builds a Response of the classes in use from a body and an init.
import type { Readable } from 'stream'
import { TEXT, TEXT_HEADERS, type Body } from '../body/encode'
import { eventsOf } from '../body/events'
import { isNodeStream, isWebStream, openSource, toWebStream, type Stream } from '../body/streams'
import { toPayload } from '../classes/body'
import type { Classes, Family, Payload } from '../classes/family'
import { createMessage, prepare } from '../classes/prepare'
import { onAbort } from '../platform/abort'
import { host } from '../platform/host'
import { hasMethod, type Fields } from '../platform/objects'
import { withoutFragment } from '../platform/url'
import type { Client } from './call'
import { withContentType, withRepeatedHeaders } from './headers'
import type { Init } from './reply'

export const NULL_BODY_STATUSES = [204, 205, 304]
/** Matches a valid status text, such as `Not Found`. See RFC 9112, section 4. */
const REASON_PHRASE = /^[\t\x20-\x7e\x80-\xff]*$/

/** What a response takes from the request that it answers. */
export interface Recipient {
  classes: Classes
  method?: string
  signal?: AbortSignal
  requestUrl?: string
  via?: Client
  cookies?: object
}

export function responseUrl({ requestUrl = '' }: Recipient): string {
  return withoutFragment(requestUrl)
}

/** Builds the Response for a reply, even with a status or body that the class would reject. */
export function createResponse(body: Body | undefined, init: Init, recipient: Recipient): Response {
  if (init.headersError) throw init.headersError
  const { classes, signal } = recipient
  const { family, Response } = classes
  const { status = 200 } = init
  const statusText = init.statusText ?? host.reasonPhrase(status) ?? ''
  const forbidsBody = NULL_BODY_STATUSES.includes(Number(status))
  const isBodiless = recipient.method === 'HEAD' || (forbidsBody && body?.content === '')
  const payload = isBodiless ? null : openBody(body, family, signal)
  const { url, counter } = init
  const isPlainText = !init.headers && body?.type === TEXT
  const headers = isPlainText ? TEXT_HEADERS : withContentType(init.headers ?? [], body?.type)
  const head = { status, statusText, headers, url, counter }

  // The request's URL stays hidden from `toEqual` and snapshots. See mixedClasses.test.ts.
  const fields: Fields = { url: url ?? responseUrl(recipient) }
  if (counter && counter >= 1) fields.redirected = true

  // Values that the constructor would reject or replace are set afterwards.
  if (!(status >= 200 && status < 600) || (forbidsBody && payload !== null)) {
    Object.assign(fields, { status, ok: status >= 200 && status < 300 })
    head.status = 200
  }
  if (!statusText || (init.statusText && !REASON_PHRASE.test(statusText))) {
    fields.statusText = statusText
    head.statusText = ''
  }

  const response = createMessage(
    classes,
    payload,
    (held) => family.createResponse(Response, held, head),
    recipient.via?.transport || recipient.cookies
      ? { fields, rawHeaders: withRepeatedHeaders(headers) }
      : { fields },
  )
  if (!signal) return response
  if (isNodeStream(payload)) return abortNodeStream(response, payload, signal)
  const hidesAbort = !host.keepsStreamErrors && isWebStream(payload)
  return hidesAbort ? prepare(response, { readSignal: signal }) : response
}

/** Makes an abort end a response whose body is a Node stream. */
export function abortNodeStream(
  response: Response,
  stream: Readable,
  signal?: AbortSignal,
): Response {
  if (!signal) return response
  const stopListening = onAbort(signal, (reason) => stream.destroy(reason as Error))
  stream.once('end', stopListening).once('close', stopListening)
  // node-fetch would wrap a custom reason in an error of its own.
  return prepare(response, { readSignal: signal })
}

function openBody(body: Body | undefined, family: Family, signal?: AbortSignal): Payload {
  if (!body?.stream) return toPayload(body, family)
  const stream = claim(body.stream)
  return family.keepStream?.(stream) ?? toWebStream(openSource(stream), signal)
}

const servedStreams = new WeakSet<object>()

/** Marks a one-shot stream as served. An iterable that restarts each time can be served again. */
function claim(stream: Stream): Stream {
  const source = eventsOf(stream) ?? stream
  if (servedStreams.has(source) || (isWebStream(source) && source.locked)) throw alreadyServed()
  if (isWebStream(source) || isNodeStream(source) || hasMethod(source, 'next')) {
    servedStreams.add(source)
  }
  return stream
}

/** Creates the error for a one-shot body that is served a second time. */
export function alreadyServed(): TypeError {
  return new TypeError(
    'The body of this reply can be read only once, and it already has been. ' +
      'Return it from a function, so that each call gets its own: mockResponse(() => makeStream())',
  )
}
