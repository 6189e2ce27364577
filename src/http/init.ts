import { badValue } from '../platform/errors'
import { isObject } from '../platform/objects'
import { toHeaderList, withDefaults, type HeaderList } from './headers'

/** A reply's init, checked and copied. It has only the keys that were given a value. */
export interface Init {
  status?: number
  statusText?: string
  headers?: HeaderList
  url?: string
  counter?: number
  delay?: number
  networkError?: boolean
}

export function parseInit(given: unknown): Init {
  const init: Init = {}
  // Earlier releases ignored what is no object. That stays where it does what was meant.
  if (!given || given === 200) return init
  if (!isObject(given) || Array.isArray(given)) {
    throw badValue('init', 'an object such as { status: 404 }', given)
  }
  const { status, statusText, headers, url, counter, delay, networkError } = given
  if (isGiven(status)) init.status = parseStatus(status)
  if (isGiven(statusText)) init.statusText = String(statusText)
  if (isGiven(headers)) init.headers = toHeaderList(headers)
  if (isGiven(url)) init.url = String(url)
  if (isGiven(counter)) init.counter = Number(counter)
  if (isGiven(delay)) init.delay = parseDelay(delay)
  if (isGiven(networkError)) init.networkError = Boolean(networkError)
  return init
}

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null
}

function parseStatus(status: unknown): number {
  const isNumeric = typeof status === 'number' || typeof status === 'string'
  if (isNumeric && /^\d{1,3}$/.test(String(status))) return Number(status)
  throw badValue('status', 'a whole number from 0 to 999', status)
}

function parseDelay(delay: unknown): number {
  // Timers fire at once for anything larger.
  if (typeof delay === 'number' && delay >= 0 && delay < 2 ** 31) return delay
  throw badValue('delay', 'a number of milliseconds from 0 to 2147483647', delay)
}

export function overDefaults(init: Init, defaults: Init | undefined): Init {
  if (!defaults) return init
  return { ...defaults, ...init, headers: withDefaults(init.headers ?? [], defaults.headers ?? []) }
}
