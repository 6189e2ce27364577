// The body inside a Request or Response of any implementation, read without using it up.
import { hasMethod, hiddenField } from '../platform/objects'
import { encodeBody, type Body } from '../body/encode'
import { SharedStream } from '../body/sharedStream'
import { isStream, isWebStream, openSource, type Stream } from '../body/source'
import type { Message } from './family'
import { familyOf } from './familyOf'

// When a clone is collected, some Node releases cancel the body of its original.
const clonesOf = new WeakMap<Message, Message[]>()

/** What the message was made from, where its class lets that be known. */
function sourceOf(message: Message): unknown {
  return Object.hasOwn(message, 'body') ? message.body : familyOf(message).bodyOf(message)
}

/** True if the body may never end, as opposed to one that is in memory. */
export function isStreamed(message: Message): boolean {
  const source = sourceOf(message)
  if (!isStream(source)) return false
  if (!isWebStream(source) || hiddenField(message, 'state')) return true
  if ('type' in message && message.type !== 'default') return true
  try {
    // Later Node releases hide the source, but wrap whatever is in memory in a byte stream.
    source.getReader({ mode: 'byob' }).releaseLock()
    return false
  } catch {
    return true
  }
}

export function copyBody(message: Message): Body | undefined {
  const source = sourceOf(message)
  if (source === null || source === undefined) return undefined
  // Reading `body` is only needed, and only safe, when the source is not plain text.
  if (typeof source === 'string' || !isStream(message.body) || !hasMethod(message, 'clone')) {
    return encodeBody(source)
  }
  const finite = !isStreamed(message)
  const clone = message.clone()
  clonesOf.set(message, [...(clonesOf.get(message) ?? []), clone])
  return { content: new SharedStream(() => openSource(clone.body as Stream), finite) }
}
