// Lets code that expects a web stream work with the bodies that a test gets.
import { toBuffer } from '../platform/blobs'
import { testClass } from '../platform/globals'
import { core, nodeGlobal } from '../platform/node'
import { define, hasMethod } from '../platform/objects'
import { ignore } from '../platform/promises'

/** Whether someone has read from it or cancelled it. The field is web-streams-polyfill's. */
export function isDisturbed(stream: ReadableStream): boolean {
  // The cast is because Node's types leave out web streams here.
  return core('stream').Readable.isDisturbed(stream as never) || !!Reflect.get(stream, '_disturbed')
}

export function isUntouched(stream: ReadableStream): boolean {
  return !stream.locked && !isDisturbed(stream)
}

/** Node's streams and a polyfill's refuse each other. This joins them, if a polyfill is in use. */
export function pipingToAnyClass<S extends ReadableStream>(stream: S): S {
  const [TestWritable, NodeWritable] = [testClass('WritableStream'), nodeGlobal.WritableStream]
  if (TestWritable === NodeWritable || Object.hasOwn(stream, 'pipeTo')) return stream
  const Writable = stream instanceof nodeGlobal.ReadableStream ? NodeWritable : TestWritable
  const { pipeTo, pipeThrough, tee } = stream
  const adapt = (destination: WritableStream): WritableStream => {
    if (destination instanceof Writable || !hasMethod(destination, 'getWriter')) return destination
    const writer = (destination as WritableStream).getWriter()
    return new Writable({
      start: (controller) => void writer.closed.catch((error) => controller.error(error)),
      write: (chunk) => writer.write(chunk),
      close: () => writer.close(),
      abort: (reason) => writer.abort(reason),
    })
  }
  define(stream, 'pipeTo', (destination: WritableStream, options?: StreamPipeOptions) =>
    pipeTo.call(stream, adapt(destination), options),
  )
  define(stream, 'pipeThrough', (pair: ReadableWritablePair, options?: StreamPipeOptions) => {
    if (pair?.writable instanceof Writable || !pair?.writable)
      pipeThrough.call(stream, pair, options)
    else stream.pipeTo(pair.writable, options).catch(ignore)
    return pipingToAnyClass(pair.readable)
  })
  define(stream, 'tee', () => tee.call(stream).map(pipingToAnyClass))
  return stream
}

const STREAM_METHODS = ['getReader', 'pipeThrough', 'pipeTo', 'tee', 'cancel'] as const

/** Gives a Buffer or a Node stream the methods of the web stream that `open` makes on first use. */
export function addStreamMethods(body: object, open: () => ReadableStream): void {
  for (const name of STREAM_METHODS) {
    define(body, name, (...args: unknown[]): unknown => {
      const stream = open()
      return Reflect.apply(stream[name], stream, args)
    })
  }
  Reflect.defineProperty(body, 'locked', { get: () => open().locked, configurable: true })
}

/** Code written for node-fetch expects Buffers, and other code the test's own Uint8Array. */
export function printableChunks(
  stream: ReadableStream<Uint8Array>,
): AsyncIterableIterator<Uint8Array> {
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
