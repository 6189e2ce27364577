// Lets a body that is a Buffer or a Node stream be read as a web stream too.
import { isNodeStream, openSource, sourceOf, toWebStream, type Source } from '../../body/source'
import { toBuffer } from '../../platform/blobs'
import { Buffer } from '../../platform/node'
import { define } from '../../platform/objects'
import type { Message } from '../family'
import { bodyAsClass, setField } from '../members'
import { internalsOf } from './internals'

const STREAM_METHODS = ['getReader', 'pipeThrough', 'pipeTo', 'tee', 'cancel'] as const

const views = new WeakMap<Message, Buffer>()

export function webLikeBody(message: Message): unknown {
  const body = bodyAsClass(message)
  if (isNodeStream(body) && !('getReader' in body)) {
    addStreamMethods(body, message, () => openSource(body))
  }
  if (!Buffer.isBuffer(body)) return body
  if (!views.has(message)) {
    // A view, as the Buffer itself may be the user's, and a clone has the same one.
    const view = toBuffer(body)
    const open = addStreamMethods(view, message, () => sourceOf(body))
    define(view, Symbol.asyncIterator, () => printableChunks(open()))
    views.set(message, view)
  }
  return views.get(message)
}

function addStreamMethods(
  body: object,
  message: Message,
  read: () => Source,
): () => ReadableStream<Uint8Array> {
  let stream: ReadableStream<Uint8Array> | undefined
  const open = (): ReadableStream<Uint8Array> => {
    if (stream) return stream
    const isUsed = message.bodyUsed
    internalsOf(message).disturbed = true
    stream = toWebStream(isUsed ? sourceOf(Buffer.alloc(0)) : read())
    // As after text(), which leaves the stream locked.
    if (isUsed) stream.getReader()
    return stream
  }
  for (const name of STREAM_METHODS) {
    setField(body, name, (...args: unknown[]) =>
      (open()[name] as (...args: unknown[]) => unknown)(...args),
    )
  }
  const get = (): boolean => stream?.locked ?? message.bodyUsed
  Reflect.defineProperty(body, 'locked', { get, configurable: true })
  return open
}

/** Code written for node-fetch expects Buffers, and other code the test's own Uint8Array. */
function printableChunks(stream: ReadableStream<Uint8Array>): AsyncIterableIterator<Uint8Array> {
  const chunks = stream.values()
  return {
    async next() {
      const step = await chunks.next()
      const bytes = step.value && toBuffer(step.value)
      if (bytes) define(step.value, 'toString', bytes.toString.bind(bytes))
      return step
    },
    return: () => chunks.return!(),
    [Symbol.asyncIterator]() {
      return this
    },
  }
}
