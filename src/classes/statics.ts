// https://fetch.spec.whatwg.org/#response-class
import { defineHidden } from '../platform/objects'
import { parseUrl } from '../platform/url'
import { badValue } from '../text/errors'
import { actualHeaders } from './members'
import { prepare } from './prepare'

export const REDIRECT_STATUSES = [301, 302, 303, 307, 308]
export const STATIC_NAMES = ['json', 'redirect', 'error'] as const

type Statics = Pick<typeof Response, (typeof STATIC_NAMES)[number]>

/** Implements the standard's static methods for a class that predates them. */
export function staticsFor(Class: typeof Response): Statics {
  // When these are called on the public wrapper, they construct through that wrapper.
  const classFor = (self: unknown): typeof Response =>
    typeof self === 'function' && self.prototype === Class.prototype
      ? (self as typeof Response)
      : Class
  return {
    json(data: unknown, init) {
      const text = JSON.stringify(data) as string | undefined
      if (text === undefined) throw badValue('Response.json: data', 'a JSON value', data)
      // The init may be another Response, whose fields are getters.
      const head = new Class(null, init)
      const { status, statusText } = head
      const headers = actualHeaders(head)
      if (!headers.has('content-type')) headers.set('content-type', 'application/json')
      return new (classFor(this))(text, { ...init, status, statusText, headers })
    },
    redirect(url, status = 302) {
      if (!REDIRECT_STATUSES.includes(status)) {
        throw new RangeError(
          `Response.redirect: ${status} is not one of ${REDIRECT_STATUSES.join(', ')}`,
        )
      }
      const location = parseUrl(String(url))?.href ?? String(url)
      return new (classFor(this))(null, { status, headers: { location } })
    },
    error() {
      return prepare(new (classFor(this))(), {
        fields: { type: 'error', status: 0, statusText: '', ok: false },
      })
    },
  }
}

export function addMissingStatics(Class: typeof Response): void {
  const statics = staticsFor(Class)
  for (const name of STATIC_NAMES) if (!Class[name]) defineHidden(Class, name, statics[name])
}
