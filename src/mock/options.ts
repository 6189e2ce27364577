import { checkCookieSupport } from '../call/cookies'
import { NO_TOLERANCE, type Setup } from '../call/setup'
import { selectClasses } from '../classes/select'
import { trackSenders } from '../clients/node/senders'
import { parseMatcher } from '../matching/matcher'
import { host } from '../platform/host'
import { isRecord } from '../platform/objects'
import { runner } from '../runners/current'
import { badValue } from '../text/errors'
import { show } from '../text/show'
import type { Options, State } from './state'

export const DEFAULT_OPTIONS: Options = {
  classes: 'auto',
  strict: false,
  allowNetwork: true,
  followRedirects: false,
  xhr: false,
  http: false,
  undici: false,
  concurrent: false,
  report: true,
  cookies: false,
}

const NEEDS_NODE: Record<string, unknown> = { http: true, undici: true, classes: 'cross-fetch' }

/** Merges the given options into the mock's, and applies a change of `classes` or `concurrent`. */
export function configure(state: State, setup: Setup, given: unknown): void {
  const { options, classes, mock, environment } = state
  state.options = mergeOptions(options, given, setup)
  const startsConcurrency = state.options.concurrent && !options.concurrent
  if (startsConcurrency && runner.followConcurrentTests()) trackSenders()
  if (state.options.classes === options.classes) return
  state.classes = selectClasses(state.options.classes, environment)
  if (mock.realFetch === classes.fetch) mock.realFetch = state.classes.fetch
}

/** Returns a new options object, so that an invalid option changes nothing. */
function mergeOptions(current: Options, given: unknown, setup: Setup): Options {
  if (given === undefined) return current
  const known = Object.keys(DEFAULT_OPTIONS).join(', ')
  if (!isRecord(given)) {
    setup.tolerate(badValue('options', `an object with any of ${known}`, given))
    return current
  }
  const merged: Record<string, unknown> = { ...current }
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(DEFAULT_OPTIONS, name)) {
      const error = new TypeError(`Unknown option "${name}". The options are ${known}.`)
      const tolerance = given.strict ? NO_TOLERANCE : setup
      tolerance.tolerate(error)
    } else if (value !== undefined) merged[name] = parseOption(name, value)
  }
  return merged as unknown as Options // each value has just been checked
}

function parseOption(name: string, value: unknown): unknown {
  if (NEEDS_NODE[name] === value) host.node(`${name}: ${show(value)}`)
  if (name === 'cookies' && value === true) checkCookieSupport()
  if (name === 'classes') {
    if (value === 'auto' || value === 'native' || value === 'cross-fetch') return value
    throw badValue(name, "'auto', 'native' or 'cross-fetch'", value)
  }
  if (typeof value === 'boolean') return value
  if (name !== 'allowNetwork') throw badValue(name, 'true or false', value)
  if (Array.isArray(value)) return value.map((matcher) => parseMatcher(matcher))
  throw badValue(name, 'true, false or a list of matchers', value)
}
