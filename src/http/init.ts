import { badValue } from '../platform/errors'
import { isObject, isRecord } from '../platform/objects'
import { toHeaderList, withDefaults, type HeaderList } from './headers'
import type { Origin } from './origin'

/** A reply's init, checked and copied. It has only the keys that were given a value. */
export interface Init {
  /** Or whatever else was given, where that is tolerated. */
  status?: number
  statusText?: string
  headers?: HeaderList
  url?: string
  counter?: number
  delay?: number
  networkError?: boolean
  /** What is wrong with the headers, which fails only the call that gets this reply. */
  headersError?: TypeError
}

export const INIT_KEYS = [
  'status',
  'statusText',
  'headers',
  'url',
  'counter',
  'delay',
  'networkError',
]

export function parseInit(given: unknown, origin: Origin): Init {
  const init: Init = {}
  // These do what was meant.
  if (!given || given === 200) return init
  if (!isObject(given) || Array.isArray(given)) {
    origin.tolerate(badValue('init', 'an object such as { status: 404 }', given))
    return init
  }
  const { status, statusText, headers, url, counter, delay, networkError } = given
  if (isGiven(status)) init.status = parseStatus(status, origin)
  if (isGiven(statusText)) init.statusText = String(statusText)
  if (isGiven(headers)) Object.assign(init, parseHeaders(headers, origin))
  if (isGiven(url)) init.url = String(url)
  if (isGiven(counter)) init.counter = Number(counter)
  if (isGiven(delay)) init.delay = parseDelay(delay, origin)
  if (isGiven(networkError)) init.networkError = Boolean(networkError)
  return init
}

/** `alsoKnown`: the keys that may stand beside those of an init here. */
export function unknownKeys(given: unknown, alsoKnown: string[]): string[] {
  if (!isRecord(given)) return []
  return Object.keys(given).filter((key) => !INIT_KEYS.includes(key) && !alsoKnown.includes(key))
}

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null
}

/** The casts: a status is served as it was given, and so a class may keep '404' as text. */
function parseStatus(status: unknown, origin: Origin): number {
  const isNumeric = typeof status === 'number' || typeof status === 'string'
  if (isNumeric && /^\d{1,3}$/.test(String(status))) return status as number
  origin.tolerate(badValue('status', 'a whole number from 0 to 999', status))
  return (status || 200) as number
}

function parseHeaders(headers: unknown, origin: Origin): Init {
  try {
    return { headers: toHeaderList(headers) }
  } catch (error) {
    origin.tolerate(error as TypeError)
    return { headersError: error as TypeError }
  }
}

function parseDelay(delay: unknown, origin: Origin): number {
  // Timers fire at once for anything larger.
  if (typeof delay === 'number' && delay >= 0 && delay < 2 ** 31) return delay
  origin.tolerate(badValue('delay', 'a number of milliseconds from 0 to 2147483647', delay))
  return 0
}

export function overDefaults(init: Init, defaults: Init | undefined): Init {
  if (!defaults) return init
  return { ...defaults, ...init, headers: withDefaults(init.headers ?? [], defaults.headers ?? []) }
}
