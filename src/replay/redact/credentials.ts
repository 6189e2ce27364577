// Recognises a credential by its name or by its value.
import { bytesOf } from '../../body/encode'
import type { Call } from '../../call/call'
import { Buffer } from '../../platform/host'
import { isSecretName } from '../../text/secretNames'
import { PLACEHOLDER } from '../har/har'

/** The advice in messages about a value that was treated as a secret. */
export const KEEP_ADVICE =
  "If it is data, give replay() { keep: ['name'] } and record again with FETCH_MOCK_RECORD=all."

/** Matches `123e4567-e89b-12d3-a456-426614174000`. */
export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i

/** The first group is a JWT's header and claims, and the second is its signature. */
export const JWT = /\b(eyJ[\w-]{5,}\.[\w-]{2,}\.)([\w-]+)/g

// Matches the keys of well-known services, such as "sk_live_…", "ghp_…" and "AKIA…".
const SERVICE_KEY =
  /()\b((?:[rs]k_(?:live|test)_|whsec_|gh[opsru]_|github_pat_|glpat-|xox[abeprs]-|xapp-|npm_|hf_|shp(?:at|ss|ca)_|dop_v1_|pypi-|sk-|AIza|ya29\.|SG\.)(?=[\w.-]{0,200}[A-Z\d])[\w-][\w.-]{14,}[\w-]|A[KS]IA[A-Z\d]{16}\b)/g
// Matches "-----BEGIN RSA PRIVATE KEY-----" and the key after it.
const PRIVATE_KEY = /(-----BEGIN [A-Z ]*PRIVATE KEY-----\s*)([^-]+?(?=\s*-----|$))/g
// Matches "Bearer …" or "Basic …" with a long token that has a digit.
const BEARER_TOKEN = /(\b(?:Bearer|Basic) )((?=[\w.~+/-]{0,200}\d)(?!eyJ)[\w.~+/-]{16,}=*)/g
// Matches "/bot123456:…" and the webhook URLs of Slack and Discord, which are their own keys.
const WEBHOOK_URL =
  /(\/bot\d{6,}:|hooks\.slack\.com\/services\/\w+\/\w+\/|\/api\/webhooks\/\d{15,}\/)([\w-]{20,})/g

/**
 * Credentials that are recognisable by their shape. Each pattern captures the part to keep, and
 * then the secret.
 */
export const SHAPES = [JWT, SERVICE_KEY, PRIVATE_KEY, BEARER_TOKEN, WEBHOOK_URL]

// Matches "postgres://…" and "/reset?a=1".
const URL_OR_PATH = /^([a-z][a-z\d+.-]*:\/\/|\/[a-z\d._~/-]*([?#]|$))/

export function isUrlOrPath(value: string): boolean {
  return URL_OR_PATH.test(value) || /^https?:/i.test(value)
}

// Dates, Ethereum addresses, file names and constants such as ERR_CODE_42 are data, not secrets.
const DATA = /^\d{4}-\d\d-\d\d|^0x[\da-fA-F]{40}$|\.[a-z][a-z\d]{1,3}$|^[A-Z]+(_[A-Z]+|_\d+)+$/

// Matches a word in any case, a number, or a short mix such as v2 and 2024Q1.
const WORD_OR_NUMBER =
  /^(?:(?:[A-Z]?[a-z]{2,20})(?:[A-Z][a-z]{2,20}|V\d)*\d{0,4}|[A-Z]{2,20}|[A-Za-z]?\d{0,14}|\d{4}[A-Z]\d{1,2})$/

/**
 * Whether the value is made of words, such as `reports/2024/01/summary`,
 * `SUMMER-2024-SALE-15` and `changePasswordV2Payload`.
 */
export function isWordsAndNumbers(value: string): boolean {
  return value
    .slice(0, 200)
    .split(/[_.:/|~+-]/)
    .every((piece) => WORD_OR_NUMBER.test(piece))
}

// Matches text that has only the characters that tokens use, and so no spaces.
const TOKEN_CHARACTERS = /^[\w.~+/=|:%!*$-]+$/

/** Whether the value is long, and looks random rather than made of words. */
export function looksLikeCredential(value: string): boolean {
  if (
    value.length < 16 ||
    !TOKEN_CHARACTERS.test(value) ||
    DATA.test(value) ||
    isUrlOrPath(value)
  ) {
    return false
  }
  const count = (pattern: RegExp): number => value.match(pattern)?.length ?? 0
  return (
    !isWordsAndNumbers(value) &&
    /[a-z]/i.test(value) &&
    (count(/\d/g) >= 2 || count(/[a-z][A-Z]/g) >= 3 || value.length >= 32)
  )
}

// Matches "password", "ADMIN" and "12345678".
const ONE_WORD_OR_NUMBER = /^([A-Z]?[a-z]+|[A-Z]+|\d+)$/

/** Whether a secret is distinctive enough to be replaced wherever it appears. */
export function isSafeToSearchFor(value: string): boolean {
  return (
    value.length >= (ONE_WORD_OR_NUMBER.test(value) ? 16 : SHORTEST_SECRET) && !DATA.test(value)
  )
}

export const SHORTEST_SECRET = 8

// Matches "pin" and "card_no".
const SHORT_WORD = /^[a-z_.-]{0,7}$/i

/** A short word in `redact` is far more likely a name than a value. */
export function mayBeValue(listed: string): boolean {
  return !SHORT_WORD.test(listed)
}

/** Whether a header of the call holds the placeholder as its credential. */
export function sendsPlaceholderAsCredential({ headers }: Call): boolean {
  return headers.some(([name, value]) => {
    const basic = /^basic (\S+)/i.exec(value)?.[1]
    return (
      isSecretName(name) && (basic ? Buffer.from(basic, 'base64') : value).includes(PLACEHOLDER)
    )
  })
}

/** Whether the call has a placeholder anywhere in its URL, headers or body. */
export function sendsPlaceholder(call: Call): boolean {
  const texts = [call.url.href, ...call.headers.map(([, value]) => value), bytesOf(call.body) ?? '']
  return texts.some((text) => text.includes(PLACEHOLDER)) || sendsPlaceholderAsCredential(call)
}
