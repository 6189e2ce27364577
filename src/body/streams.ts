// Reads every kind of stream through one interface, and converts that interface back into streams.
import type { Readable } from 'stream'
import { onAbort } from '../platform/abort'
import { ignore, type MaybePromise } from '../platform/async'
import { toBuffer } from '../platform/blobs'
import { testClass } from '../platform/globals'
import { Buffer, hostGlobal, nodeBuiltin } from '../platform/host'
import { defineHidden, hasMethod, once, tagOf } from '../platform/objects'
import { badValue } from '../text/errors'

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

/** Starts reading a web stream, a Node stream or an async iterable. A web stream gets locked. */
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
    // This is not awaited, because a generator that is stuck
    // in an `await` never finishes returning.
    cancel() {
      if (isNodeStream(stream)) stream.destroy?.()
      Promise.resolve(iterator.return?.()).catch(ignore)
    },
  }
}

/** Returns a source that yields the bytes as one chunk. */
export function sourceOf(bytes: MaybePromise<Buffer>): Source {
  const chunks = [bytes]
  return {
    read: () => Promise.resolve(chunks.pop()).then((chunk) => (chunk?.length ? chunk : undefined)),
    cancel: ignore,
  }
}

/** Opens the source on the first read, so the source stays unlocked until then. */
export function lazySource(open: () => Source): Source {
  const opened = once(open)
  return { read: () => opened().read(), cancel: (reason) => opened().cancel(reason) }
}

/** Old-style streams, such as those of the form-data package, can only be piped. */
function toIterable(stream: Readable | AsyncIterable<unknown>): AsyncIterable<unknown> {
  if (!isNodeStream(stream) || hasMethod(stream, Symbol.asyncIterator)) return stream
  const copy = new (nodeBuiltin('stream').PassThrough)()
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

/** Returns a stream that pulls only on demand. An abort fails the stream and cancels the source. */
export function toWebStream(
  source: Source,
  signal?: AbortSignal,
  isBytes = false,
): ReadableStream<Uint8Array> {
  let stopListening = ignore
  return new hostGlobal.ReadableStream<Uint8Array>(
    {
      type: (isBytes ? 'bytes' : undefined) as undefined, // both kinds have all the members used here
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
          // The chunk is copied, because a small Buffer is a view of a pool
          // that other Buffers share.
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
  return new (nodeBuiltin('stream').Readable)({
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

// The functions below let code that expects a web stream work with node-fetch's bodies.

/**
 * Node's streams and polyfilled streams cannot be piped to each other. This bridges the two if a
 * polyfill is in use.
 */
export function withPolyfillPiping<S extends ReadableStream>(stream: S): S {
  const TestWritable = testClass('WritableStream')
  const NodeWritable = hostGlobal.WritableStream
  if (TestWritable === NodeWritable || Object.hasOwn(stream, 'pipeTo')) return stream
  const Writable = stream instanceof hostGlobal.ReadableStream ? NodeWritable : TestWritable
  const { pipeTo, pipeThrough, tee } = stream
  const adapt = (destination: WritableStream): WritableStream => {
    if (destination instanceof Writable || !hasMethod(destination, 'getWriter')) return destination
    const writer = (destination as WritableStream).getWriter()
    return new Writable({
      start: (controller) => void writer.closed.catch((error: unknown) => controller.error(error)),
      write: (chunk) => writer.write(chunk),
      close: () => writer.close(),
      abort: (reason) => writer.abort(reason),
    })
  }
  defineHidden(stream, 'pipeTo', (destination: WritableStream, options?: StreamPipeOptions) =>
    pipeTo.call(stream, adapt(destination), options),
  )
  defineHidden(stream, 'pipeThrough', (pair: ReadableWritablePair, options?: StreamPipeOptions) => {
    if (pair?.writable instanceof Writable || !pair?.writable) {
      pipeThrough.call(stream, pair, options)
    } else stream.pipeTo(pair.writable, options).catch(ignore)
    return withPolyfillPiping(pair.readable)
  })
  defineHidden(stream, 'tee', () => tee.call(stream).map(withPolyfillPiping))
  return stream
}

const STREAM_METHODS = ['getReader', 'pipeThrough', 'pipeTo', 'tee', 'cancel'] as const

/**
 * Adds web stream methods to a Buffer or a Node stream. `open` creates the web stream on first use.
 */
export function addStreamMethods(body: object, open: () => ReadableStream): void {
  for (const name of STREAM_METHODS) {
    defineHidden(body, name, (...args: unknown[]): unknown => {
      const stream = open()
      return Reflect.apply(stream[name], stream, args) as unknown
    })
  }
  Reflect.defineProperty(body, 'locked', { get: () => open().locked, configurable: true })
}

/** Code written for node-fetch expects Buffers. Other code expects the test realm's Uint8Array. */
export function printableChunks(
  stream: ReadableStream<Uint8Array>,
): AsyncIterableIterator<Uint8Array> {
  const chunks = stream.values()
  return {
    async next() {
      const step = await chunks.next()
      const bytes = step.value && toBuffer(step.value)
      if (bytes) defineHidden(step.value, 'toString', bytes.toString.bind(bytes))
      return step
    },
    return: () => chunks.return!(),
    [Symbol.asyncIterator]() {
      return this
    },
  }
}
