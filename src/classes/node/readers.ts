// Body readers whose results and errors belong to the test's realm.
import { createBlob, toBuffer } from '../../platform/blobs'
import { rethrowInTestRealm } from '../../platform/errors'
import { testClass } from '../../platform/globals'
import { nodeGlobal } from '../../platform/node'
import { ignore } from '../../platform/promises'
import { contentOf } from '../content'
import type { Message } from '../family'
import { readForm, withFileReaders } from '../formData'
import { bodyAsClass, isSpiedOn, readAsClass, toMembers } from '../members'

function read<T, R = T>(message: Message, name: string, convert?: (value: T) => R): Promise<R> {
  return readAsClass<T>(message, name).then(convert, rethrowInTestRealm)
}

/**
 * Pulling text back out of a stream costs as much as the rest of a call. Where the text is known,
 * the stream is locked and cancelled instead, which leaves the body as used as reading would.
 */
function readText<R>(message: Message, convert: (text: string) => R): Promise<R> {
  const text = contentOf(message)
  const body = bodyAsClass(message) as ReadableStream
  // A byte-order mark and a lone surrogate do not survive the trip.
  const isKnown = typeof text === 'string' && !/^\uFEFF|\p{Surrogate}/u.test(text)
  if (!isKnown || message.bodyUsed || body.locked) return read(message, 'text', convert)
  body.getReader().cancel().catch(ignore)
  return Promise.resolve(text).then(convert)
}

const toOwnBytes = (bytes: ArrayBuffer): Uint8Array<ArrayBuffer> =>
  bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : new Uint8Array(toBuffer(bytes))

export const READERS_FOR_TEST_REALM = toMembers({
  text() {
    return isSpiedOn(this, 'text') ? read(this, 'text') : readText(this, (text) => text)
  },
  json() {
    const isWatched = isSpiedOn(this, 'json') || isSpiedOn(this, 'text')
    return isWatched ? read(this, 'json') : readText(this, JSON.parse)
  },
  arrayBuffer() {
    return read(this, 'arrayBuffer', (bytes: ArrayBuffer) => toOwnBytes(bytes).buffer)
  },
  bytes() {
    return read(this, 'arrayBuffer', toOwnBytes)
  },
  async blob() {
    const blob = await read<Blob>(this, 'blob')
    if (!(blob instanceof nodeGlobal.Blob) || testClass('Blob') === nodeGlobal.Blob) return blob
    return createBlob(toBuffer(await blob.arrayBuffer()), blob.type)
  },
  formData() {
    return testClass('FormData') === nodeGlobal.FormData
      ? read(this, 'formData')
      : readForm(this).then(withFileReaders)
  },
})
