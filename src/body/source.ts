// One way to read every kind of stream, and the ways back to a stream.
import type { Readable } from 'stream'
import { onAbort } from '../platform/abort'
import { toBuffer } from '../platform/blobs'
import { badValue } from '../platform/errors'
import { Buffer, core, nodeGlobal } from '../platform/node'
import { hasMethod, tagOf } from '../platform/objects'
import { ignore, type MaybePromise } from '../platform/promises'

export interface Source {
  /** The next chunk, or `undefined` at the end. */
  read(): Promise<Buffer | undefined>
  cancel(reason?: unknown): void
}

export type Stream = ReadableStream<unknown> | Readable | AsyncIterable<unknown>

export function isWebStream(value: unknown): value is ReadableStream<unknown> {
  // Under `classes: 'auto'`, a Buffer or a Node stream may have a web stream's methods too.
  return hasMethod(value, 'getReader') && !isBinary(value) && !isNodeStream(value)
}

export function isNodeStream(value: unknown): value is Readable {
  return hasMethod(value, 'pipe') && hasMethod(value, 'on')
}

export function isStream(value: unknown): value is Stream {
  const isAsyncIterable = hasMethod(value, Symbol.asyncIterator) && !isBinary(value)
  return isAsyncIterable || isWebStream(value) || isNodeStream(value)
}

export function openSource(stream: Stream): Source {
  if (isWebStream(stream)) {
    const reader = stream.getReader()
    return {
      read: () => reader.read().then(toChunk),
      cancel: (reason) => void reader.cancel(reason).catch(ignore),
    }
  }
  const iterator = toIterable(stream)[Symbol.asyncIterator]()
  return {
    read: async () => toChunk(await iterator.next()),
    // Not awaited: a generator that is stuck in an `await` never finishes returning.
    cancel() {
      if (isNodeStream(stream)) stream.destroy?.()
      Promise.resolve(iterator.return?.()).catch(ignore)
    },
  }
}

export function sourceOf(bytes: MaybePromise<Buffer>): Source {
  const chunks = [bytes]
  return {
    read: () => Promise.resolve(chunks.pop()).then((chunk) => (chunk?.length ? chunk : undefined)),
    cancel: ignore,
  }
}

/** Opens the source at the first read, and so leaves it free until then. */
export function lazySource(open: () => Source): Source {
  let source: Source | undefined
  return {
    read: () => (source ??= open()).read(),
    cancel: (reason) => (source ??= open()).cancel(reason),
  }
}

/** Streams of the old style, such as the form-data package's, can only be piped. */
function toIterable(stream: Readable | AsyncIterable<unknown>): AsyncIterable<unknown> {
  if (!isNodeStream(stream) || hasMethod(stream, Symbol.asyncIterator)) return stream
  const copy = new (core('stream').PassThrough)()
  return stream.on('error', (error) => copy.destroy(error)).pipe(copy)
}

function toChunk({ done, value }: { done?: boolean; value?: unknown }): Buffer | undefined {
  if (done) return undefined
  if (typeof value === 'string') return Buffer.from(value)
  if (isBinary(value)) return toBuffer(value)
  throw badValue('A chunk of a streamed body', 'a string or bytes', value)
}

export function isBinary(value: unknown): value is ArrayBuffer | ArrayBufferView {
  return ArrayBuffer.isView(value) || tagOf(value) === 'ArrayBuffer'
}

/** Pulls only when read. An abort fails the stream and cancels the source. */
export function toWebStream(
  source: Source,
  signal?: AbortSignal,
  isBytes = false,
): ReadableStream<Uint8Array> {
  let stopListening = ignore
  return new nodeGlobal.ReadableStream<Uint8Array>(
    {
      type: (isBytes ? 'bytes' : undefined) as undefined, // the two kinds share all that is used here
      start(controller) {
        stopListening = onAbort(signal, (reason) => {
          controller.error(reason)
          source.cancel(reason)
        })
      },
      async pull(controller) {
        try {
          let chunk = await source.read()
          while (isBytes && chunk?.length === 0) chunk = await source.read()
          // A copy, since a small Buffer is a window on a pool that other Buffers share.
          if (chunk) return controller.enqueue(new Uint8Array(chunk))
          controller.close()
          ;(controller as Partial<ReadableByteStreamController>).byobRequest?.respond(0)
        } catch (error) {
          controller.error(error)
          source.cancel(error)
        }
        stopListening()
      },
      cancel(reason) {
        stopListening()
        source.cancel(reason)
      },
    },
    { highWaterMark: 0 },
  )
}

export function toNodeStream(source: Source): Readable {
  return new (core('stream').Readable)({
    read() {
      source.read().then(
        (chunk) => this.push(chunk ?? null),
        (error: Error) => this.destroy(error),
      )
    },
    destroy(error, done) {
      if (!this.readableEnded) source.cancel(error)
      done(error)
    },
  })
}
