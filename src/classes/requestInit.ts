import { rethrowInTestRealm } from '../platform/errors'
import type { Fields } from '../platform/objects'

/** The fields of a Request that an init can set, but for method, headers, body and signal. */
export const REQUEST_SETTINGS = [
  'cache',
  'credentials',
  'integrity',
  'keepalive',
  'mode',
  'redirect',
  'referrer',
  'referrerPolicy',
]

const INIT_FIELDS = ['method', 'headers', 'body', 'signal', 'duplex', ...REQUEST_SETTINGS]

/** The named fields that have a value, whether own, inherited or behind a getter. */
export function pick(source: object, names: readonly string[]): Fields {
  const picked: Fields = {}
  for (const name of names) {
    const value = (source as Fields)[name]
    if (value !== undefined) picked[name] = value
  }
  return picked
}

/** A plain copy of an init, which may itself be a Request, with any non-standard options. */
export function copyInit(init: object): Fields {
  return pick(init, [...INIT_FIELDS, ...Object.keys(init)])
}

/** The Request class knows best which values of `mode`, `cache` and the rest it takes. */
export function checkSettings(settings: Fields, Class: typeof Request): void {
  if (!REQUEST_SETTINGS.some((name) => name in settings)) return
  try {
    new Class('http://localhost/', pick(settings, REQUEST_SETTINGS))
  } catch (error) {
    rethrowInTestRealm(error)
  }
}
