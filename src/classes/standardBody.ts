// The body of a class that keeps it as a web stream, out of reach: Node's, and most polyfills'.
import { toWebStream, type Source, type Stream } from '../body/source'
import { nodeGlobal } from '../platform/node'
import { hiddenField, isObject } from '../platform/objects'
import type { Message } from './family'
import { bodyAsClass, cloneAsClass, setField } from './members'

// When a clone is collected, some Node releases cancel the body of its original.
const clonesOf = new WeakMap<Message, Message[]>()

/**
 * clone() tees the stream and keeps the first branch as the body, so it can be handed another.
 * A real tee will not do: cancelling one branch waits for the other.
 */
export function swapBody(message: Message, replacement: Source, signal?: AbortSignal): Stream {
  const stream = bodyAsClass(message) as ReadableStream
  let isSwapped = false
  setField(stream, 'tee', () => {
    isSwapped = true
    const empty = new nodeGlobal.ReadableStream({ start: (controller) => controller.close() })
    return [toWebStream(replacement, signal, isByteStream(stream)), empty]
  })
  try {
    const clone = cloneAsClass(message)
    clonesOf.set(message, [...(clonesOf.get(message) ?? []), clone])
    return isSwapped ? stream : (clone.body as Stream)
  } finally {
    Reflect.deleteProperty(stream, 'tee')
  }
}

/** Certain for a Request. For a Response on Node 24 it is a guess, which a byte stream can fool. */
export function isInMemory(message: Message): boolean {
  const inner = hiddenField(message, 'state')?.body // Node 22 and older
  if (isObject(inner)) return inner.source !== null
  if (message instanceof nodeGlobal.Request) return hasSource(message)
  const isFetched = 'type' in message && message.type !== 'default'
  return !isFetched && isByteStream(bodyAsClass(message) as ReadableStream)
}

/** The constructor refuses a streamed body in this mode before it minds that a body is locked. */
function hasSource(request: Request): boolean {
  const reader = (bodyAsClass(request) as ReadableStream).getReader()
  try {
    return !!new nodeGlobal.Request(request, { mode: 'no-cors', method: 'POST', cache: 'default' })
  } catch (error) {
    return !String(error).includes('ReadableStream')
  } finally {
    reader.releaseLock()
  }
}

function isByteStream(stream: ReadableStream): boolean {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock()
    return true
  } catch {
    return false
  }
}
