// Describes likely mistakes in what a test set up.
import { INIT_KEYS } from '../call/reply'
import type { Setup, Mistake } from '../call/setup'
import { clip } from '../platform/show'
import { editDistance, joinedPatternHint, patternHint } from './misses'
import { safeMisses } from './nearMisses'
import type { LoggedCall } from './testLog'
import { at, nameSetup, placeOf } from './text'

const WORDING: Record<Mistake['kind'], (detail: string, method: string) => string> = {
  accepted: (problem, method) =>
    `${method} accepts this only because earlier releases did: ${problem}`,
  unknownKey: (key) => `the init has ${key}, which is ignored.${adviceFor(key)}`,
  number: (number) =>
    `the reply is the number ${number}, which is sent as text. Did you mean '', { status: ${number} }?`,
  error: () =>
    `the reply is an Error, which does not reject the call. Did you mean mockReject or mockRejectOnce?`,
  initAsBody: (status) =>
    `the reply { status: ${status} } is sent as JSON, with a 200. For that status, put it in the init: '', { status: ${status} }.`,
  times: (times, method) => `${method} answers one call, and ignores times: ${times}. Use route().`,
  methodAsUrl: joinedPatternHint,
  data: (keys) =>
    `the reply function returned { ${keys} } without body, so the body is empty. Return { body: data }.`,
}

const ADVICE: Record<string, string> = {
  body: ' The reply goes before the init.',
  code: ' Did you mean status?',
  contenttype: " Did you mean headers: { 'content-type': … }?",
  'content-type': " Did you mean headers: { 'content-type': … }?",
  ok: ' It follows from status.',
  override: ' Only a route takes it.',
  statusmessage: ' Did you mean statusText?',
  times: ' Only a route takes it.',
}

function adviceFor(key: string): string {
  const lower = key.toLowerCase().slice(0, 50)
  if (Object.hasOwn(ADVICE, lower)) return ADVICE[lower] ?? ''
  const known =
    INIT_KEYS.find((name) => editDistance(name.toLowerCase(), lower) <= name.length / 3) ??
    INIT_KEYS.find((name) => lower.includes(name))
  return known ? ` Did you mean ${known}?` : ''
}

function lineFor(setup: Setup, text: string): string {
  return `${placeOf(setup) ?? setup.method.name}: ${text}`
}

/** Returns a line of the report for each likely mistake in the setup. */
export function mistakesIn(setup: Setup): string[] {
  const method =
    setup.method.name === 'defaultResponseInit' ? setup.method.name : `${setup.method.name}()`
  const noted = setup.mistakes.map(({ kind, detail }) => WORDING[kind](clip(detail, 400), method))
  return [...noted, ...patternHint(setup.matcher)].map((text) => lineFor(setup, text))
}

/** Names the unused routes that match a call but are always shadowed by an earlier route. */
export function shadowed({ call, routes }: LoggedCall): string[] {
  const winner = routes.all.find((route) => route === call.answeredBy)
  if (winner?.setup.times !== Infinity || winner.placement !== 'last') return []
  return routes.all
    .filter(
      ({ setup: { used }, order, matcher }) =>
        !used && order > winner.order && !safeMisses(matcher, call).length,
    )
    .map(({ setup }) =>
      lineFor(
        setup,
        `${nameSetup(setup)} is shadowed by ${nameSetup(winner.setup)}${at(winner.setup)}. Add it first, or with override: true.`,
      ),
    )
}
