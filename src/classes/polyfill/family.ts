// Any other classes, such as whatwg-fetch's and happy-dom's. They are trusted with text alone.
import { toWebStream, type Stream } from '../../body/source'
import { withBlobReaders } from '../../platform/blobs'
import { hiddenField, hiddenKey } from '../../platform/objects'
import { ignore } from '../../platform/promises'
import { acceptingRelativeUrls } from '../baseUrl'
import type { Classes } from '../classes'
import type { Family } from '../family'
import { readForm, withFileReaders } from '../formData'
import { addMembers, baseOf, readAsClass, toMembers } from '../members'
import { checkSettings } from '../requestInit'
import { isInMemory, swapBody } from '../standardBody'

const MEMBERS = toMembers({
  blob() {
    return readAsClass<Blob>(this, 'blob').then(withBlobReaders)
  },
  formData() {
    // whatwg-fetch's own reads no multipart form.
    return 'formData' in baseOf(this) && !this.headers.get('content-type')?.startsWith('multipart/')
      ? readAsClass(this, 'formData')
      : readForm(this).then(withFileReaders)
  },
})

function refusesRelativeUrls({ Request }: Classes): boolean {
  try {
    return !new Request('/')
  } catch {
    return true
  }
}

export const polyfillFamily: Family = {
  isNative: true,
  hasStreams: false,
  wrappers: {
    Request: (classes) =>
      refusesRelativeUrls(classes) ? acceptingRelativeUrls(classes.Request) : classes.Request,
  },

  optional: (value) => value,
  checkUrl: ignore,
  checkRequest: (parts, { Request }) => checkSettings(parts, Request),
  spellUrl: (_typed, resolved) => resolved.href,
  refusesRelativeUrls,
  canSend: () => true,

  toStream: toWebStream,
  canHold: (payload) => payload === null || typeof payload === 'string',
  createResponse: (Class, body, { status, statusText, headers }) =>
    new Class(body, { status, statusText, headers }),

  noteContent: ignore,
  bodyOf(message) {
    if ('_bodyInit' in message) return message._bodyInit // whatwg-fetch
    return hiddenField(message, 'bodyBuffer') ?? message.body // happy-dom's Request
  },
  isInMemory,
  swapBody(message, replacement, signal) {
    // happy-dom's clone() loses the body of a real response.
    const key = hiddenKey(message, 'body')
    if (!key) return swapBody(message, replacement, signal)
    const stream = message.body as Stream
    Reflect.set(message, key, toWebStream(replacement, signal))
    return stream
  },
  fit(message) {
    if ('blob' in baseOf(message)) addMembers(message, MEMBERS)
  },
  mix: ignore,
}
