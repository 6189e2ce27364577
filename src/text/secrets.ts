// Keeps secrets out of messages, which end up in shared logs, and out of recordings.
import { replaceJsonValues, unquoteJson } from './jsonTokens'
import { isSecretName } from './secretNames'

export interface Redactor {
  isSecret(name: string): boolean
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

/** Matches the `//user:password@` or `//token@` of a URL. */
const PLAIN_URL_PASSWORD = /(\/\/[^/?#\s:@"]*:)[^/?#\s"]*@|(\/\/)[^/?#\s:"]+@/g
// This variant also allows an @ in the user name, and a / or # in a password that cannot be a port.
export const URL_PASSWORD =
  /(\/\/[^/?#\s:"[]*:)(?:[^/?#\s"]*|(?![\d*]*[/?#]|\{)[^\s"@]{1,200})@|(\/\/)[^/?#\s:"]+@/g
/** Matches the `token=abc` in `/path?token=abc&page=1`. */
const PAIR_IN_URL = /(?<![^?&#])([^=&?#]{1,200})=([^&#]*)/g
/** Matches the `token=abc` in `<a href="/path?token=abc">`. */
const PAIR_IN_TEXT = /(?<![^?&#])([\w.%[\]+-]{1,200})=([^&#\s"'<>\\]*)/g
// In a form or a URL, only & ends a value. In other text, a space or a closing quote does too.
const FORM_OR_URL = /^[^\s"'<>{]*=/
/** Matches the `password=two words` in `user=ada&password=two words`. */
const WHOLE_PAIR = /(?<![^?&#])([\w.%[\]+-]{1,200})=[^&]*/g
/** Like PAIR_IN_TEXT, but also matches all of `password=it's`. */
const PAIR_WITH_APOSTROPHE = /(?<![^?&#])([\w.%[\]+-]{1,200})=(?:[^&#\s"'<>\\]|'(?=[^\s>,;)\]}]))*/g
/** Matches a multipart field from `; name="token"` to the end of its value. */
export const FORM_PART = /(; name="([^"\r\n]*)"\r\n(?:[^\r\n]+\r\n)*\r\n)[^]*?(?=\r\n--|$)/g
// The nesting limit: a query may contain a URL, which may contain JSON, and so on.
export const MAX_NESTED_ENCODINGS = 3

/** Matches "", "undefined", "Bearer null" and "Bearer ". */
const BLANK = /^(?:(?:bearer|basic|digest|token|bot|api-?key) *|\w+ +(?=\w))?(?:undefined|null)?$/i

/** Whether a message shows this secret value, because it is missing, which is a common mistake. */
export function showsAsBlank(value: unknown, { isForMessage }: Redactor): boolean {
  if (!isForMessage) return false
  return typeof value === 'string' ? BLANK.test(value) : value === undefined || value === null
}

export function redactUrl(url: string, redactor: Redactor): string {
  return redactPairs(url, PAIR_IN_URL, redactor, 0)
}

/**
 * Redacts the URLs, forms and JSON in any text, even if it is truncated. Everything else stays
 * unchanged.
 */
export function redactText(text: string, redactor: Redactor, depth = 0): string {
  if (depth > MAX_NESTED_ENCODINGS) return text
  const shortened = redactor.isForMessage ? maskWholeValues(text, redactor) : text
  const hidden = redactPairs(shortened, PAIR_IN_TEXT, redactor, depth).replace(
    FORM_PART,
    (part, head: string, name: string) =>
      redactor.isSecret(name) ? head + replacementFor(part.slice(head.length), redactor) : part,
  )
  return redactJson(hidden, redactor, depth)
}

function replacementFor(value: string, redactor: Redactor): string {
  if (showsAsBlank(decodeFormText(value), redactor)) return value
  return redactor.replace?.(value) ?? redactor.placeholder
}

function maskWholeValues(text: string, redactor: Redactor): string {
  return text.replace(
    FORM_OR_URL.test(text) ? WHOLE_PAIR : PAIR_WITH_APOSTROPHE,
    (pair, name: string) =>
      redactor.isSecret(decodeFormText(name))
        ? `${name}=${replacementFor(pair.slice(name.length + 1), redactor)}`
        : pair,
  )
}

function redactPairs(text: string, pairs: RegExp, redactor: Redactor, depth: number): string {
  return text
    .replace(
      redactor.isForMessage ? URL_PASSWORD : PLAIN_URL_PASSWORD,
      (_all, user?: string, start?: string) => `${user ?? start}${redactor.placeholder}@`,
    )
    .replace(pairs, (pair, name: string, value: string) => {
      if (redactor.isSecret(decodeFormText(name))) {
        return `${name}=${replacementFor(value, redactor)}`
      }
      const decoded = decodeFormText(value)
      const hidden = /[="@]/.test(decoded) ? redactText(decoded, redactor, depth + 1) : decoded
      return hidden === decoded
        ? pair
        : `${name}=${encodeURIComponent(hidden.replace(/\p{Surrogate}/gu, '\uFFFD'))}`
    })
}

function redactJson(text: string, redactor: Redactor, depth: number): string {
  // The path records, for each key, whether it is secret.
  return replaceJsonValues<boolean>(text, {
    key: (name) => redactor.isSecret(name),
    value(token, path) {
      if (path.includes(true)) {
        const isBlank = showsAsBlank(token.replace(/^"(.*)"$/, '$1'), redactor)
        return isBlank ? token : `"${replacementFor(token, redactor)}"`
      }
      if (!token.startsWith('"') || !/[\\=]/.test(token)) return token
      const inner = unquoteJson(token)
      const hidden = redactText(inner, redactor, depth + 1)
      return hidden === inner ? token : JSON.stringify(hidden)
    },
  })
}

export function decodeFormText(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '))
  } catch {
    return text
  }
}
