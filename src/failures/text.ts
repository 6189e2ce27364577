// The wording that all messages share.
import type { Call } from '../call/call'
import type { Setup } from '../call/setup'
import { operationsOf } from '../matching/graphql'
import { host } from '../platform/host'
import { runner } from '../runners/current'
import type { Test } from '../runners/runner'
import { MASKING, redactUrl, type Redactor } from '../text/secrets'
import { clip, show, showUrl } from '../text/show'

export const MAX_CALLS = 10
export const MAX_NAMES = 3
const MAX_LINES = 8

export interface Paint {
  expected: (text: string) => string
  received: (text: string) => string
}

export const NO_PAINT: Paint = { expected: String, received: String }
export const NO_MASKING: Redactor = { ...MASKING, isSecret: () => false }

export function indent(lines: string[], by = '  '): string[] {
  return lines.flatMap((line) => line.split('\n')).map((line) => line && by + line)
}

export function atMost(lines: string[]): string[] {
  const more = lines.length - MAX_LINES
  return more > 0 ? [...lines.slice(0, MAX_LINES), `… and ${more} more`] : lines
}

export function listNames(names: string[]): string {
  return names.slice(0, MAX_NAMES).join(', ') + (names.length > MAX_NAMES ? ', …' : '')
}

/** Returns text such as "1 call" or "2 calls". */
export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`
}

/** Formats text as a string literal. */
export function quote(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
}

export function showCall(call: Call, redactor = MASKING): string {
  const names = operationsOf(call).flatMap(({ name }) => name ?? [])
  // An operation's name is more informative than a GraphQL query in the URL.
  const url = names.length ? call.typedUrl.replace(/\?.*/s, '') : call.typedUrl
  const operations = names.length ? ` (${clip(names.join(', '), 100)})` : ''
  return `${clip(call.method, 50)} ${showUrl(url, redactor)}${operations}`
}

export function showMatcher(given: unknown, length?: number, redactor = MASKING): string {
  return given === undefined ? '(any call)' : show(given, length, redactor)
}

// The functions below say where in the user's code something was set up.

/**
 * Returns a location such as `users.test.js:12`. `beforeEach(fetchMock.resetMocks)` has none,
 * because its stack has no user frame.
 */
export function placeOf({ site }: Setup): string | undefined {
  return site && host.placeOf(String(site.stack), runner.testPath())
}

/** Returns a line of the report about what was set up there. */
export function lineFor(setup: Setup, text: string): string {
  return `${placeOf(setup) ?? setup.method.name}: ${text}`
}

/** Returns " at file:line", or an empty string. `test` is the test that the message is about. */
export function at(setup: Setup | undefined, test?: Test): string {
  const place = setup && placeOf(setup)
  const setter = setup?.test
  const isFromAnotherTest = test && setter && setter !== test
  const origin = isFromAnotherTest ? ` (set by ${describeOtherTest(setter, test)})` : ''
  return (place ? ` at ${place}` : '') + origin
}

function describeOtherTest(other: Test, test: Test): string {
  if (other.id === test.id) return 'an earlier attempt of this test'
  const kind = other.isConcurrent && test.isConcurrent ? 'a concurrent' : 'an earlier'
  return `${kind} test, ${JSON.stringify(other.name.slice(0, 100))}`
}

/** Names a route by its matcher, and anything else by its method. */
export function nameSetup({ method: { name, routeKind }, matcher }: Setup): string {
  if (!routeKind) return `${name}()`
  return `${routeKind} ${typeof matcher === 'string' ? quote(redactUrl(matcher, MASKING).slice(0, 200)) : showMatcher(matcher)}`
}

/** Names the call of `mockIf`, `dontMock` or the like that let a request through. */
export function nameRule({ method, matcher }: Setup): string {
  return `${method.name}(${matcher === undefined ? '' : show(matcher)})`
}

/** Says that a call was made by work that an earlier test left running. */
export function describeLeftover(testName: string): string {
  return `It comes from a timer or other work that an earlier test, ${JSON.stringify(testName.slice(0, 100))}, left running.`
}

export const STRAY =
  'It belongs to no test, as when a timer from beforeAll makes it, so it gets only what was set outside the concurrent tests. The mock cannot tell which of the running tests caused it.'
