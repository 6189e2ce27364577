import type { MaybePromise } from './async'
import { readGlobal, testClass } from './globals'
import { bytesInJsdomBlob } from './jsdom'
import { Buffer, host, hostGlobal } from './host'
import { defineHidden, hasMethod, hiddenField, tagOf } from './objects'

// jsdom's class, saved before a test can stub it.
// Node's class is behind a getter, which is not run.
const BlobAtStart = Object.getOwnPropertyDescriptor(globalThis, 'Blob')?.value as
  typeof Blob | undefined

export function isBlob(value: unknown): value is Blob {
  const tag = tagOf(value)
  return (
    tag === 'Blob' || tag === 'File' || (hasMethod(value, 'stream') && hasMethod(value, 'slice'))
  )
}

export function toBuffer(binary: ArrayBufferLike | ArrayBufferView): Buffer {
  return ArrayBuffer.isView(binary)
    ? Buffer.from(binary.buffer, binary.byteOffset, binary.byteLength)
    : Buffer.from(binary)
}

const alreadyRead = new WeakMap<Blob, Buffer>()

function remember(blob: Blob, bytes: Buffer): Buffer {
  alreadyRead.set(blob, bytes)
  return bytes
}

/** Returns a Blob's bytes, as a promise only if they cannot be read synchronously. */
export function readBlob(blob: Blob): MaybePromise<Buffer> {
  return (
    bytesInBlob(blob) ?? readThroughPublicApi(blob).then((read) => remember(blob, toBuffer(read)))
  )
}

/** Some releases of jsdom have no reader on a Blob. */
function readThroughPublicApi(blob: Blob): Promise<ArrayBuffer> {
  if (hasMethod(blob, 'arrayBuffer')) return blob.arrayBuffer()
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(reader.result as ArrayBuffer)
    reader.onerror = () => reject(reader.error)
    reader.readAsArrayBuffer(blob)
  })
}

/** Returns a Blob's bytes synchronously, if that is possible. */
export function bytesInBlob(blob: Blob): Buffer | undefined {
  const bytes = bytesInJsdomBlob(blob)
  return bytes ? toBuffer(bytes) : (alreadyRead.get(blob) ?? bytesInNodeBlob(blob))
}

interface NodeBlobReader {
  pull(callback: (status: number, chunk?: ArrayBuffer) => void): void
}

/**
 * From Node 20 on, the handle of an in-memory Blob calls back synchronously: 1 for more data, 0 at
 * the end.
 */
function bytesInNodeBlob(blob: Blob): Buffer | undefined {
  const handle = hiddenField(blob, 'kHandle') as { getReader?(): NodeBlobReader } | undefined
  const reader = handle?.getReader?.()
  const chunks: Buffer[] = []
  let status: number | undefined = 1
  while (status === 1) {
    status = undefined
    reader?.pull((given, chunk) => {
      status = given
      if (chunk) chunks.push(toBuffer(chunk))
    })
  }
  return status === 0 ? Buffer.concat(chunks) : undefined
}

/** Creates a Blob of the test's own class. */
export function createBlob(bytes: Uint8Array, type: string): Blob {
  // A download test often stubs the class.
  const Current = testClass('Blob')
  const Class = hasMethod(Current.prototype, 'slice') ? Current : (BlobAtStart ?? hostGlobal.Blob)
  return withBlobReaders(new Class([new Uint8Array(bytes)], { type }))
}

/** Creates a File that the test's own FormData accepts. */
export function createFile(bytes: Buffer, name: string, type: string): File {
  const TestFile = readGlobal('File') ?? host.fileClass()
  const file = new TestFile([new Uint8Array(bytes)], name, { type })
  remember(file, bytes)
  return file
}

/** Adds the standard's readers to a jsdom Blob, which lacks them. */
export function withBlobReaders(blob: Blob): Blob {
  const inside = bytesInJsdomBlob(blob)
  if (!inside) return blob
  const copy = (): Uint8Array => new Uint8Array(toBuffer(inside))
  const readers = {
    text: () => Promise.resolve(host.decode(copy())),
    bytes: () => Promise.resolve(copy()),
    arrayBuffer: () => Promise.resolve(copy().buffer),
    stream: () =>
      new hostGlobal.ReadableStream({
        start(controller) {
          if (blob.size) controller.enqueue(copy())
          controller.close()
        },
      }),
  }
  for (const [name, read] of Object.entries(readers)) {
    if (!(name in blob)) defineHidden(blob, name, read)
  }
  const slice = blob.slice.bind(blob)
  defineHidden(blob, 'slice', (...range: []) => withBlobReaders(slice(...range)))
  return blob
}
