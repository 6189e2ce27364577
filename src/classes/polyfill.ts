// The family for all other classes, such as whatwg-fetch's. We pass them only text bodies.
import { toFormData } from '../body/decode'
import { toWebStream } from '../body/streams'
import { ignore } from '../platform/async'
import { toBuffer, withBlobReaders } from '../platform/blobs'
import type { Classes, Family } from './family'
import { callOriginal } from './members'
import { checkSettings } from './requestInit'
import { standardFamily } from './standard'
import { hasStreamInMemory, swapStream } from './standardBody'

const MEMBER_NAMES = ['blob', 'formData', 'json', 'clone']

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
  needsWrapper: (name, classes) => name === 'Request' && refusesRelativeUrls(classes),

  optional: (value) => value,
  checkUrl: ignore,
  checkRequest: (parts, { Request }) => checkSettings(parts, Request),
  formatUrl: (_typed, resolved) => resolved.href,
  refusesRelativeUrls,
  canSend: () => true,

  takesBody: () => true,
  canHold: (payload) => payload === null || typeof payload === 'string',
  toStream: toWebStream,
  createResponse: (Class, body, { status, statusText, headers }) =>
    new Class(body, { status, statusText, headers }),

  memberNames: (_isMixed, message) =>
    MEMBER_NAMES.filter((name) => name in message || (name === 'formData' && 'blob' in message)),

  // whatwg-fetch has this field, and no stream.
  bodyOf: (message) => ('_bodyInit' in message ? message._bodyInit : message.body),
  isInMemory: hasStreamInMemory,
  swapBody: (message, replacement, signal) =>
    swapStream(message, standardFamily, replacement, signal),
  read(message, reader) {
    const type = message.headers.get('content-type') ?? ''
    // whatwg-fetch's formData() cannot read a multipart form.
    if (
      reader === 'formData' &&
      (type.startsWith('multipart/') || !(reader in Object.getPrototypeOf(message)))
    ) {
      return message.arrayBuffer().then((bytes) => toFormData(toBuffer(bytes), type))
    }
    const result = callOriginal(message, reader) as Promise<Blob>
    // The caller gets `result` itself, because the promise from `then` would settle a tick later.
    if (reader === 'blob') result.then(withBlobReaders, ignore)
    return result
  },
}
