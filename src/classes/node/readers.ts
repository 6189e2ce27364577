// Body readers whose results and errors belong to the test's realm.
import { testClass, toBuffer } from '../../platform/blobs'
import { rethrowInTestRealm } from '../../platform/errors'
import { nodeGlobal } from '../../platform/node'
import type { Fields } from '../../platform/objects'
import { ignore, type MaybePromise } from '../../platform/promises'
import type { Message } from '../family'
import { formData } from '../formData'
import { readerOf } from '../members'

const prototypeOf = (message: Message): Message => Object.getPrototypeOf(message) as Message

const isSpiedOn = (message: Message, name: 'json' | 'text'): boolean =>
  'mock' in prototypeOf(message)[name]

/** Runs the class's own reader, which is looked up late so that a spy on it is seen. */
function read<T, R = T>(message: Message, name: string, convert?: (value: T) => R): Promise<R> {
  const result = readerOf(prototypeOf(message), name)?.call(message) as MaybePromise<T>
  return Promise.resolve(result).then(convert, rethrowInTestRealm)
}

/** Under this field, the text that a response was made from. */
export const KNOWN_TEXT = 'knownText'

/**
 * Pulling text back out of a stream costs as much as the rest of a call. Where the text is known,
 * the stream is locked and cancelled instead, which leaves the body as used as reading would.
 */
function readText<R>(message: Message, convert: (text: string) => R): Promise<R> {
  const text = (message as { [KNOWN_TEXT]?: string })[KNOWN_TEXT]
  const { body, bodyUsed } = message
  const mustRead =
    text === undefined || !body || bodyUsed || body.locked || isSpiedOn(message, 'text')
  // A byte-order mark and a lone surrogate do not survive the trip.
  if (mustRead || /^\uFEFF|\p{Surrogate}/u.test(text)) return read(message, 'text', convert)
  body.getReader().cancel().catch(ignore)
  return Promise.resolve(text).then(convert)
}

const toOwnBytes = (bytes: ArrayBuffer): Uint8Array<ArrayBuffer> =>
  bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : new Uint8Array(toBuffer(bytes))

export const nodeReaders: Fields & ThisType<Message> = {
  text() {
    return readText(this, (text) => text)
  },
  json() {
    return isSpiedOn(this, 'json') ? read(this, 'json') : readText(this, JSON.parse)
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
    return new Blob([toOwnBytes(await blob.arrayBuffer())], { type: blob.type })
  },
  formData() {
    return testClass('FormData') === nodeGlobal.FormData
      ? read(this, 'formData')
      : formData.call(this)
  },
}
