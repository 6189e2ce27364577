// The family for happy-dom's classes. They store a body differently in each release, so we never
// put a stream into one and keep it in the extras instead.
import { readAs } from '../body/decode'
import { SharedStream } from '../body/sharedStream'
import { isWebStream, openSource, toWebStream, type Stream } from '../body/streams'
import { toBuffer } from '../platform/blobs'
import { hiddenField } from '../platform/objects'
import type { Extras, Family, Message } from './family'
import { callOriginal, classPrototypeOf, holdBody } from './members'
import { polyfillFamily } from './polyfill'
import { copyInit } from './requestInit'
import { withTextToString, standardFamily } from './standard'

const MEMBER_NAMES = ['blob', 'body', 'buffer', 'bytes', 'clone', 'formData', 'json', 'text']

/** `message` is a Request, a Response or the prototype of either. */
export function isOfHappyDom(message: object): boolean {
  return 'buffer' in (classPrototypeOf(message) ?? message) && 'happyDOM' in globalThis
}

/**
 * Reads happy-dom's private fields. If those change, the body is read as a stream, which is slower
 * but still correct.
 */
function bytesIn(message: Message): Extras['content'] {
  return (hiddenField(message, 'bodyBuffer') ?? hiddenField(message, 'buffer') ?? undefined) as
    Buffer | undefined
}

export const happyDomFamily: Family = {
  ...polyfillFamily,
  needsWrapper: (name) => name === 'Request',
  canSend: (body) => !(body instanceof SharedStream),
  memberNames: () => MEMBER_NAMES,
  headersMethods: standardFamily.headersMethods,

  // Up to version 18, a Response has no getter for `body`.
  hasBodyField: (message) => !('body' in Object.getPrototypeOf(message)),
  bodyOf: (message) => bytesIn(message) ?? callOriginal(message, 'body'),
  isInMemory: () => false,
  swapBody(message, replacement, signal) {
    // The stream is locked at once, which tells `clone` that it is in use.
    const stream = toWebStream(openSource(callOriginal(message, 'body') as Stream))
    if (this.hasBodyField?.(message)) Reflect.deleteProperty(message, 'body')
    holdBody(message, this, toWebStream(replacement, signal))
    return stream
  },
  read(message, reader, extras) {
    if (reader !== 'bytes') return polyfillFamily.read(message, reader, extras)
    return message.arrayBuffer().then((bytes) => readAs(reader, toBuffer(bytes), message.headers))
  },
  exposeBody(message, { isMixed }) {
    const stream = callOriginal(message, 'body')
    return isMixed && isWebStream(stream)
      ? withTextToString(stream, () => bytesIn(message))
      : stream
  },
  clone(message) {
    const stream = callOriginal(message, 'body')
    // happy-dom's clone() would tee the stream that we are reading.
    const isTaken = isWebStream(stream) && stream.locked && !message.bodyUsed
    return isTaken ? copyWithoutBody(message) : (callOriginal(message, 'clone') as Message)
  },
}

function copyWithoutBody(message: Message): Message {
  const Class = (Object.getPrototypeOf(message) as object).constructor
  if (!('status' in message)) {
    return new (Class as typeof Request)(message.url, { ...copyInit(message), body: null })
  }
  const { status, statusText, headers, url, redirected, type } = message
  const copy = new (Class as typeof Response)(null, { status, statusText, headers })
  return Object.assign(copy, { url, redirected, type })
}
