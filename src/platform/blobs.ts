import { Buffer, core, nodeGlobal } from './node'
import { hasMethod, hiddenField, tagOf } from './objects'
import type { MaybePromise } from './promises'

/** The test's own class, or Node's where the environment leaves it out, as Jest 27's node does. */
export function testClass<Name extends 'Blob' | 'FormData'>(name: Name): (typeof globalThis)[Name] {
  return globalThis[name] ?? nodeGlobal[name]
}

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

/** jsdom's Blob has no reader but `FileReader`, which would make every upload wait for a timer. */
export function readBlob(blob: Blob): MaybePromise<Buffer> {
  const jsdom = hiddenField(blob, 'impl')
  const bytes = jsdom?._buffer ?? jsdom?._bytes
  return ArrayBuffer.isView(bytes) ? toBuffer(bytes) : blob.arrayBuffer().then(toBuffer)
}

/** A File of the kind that the test's own FormData accepts. Node 18 has no global for it. */
export function createFile(bytes: Buffer, name: string, type: string): File {
  const TestFile = globalThis.File ?? (core('buffer') as unknown as typeof globalThis).File
  return new TestFile([new Uint8Array(bytes)], name, { type })
}
