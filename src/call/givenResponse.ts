// Serves a Response that the user passed as a reply: the instance itself first, and a fresh copy on
// each later call.
import { READERS } from '../body/decode'
import { encodeBody, type Body } from '../body/encode'
import type { SharedStream } from '../body/sharedStream'
import { isNodeStream, isStream, toWebStream, type Source } from '../body/streams'
import {
  bodyOf,
  isInMemory,
  isLocked,
  rememberContent,
  shareStream,
  swapBody,
} from '../classes/body'
import { classPrototypeOf, userOverride } from '../classes/members'
import { prepare, prepareClass } from '../classes/prepare'
import type { MaybePromise } from '../platform/async'
import type { Fields } from '../platform/objects'
import { wait, type Steps } from '../platform/steps'
import { dropAddedContentType, toHeaderList } from './headers'
import type { Init } from './reply'
import {
  abortNodeStream,
  alreadyServed,
  createResponse,
  responseUrl,
  type Recipient,
} from './response'

type NextBody = (to: Recipient) => Body | undefined

interface Given {
  copy: (body: Body | undefined, to: Recipient) => Response
  /** Set once the instance itself has been served. */
  nextBody?: MaybePromise<NextBody>
}

const givenResponses = new WeakMap<Response, Given>()

/** Returns the user's Response on its first use, and a copy for a later call or for HEAD. */
export function* serveResponse(response: Response, to: Recipient): Steps<Response> {
  // An object that only resembles a Response, or whose body the user has replaced,
  // cannot be copied safely.
  const prototype = classPrototypeOf(response)
  const family = prototype && prepareClass(prototype).family
  if (!family || (userOverride(response, 'body') && !family.hasBodyField?.(response))) {
    return response
  }
  const given = givenResponses.get(response) ?? { copy: copierOf(response) }
  givenResponses.set(response, given)
  if (to.method === 'HEAD' && bodyOf(response)) return given.copy(undefined, to)
  if (given.nextBody) return given.copy((yield* wait(given.nextBody))(to), to)

  given.nextBody = keepBody(response, to)
  const lacksUrl = !response.url && !userOverride(response, 'url')?.get
  prepare(response, {
    isMixed: to.classes.isMixed,
    fields: lacksUrl ? { url: responseUrl(to) } : {},
  })
  yield* wait(given.nextBody)
  return response
}

function copierOf(response: Response): Given['copy'] {
  const { status, statusText, url, redirected, type } = response
  const headers = toHeaderList(response.headers)
  const counter = Number(redirected)
  const init: Init = { status, statusText, headers, url: url || undefined, counter }
  return (body, to) => {
    const fields: Fields = type && type !== 'default' ? { type } : {}
    for (const name of READERS) {
      const member = userOverride(response, name)
      if (member?.value) fields[name] = member.value
    }
    const copy = createResponse(body, init, to)
    dropAddedContentType(copy, headers)
    return prepare(copy, { fields })
  }
}

function keepBody(response: Response, first: Recipient): MaybePromise<NextBody> {
  if (response.bodyUsed || isLocked(response)) return refuse
  const body = bodyOf(response)
  if (!isStream(body)) {
    const whole = body === null || body === undefined ? undefined : encodeBody(body)
    return () => whole
  }
  if (isNodeStream(body)) {
    // Existing suites expect that exact stream as the body. See responseFields.test.ts.
    abortNodeStream(response, body, first.signal)
    return refuse
  }
  const mayBeWhole = isInMemory(response)
  const shared = shareStream(response)
  const keep = (): NextBody => {
    const { bytes } = shared
    rememberContent(response, bytes)
    return bytes ? () => ({ content: bytes }) : streamAgain(response, shared, first)
  }
  return mayBeWhole ? shared.readAhead().then(keep, keep) : keep()
}

/** Aborting or cancelling the instance or any copy also cancels the source. */
function streamAgain(response: Response, shared: SharedStream, first: Recipient): NextBody {
  const open = (): Source => ({ ...shared.open(), cancel: (reason) => shared.cancel(reason) })
  swapBody(response, open(), first.signal)
  return ({ signal }) =>
    shared.replayable ? { content: shared, stream: toWebStream(open(), signal) } : refuse()
}

function refuse(): never {
  throw alreadyServed()
}
