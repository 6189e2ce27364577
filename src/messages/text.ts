// The wording that all messages share.
import type { Call } from '../http/call'
import { MASKING, type Hiding } from '../platform/secrets'
import { clip, show, showUrl } from '../platform/show'
import { operationsOf } from '../routing/graphql'

export const MOST_CALLS = 10

export interface Paint {
  expected: (text: string) => string
  received: (text: string) => string
}

export const NO_PAINT: Paint = { expected: String, received: String }
export const NO_HIDING: Hiding = { ...MASKING, isSecret: () => false }

export function indent(lines: string[], by = '  '): string[] {
  return lines.flatMap((line) => line.split('\n')).map((line) => line && by + line)
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`
}

/** As a string in source code. */
export function quote(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
}

export function showCall(call: Call, hiding = MASKING): string {
  const names = operationsOf(call).flatMap(({ name }) => name ?? [])
  // A GraphQL query in the URL says less than its name does.
  const url = names.length ? call.typedUrl.replace(/\?.*/s, '') : call.typedUrl
  const operations = names.length ? ` (${clip(names.join(', '), 100)})` : ''
  return `${clip(call.method, 50)} ${showUrl(url, hiding)}${operations}`
}

/** Nothing in it is masked, as it is in the test's own code. */
export function showMatcher(given: unknown, length?: number): string {
  return given === undefined ? '(any call)' : show(given, length, NO_HIDING)
}
