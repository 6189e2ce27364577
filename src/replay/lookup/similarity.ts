// Headers and secrets do not decide whether an entry matches, but they choose among those that do.
import { byText } from '../../platform/lists'
import { isSecretName } from '../../text/secretNames'
import { PLACEHOLDERS } from '../har/har'
import type { Comparable } from './request'
import { isVolatileInRequest } from './volatileHeaders'

// Matches a value with a UUID, a long number or a multipart boundary,
// which differs from run to run.
const LOOKS_GENERATED = /[\da-f]{8}|boundary=|^multipart\//i

function counts(name: string): boolean {
  return !isVolatileInRequest(name)
}

/** The headers that say what a call asks for, such as `accept-language` and `x-amz-target`. */
export function steadyHeadersOf({ headers }: Comparable): [name: string, value: string][] {
  return Object.entries(headers)
    .filter(
      ([name, value]) =>
        counts(name) &&
        !isSecretName(name) &&
        !LOOKS_GENERATED.test(value) &&
        !value.match(PLACEHOLDERS),
    )
    .sort(([a], [b]) => byText(a, b))
}

/** Whether the two requests have different values for the same stable header. */
export function headersConflict(call: Comparable, saved: Comparable): boolean {
  const savedValues = new Map(steadyHeadersOf(saved))
  return steadyHeadersOf(call).some(([name, value]) => (savedValues.get(name) ?? value) !== value)
}

/**
 * The score rises for each header that is the same,
 * and falls for each that only one of the two has.
 */
export function headerScore(call: Comparable, saved: Comparable): number {
  const names = new Set(
    [...Object.keys(call.headers), ...Object.keys(saved.headers)].filter(counts),
  )
  let score = 0
  for (const name of names) {
    const sent = call.headers[name]
    const kept = saved.headers[name]
    if (sent === undefined || kept === undefined) score--
    // A request's secret is saved without its scheme, so only the placeholders can be compared.
    else if (
      String(sent.match(PLACEHOLDERS) ?? sent) === String(kept.match(PLACEHOLDERS) ?? kept)
    ) {
      score++
    }
  }
  return score
}

/** Counts the placeholders in the call's URL and body that the entry has too. */
export function sharedPlaceholders(call: Comparable, saved: Comparable): number {
  return call.placeholders.filter((placeholder) => saved.placeholders.includes(placeholder)).length
}

/**
 * Counts the secrets that only one side has. Cookies that a call lacks do not count, because a
 * browser adds them.
 */
export function countUnsharedSecrets(call: Comparable, saved: Comparable): number {
  const missing = [...call.secrets.keys()].filter((name) => !saved.secrets.has(name))
  const extra = [...saved.secrets.keys()].filter(
    (name) => !call.secrets.has(name) && name !== 'header cookie',
  )
  return missing.length + extra.length
}

/** Counts the headers and secrets that have the same value on both sides. */
export function countSharedValues(call: Comparable, saved: Comparable): number {
  const headers = Object.entries(call.headers).filter(
    ([name, value]) => saved.headers[name] === value,
  )
  const secrets = [...call.secrets].filter(([name, value]) => saved.secrets.get(name) === value)
  return headers.length + secrets.length
}
