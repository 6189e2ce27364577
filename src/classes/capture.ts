// The body inside a Request or Response of any family, read without using it up.
import { encodeBody, type Body } from '../body/encode'
import { SharedStream } from '../body/sharedStream'
import { isStream, isWebStream, openSource, type Source, type Stream } from '../body/source'
import { hasMethod } from '../platform/objects'
import { ignore } from '../platform/promises'
import { rememberContent } from './content'
import type { Message } from './family'
import { familyOf } from './familyOf'
import { holderOf } from './heldBody'
import { bodyAsClass } from './members'

/** What the message was made from where that can be known, and else its stream. */
export function bodyOf(message: Message): unknown {
  const holder = holderOf(message)
  return familyOf(holder).bodyOf(holder)
}

/** Whether someone holds a reader of its body. */
export function isLocked(message: Message): boolean {
  const stream = bodyAsClass(holderOf(message))
  return isWebStream(stream) && stream.locked
}

/** Whether its stream is over a body that is sure to end. */
export function isInMemory(message: Message): boolean {
  const holder = holderOf(message)
  return familyOf(holder).isInMemory(holder)
}

/** Takes the stream out of a message, and leaves `replacement` in its place. */
export function swapBody(message: Message, replacement: Source, signal?: AbortSignal): Stream {
  const holder = holderOf(message)
  return familyOf(holder).swapBody(holder, replacement, signal)
}

/** Makes the message one more reader of its own stream, so that no reader can stall another. */
export function shareStream(message: Message, finite: boolean, limit?: number): SharedStream {
  const shared = new SharedStream(() => openSource(stream), finite, limit)
  const stream: Stream = swapBody(message, shared.openLater())
  return shared
}

export function captureBody(request: Request): Body | undefined {
  const body = bodyOf(request)
  if (body === null || body === undefined) return undefined
  if (!isStream(body) || !hasMethod(request, 'clone')) return encodeBody(body)
  // The form-data package hands over what it holds, unless that includes a stream.
  const form = hasMethod(body, 'getBoundary') ? encodeBody(body) : undefined
  if (form && !form.stream) return form
  const shared = shareStream(request, isInMemory(request))
  if (shared.finite) shared.load().then(() => rememberContent(request, shared.bytes), ignore)
  return { content: shared, type: form?.type }
}
