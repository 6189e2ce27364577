// Any other classes, such as whatwg-fetch's and happy-dom's. They are trusted with text alone.
import { toWebStream } from '../../body/source'
import { define } from '../../platform/objects'
import { ignore } from '../../platform/promises'
import type { Family } from '../family'
import { formData } from '../formData'
import { checkSettings } from '../requestInit'

export const polyfillFamily: Family = {
  isNative: true,

  optional: (value) => value,
  checkUrl: ignore,
  checkRequest: ({ settings }, { Request }) => checkSettings(settings, Request),
  spellUrl: (_typed, resolved) => resolved.href,
  refusesRelativeUrls({ Request }) {
    try {
      return !new Request('/')
    } catch {
      return true
    }
  },
  canSend: () => true,

  toStream: toWebStream,
  canHold: (payload) => payload === null || typeof payload === 'string',
  createResponse: (Class, body, { status, statusText, headers }) =>
    new Class(body, { status, statusText, headers }),

  // whatwg-fetch has no `body`.
  bodyOf: (message) => ('_bodyInit' in message ? message._bodyInit : message.body),
  fit(message) {
    if (!('formData' in message)) define(message, 'formData', formData)
  },
}
