import { pick, type Fields } from '../platform/objects'
import { toTestRealm } from '../text/errors'
import type { RequestParts } from './family'

/** The fields of a Request that an init can set, other than method, headers, body and signal. */
export const REQUEST_SETTINGS = [
  'cache',
  'credentials',
  'integrity',
  'keepalive',
  'mode',
  'priority',
  'redirect',
  'referrer',
  'referrerPolicy',
]

const INIT_FIELDS = ['method', 'headers', 'body', 'signal', 'duplex', ...REQUEST_SETTINGS]

/**
 * Returns a plain copy of an init, including non-standard options.
 * The init may itself be a Request.
 */
export function copyInit(init: object): Fields {
  const isPlain = Object.getPrototypeOf(init) === Object.prototype
  return pick(init, isPlain ? Object.keys(init) : [...INIT_FIELDS, ...Object.keys(init)])
}

// Building a Request is slow, and most calls of a suite have the same settings.
const accepted = new Set<string>()

/** The Request class decides which values of `mode`, `cache` and the other settings are valid. */
export function checkSettings(
  { method, settings, stream }: RequestParts,
  Class: typeof Request,
): void {
  const known = pick(settings, REQUEST_SETTINGS)
  if (stream && (known.keepalive || known.mode === 'no-cors')) {
    throw new TypeError(
      "A streamed request body cannot be combined with keepalive or mode: 'no-cors'.",
    )
  }
  const given = Object.entries(known).join()
  if (!given || accepted.has(method + given)) return
  try {
    new Class('http://localhost/', { ...known, method })
    accepted.add(method + given)
  } catch (error) {
    throw toTestRealm(error)
  }
}
