// Inspects, shares, reads and clones the body of a Request or Response of any family.
import { isDisturbed, isUntouched, readWebStream, type ReaderName } from '../body/decode'
import { bytesOf, encodeBody, type Body } from '../body/encode'
import { SharedStream } from '../body/sharedStream'
import {
  isStream,
  isWebStream,
  lazySource,
  openSource,
  sourceOf,
  toWebStream,
  withPolyfillPiping,
  type Source,
  type Stream,
} from '../body/streams'
import { ignore, type MaybePromise } from '../platform/async'
import { isBlob, readBlob, toBuffer } from '../platform/blobs'
import { Buffer, hostClasses } from '../platform/host'
import { hasMethod } from '../platform/objects'
import { runSteps, type Steps } from '../platform/steps'
import { toTestRealm } from '../text/errors'
import type { Extras, Family, Message, OpenView, Payload } from './family'
import { happyDomFamily, isOfHappyDom } from './happyDom'
import { callOriginal, ensureExtras, extrasOf, setExtras } from './members'
import { nodeFetchFamily } from './nodeFetch'
import { polyfillFamily } from './polyfill'
import { standardFamily } from './standard'

/** Tells which implementation a Request, a Response or the prototype of either belongs to. */
export function familyOf(message: object): Family {
  if ('textConverted' in message) return nodeFetchFamily
  // This check comes first, because under Vitest happy-dom's classes replace the host's own.
  if (isOfHappyDom(message)) return happyDomFamily
  const { Request, Response } = hostClasses()
  const isStandard =
    message instanceof Response ||
    message instanceof Request ||
    message === Response.prototype ||
    message === Request.prototype
  return isStandard ? standardFamily : polyfillFamily
}

/** Returns the value that the body was created from if that is known, and otherwise its stream. */
export function bodyOf(message: Message): unknown {
  const extras = extrasOf(message)
  const known = extras?.content ?? extras?.heldStream
  return known ?? familyOf(message).bodyOf(message)
}

/** Stores the whole body, so that a later read can skip the stream. */
export function rememberContent(message: Message, content: Extras['content']): void {
  if (content !== undefined) ensureExtras(message, familyOf(message)).content = content
}

/** Whether the body is locked by a reader. */
export function isLocked(message: Message): boolean {
  const extras = extrasOf(message)
  const stream = extras?.heldStream ?? callOriginal(message, 'body')
  return !!extras?.view?.locked || (isWebStream(stream) && stream.locked)
}

/** Whether the body was created from text or bytes, so that its stream is certain to end. */
export function isInMemory(message: Message): boolean {
  return !extrasOf(message)?.heldStream && familyOf(message).isInMemory(message)
}

/** Swaps a message's stream for `replacement`, and returns the original. */
export function swapBody(message: Message, replacement: Source, signal?: AbortSignal): Stream {
  const extras = extrasOf(message)
  if (!extras?.heldStream) return familyOf(message).swapBody(message, replacement, signal)
  const stream = extras.heldStream
  extras.heldStream = toWebStream(replacement, signal)
  return stream
}

interface Sharing {
  /** True if the stream is certain to end. */
  finite?: boolean
  /** The maximum number of bytes to keep. */
  limit?: number
  /**
   * Called when the body is cancelled.
   * If this is set, `limit` never truncates the message's own body.
   */
  cancel?: Source['cancel']
  signal?: AbortSignal
}

/**
 * Makes the body shareable, with the message as one of its readers, so that no reader stalls
 * another. Call `prepare` afterwards.
 */
export function shareStream(
  message: Message,
  { finite, limit, cancel, signal }: Sharing = {},
): SharedStream {
  const shared = new SharedStream(() => openSource(stream), finite, limit)
  const stream: Stream = swapBody(
    message,
    cancel ? { ...shared.open(), cancel } : shared.openLater(),
    signal,
  )
  return shared
}

/** Returns the body of a Request that is being sent, and leaves it readable. */
export function captureBody(request: Request): Body | undefined {
  const body = bodyOf(request)
  if (body === null || body === undefined) return undefined
  if (!isStream(body) || !hasMethod(request, 'clone')) return encodeBody(body)
  // The form-data package can return its content directly, unless a field is a stream.
  const form = hasMethod(body, 'getBoundary') ? encodeBody(body) : undefined
  if (form && !form.stream) return form
  const shared = shareStream(request, { finite: isInMemory(request) })
  if (shared.finite) shared.load().then(() => rememberContent(request, shared.bytes), ignore)
  return { content: shared, type: form?.type }
}

/**
 * Returns the bytes of a body that is not a stream. It reads `readable()` only if the class hides
 * the bytes.
 */
export function readInMemory(body: unknown, readable: () => Message): MaybePromise<Buffer> {
  if (isBlob(body)) return readBlob(body)
  const bytes = body === undefined ? undefined : bytesOf(encodeBody(body ?? ''))
  return bytes ?? readable().arrayBuffer().then(toBuffer)
}

/** Returns a fresh, single-use body in a form that the family's constructors and fetch accept. */
export function toPayload(body: Body | undefined, family: Family): Payload {
  const content = body?.content ?? null
  if (content === null || typeof content === 'string') return content
  if (!(content instanceof SharedStream)) return Buffer.from(content)
  return content.bytes ? Buffer.from(content.bytes) : family.toStream(content.open())
}

// The functions below are the members that prepare.ts adds to a message.

export function isBodyUsed(message: Message, { heldStream, view }: Extras): boolean {
  const stream = heldStream ?? view
  return !!callOriginal(message, 'bodyUsed') || (!!stream && isDisturbed(stream))
}

/** Implements the getter `body`. */
export function exposeBody(message: Message, extras: Extras): unknown {
  const openView: OpenView = (source) => {
    if (extras.view) return extras.view
    extras.view = toWebStream(lazySource(source))
    // A body that has been read is locked too.
    if (callOriginal(message, 'bodyUsed')) extras.view.getReader()
    return withPolyfillPiping(extras.view)
  }
  const { heldStream, family } = extras
  const body =
    heldStream ??
    (family.exposeBody
      ? family.exposeBody(message, extras, openView)
      : callOriginal(message, 'body'))
  return isWebStream(body) ? withPolyfillPiping(body) : body
}

/** Implements `text()`, `json()` and the other readers. */
export function readBody(message: Message, reader: ReaderName, extras: Extras): Promise<unknown> {
  const { heldStream, view, content, family, readSignal, onJsonError } = extras
  const stream = heldStream ?? view
  if (stream && !isUntouched(stream)) return Promise.reject(unusable())
  view?.getReader()
  extras.readBy = reader
  const explainsError = reader === 'json' && onJsonError && !message.bodyUsed
  const read = (): Promise<unknown> =>
    heldStream
      ? readWebStream(heldStream, content, reader, message.headers)
      : family.read(message, reader, extras)
  function* waitForRead(): Steps<unknown> {
    return yield read()
  }
  const result = readSignal ? runSteps(waitForRead(), readSignal) : read()
  // The caller gets `result` itself, because the promise from `catch` would settle a tick later.
  if (explainsError) result.catch(onJsonError)
  return result
}

/** Clones the message. `heldStream` is the copy's branch of a stream that the class cannot hold. */
export function cloneBody(
  message: Message,
  extras: Extras,
): { copy: Message; heldStream: Extras['heldStream'] } {
  const { heldStream, view, family } = extras
  const stream = heldStream ?? view
  if (stream && !isUntouched(stream)) throw unusable()
  // The class must copy its own values, not our overrides.
  setExtras(message, undefined)
  try {
    const copy = family.clone?.(message) ?? (callOriginal(message, 'clone') as Message)
    const branches = heldStream?.tee()
    extras.heldStream = branches?.[0]
    return { copy, heldStream: branches?.[1] }
  } catch (error) {
    throw toTestRealm(error)
  } finally {
    setExtras(message, extras)
  }
}

function unusable(): TypeError {
  return new TypeError('Body is unusable: Body has already been read')
}

/**
 * Bypasses the class's readers where possible,
 * because their promises and timers escape a fake clock.
 */
export function readChunks(response: Response): Source {
  const body = bodyOf(response)
  return isStream(body) ? openSource(body) : sourceOf(readInMemory(body, () => response))
}
