// A Response given as a reply: that instance the first time, and a fresh copy each later time.
import type { Body } from '../body/encode'
import { copyBody, isStreamed } from '../classes/capture'
import { SharedStream } from '../body/sharedStream'
import { isNodeStream, isWebStream, openSource, toWebStream } from '../body/source'
import { withHeldBody } from '../classes/construct'
import { withFields } from '../classes/members'
import { familyOf, handOut } from '../classes/familyOf'
import { toHeaderList } from './headers'
import type { Init } from './init'
import {
  abortNodeStream,
  alreadyServed,
  createResponse,
  responseUrl,
  type Recipient,
} from './response'

type Copier = (recipient: Recipient) => Response

const copiers = new WeakMap<Response, Copier>()

export function serveResponse(response: Response, recipient: Recipient): Response {
  const copy = copiers.get(response)
  if (copy) return copy(recipient)

  const { status, statusText, url, redirected, type, body: stream } = response
  const headers = toHeaderList(response.headers)
  const init: Init = { status, statusText, headers, url: url || undefined, counter: +redirected }
  const copyWith = (body: Body | undefined, to: Recipient): Response => {
    const fresh = createResponse(body && { ...body, type: undefined }, init, to)
    return type && type !== 'default' ? withFields(fresh, { type }) : fresh
  }

  // One that the library built has its readers already.
  if (!Object.hasOwn(response, 'clone')) handOut(response, familyOf(response))

  if (response.bodyUsed || (isWebStream(stream) && stream.locked)) {
    copiers.set(response, refuse)
  } else if (isWebStream(stream) && isStreamed(response)) {
    // Not clone(), which would buffer without limit and keep a cancellation from the source.
    const shared = new SharedStream(() => openSource(stream))
    const replay = ({ signal }: Recipient): ReadableStream<Uint8Array> =>
      toWebStream({ ...shared.open(), cancel: (reason) => shared.cancel(reason) }, signal)
    withHeldBody(response, replay(recipient), () => copyWith(undefined, recipient))
    copiers.set(response, (to) =>
      shared.replayable ? copyWith({ content: shared, stream: replay(to) }, to) : refuse(),
    )
  } else if (isNodeStream(stream)) {
    // A clone of a Node stream stalls until both ends are read, so it is served once.
    abortNodeStream(response, stream, recipient.signal)
    copiers.set(response, refuse)
  } else {
    const body = copyBody(response)
    copiers.set(response, (to) => copyWith(body, to))
  }
  return url ? response : withFields(response, { url: responseUrl(recipient) })
}

function refuse(): never {
  throw alreadyServed()
}
