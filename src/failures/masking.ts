import { isAsymmetric } from '../matching/compare'
import { hasMethod, isObject, isRecord, pairsOf, tagOf } from '../platform/objects'
import { plainName } from '../text/names'
import { MASKING, redactText, showsAsBlank, type Redactor } from '../text/secrets'

/** Messages show a JSON value to this depth. */
export const MAX_SHOWN_DEPTH = 50

/** Masks every secret except those that the matcher names. */
export function maskingFor(matcher: unknown): Redactor {
  const named = new Set<string>()
  // This redactor hides nothing. It only collects the names that `redactText` finds.
  const collector: Redactor = {
    placeholder: '',
    isSecret(name) {
      named.add(plainName(name))
      return false
    },
  }
  const visit = (value: unknown, depth: number): void => {
    if (typeof value === 'string' || tagOf(value) === 'URL' || tagOf(value) === 'RegExp') {
      redactText(String((value as Partial<RegExp>).source ?? value), collector)
    } else if (isObject(value) && depth < MAX_SHOWN_DEPTH) {
      const inner = isAsymmetric(value)
        ? [['', value.sample]]
        : (pairsOf(value) ?? Object.entries(value))
      for (const [name, item] of inner) {
        collector.isSecret(String(name))
        visit(item, depth + 1)
      }
    }
  }
  visit(matcher, 0)
  return { ...MASKING, isSecret: (name) => MASKING.isSecret(name) && !named.has(plainName(name)) }
}

/** Returns a copy of a JSON value with its secrets masked. */
export function masked(value: unknown, redactor: Redactor, depth = 0): unknown {
  if (typeof value === 'string') return redactText(value, redactor)
  if (!(Array.isArray(value) || isRecord(value)) || hasMethod(value, 'asymmetricMatch')) {
    return value
  }
  if (depth >= MAX_SHOWN_DEPTH) return '…'
  if (Array.isArray(value)) return value.map((item) => masked(item, redactor, depth + 1))
  const entries = Object.entries(value)
  return Object.fromEntries(
    entries.map(([name, item]) => [
      name,
      redactor.isSecret(name) && !showsAsBlank(item, redactor)
        ? redactor.placeholder
        : masked(item, redactor, depth + 1),
    ]),
  )
}
