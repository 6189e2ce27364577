// Replaces every value under a secret name. This keeps secrets out of messages, which end up in
// shared logs, and out of recorded requests.
import {
  mapTextFields,
  mapUrlFields,
  MAX_NESTED_ENCODINGS,
  SYNTAX,
  type Field,
  type Policy,
} from './fields'
import { isSecretName } from './secretNames'

export interface Redactor {
  isSecret: (name: string) => boolean
  placeholder: string
  /** Returns the replacement for a secret value, where that is not always `placeholder`. */
  replace?(value: string): string
  /**
   * Messages mask more than recordings do. Recordings keep their rules, because existing files
   * would otherwise stop matching the redacted calls.
   */
  isForMessage?: boolean
}

export const MASKING: Redactor = {
  isSecret: isSecretName,
  placeholder: '***',
  isForMessage: true,
}

/** Matches "", "undefined", "Bearer null" and "Bearer ". */
const BLANK = /^(?:(?:bearer|basic|digest|token|bot|api-?key) *|\w+ +(?=\w))?(?:undefined|null)?$/i

/** Whether a message shows this secret value, because it is missing, which is a common mistake. */
export function showsAsBlank(value: unknown, { isForMessage }: Redactor): boolean {
  if (!isForMessage) return false
  return typeof value === 'string' ? BLANK.test(value) : value === undefined || value === null
}

export function redactUrl(url: string, redactor: Redactor): string {
  return mapUrlFields(url, byName(redactor, 0))
}

/**
 * Redacts the URLs, forms and JSON in any text, even if it is truncated.
 * Everything else stays unchanged.
 */
export function redactText(text: string, redactor: Redactor): string {
  return mapTextFields(text, byName(redactor, 0))
}

function byName(redactor: Redactor, depth: number): Policy {
  // A name is asked about once for each value under it.
  const verdicts: Record<string, boolean> = Object.create(null) as Record<string, boolean>
  const isSecret = (name: string | undefined): boolean =>
    name !== undefined && (verdicts[name] ??= redactor.isSecret(name))

  function map({ path, value, place }: Field): string {
    if (place === 'urlPassword') return redactor.placeholder
    if (path.some(isSecret)) {
      if (showsAsBlank(value, redactor)) return value
      return redactor.replace?.(value) ?? redactor.placeholder
    }
    // The search of the surrounding text already covers these.
    if (place === 'longPair' || place === 'formPart') return value
    const mayHoldFields = depth < MAX_NESTED_ENCODINGS && /[="@]/.test(value)
    return mayHoldFields ? mapTextFields(value, byName(redactor, depth + 1)) : value
  }
  return { syntax: redactor.isForMessage ? SYNTAX.message : SYNTAX.request, map }
}
