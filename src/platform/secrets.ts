// Keeps secrets out of messages, which end up in shared logs, and out of recordings.

const SECRET = new RegExp(
  'authorization|cookie|signature|passw(?:or)?d|passphrase|secret(?!ar)|amzcredential' +
    '|(?:api|access|private|subscription)key' +
    // Not the counts that language models report, such as max_tokens, nor OAuth's token_type.
    '|token(?!s|iz|type|count)|(?:^|access|auth|refresh)tokens$' +
    '|^(?:x?auth|credentials?|jwt|pwd|sig)$',
)

export interface Redactor {
  isSecret(name: string): boolean
  placeholder: string
}

/** One spelling for `x-api-key`, `X_API_KEY` and `xApiKey`. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[\s_.[\]-]/g, '')
}

export const MASKING: Redactor = {
  isSecret: (name) => SECRET.test(plainName(name)),
  placeholder: '***',
}

export const URL_PASSWORD = /(\/\/[^/?#\s:@"]*:)[^/?#\s"]*@|(\/\/)[^/?#\s:"]+@/g
const PAIR_IN_URL = /(?<![^?&#])([^=&?#]{1,200})=([^&#]*)/g
const PAIR_IN_TEXT = /(?<![^?&#])([\w.%[\]+-]{1,200})=([^&#\s"'<>\\]*)/g
export const FORM_PART = /(; name="([^"\r\n]*)"\r\n(?:[^\r\n]+\r\n)*\r\n)[^]*?(?=\r\n--|$)/g
// A string, or a key as JSON or GraphQL spells it, or a number, or what opens and closes them.
export const JSON_TOKEN =
  /("[^"\\]*(?:\\.[^"\\]*)*"?)(\s*:)?|\b(\w{1,100}):\s*(?=")|-?\d[\d.eE+-]*|[{}[\],]/g
// A URL in a query, JSON in that, and so on.
const DEEPEST = 3

export function redactUrl(url: string, redactor: Redactor): string {
  return redactPairs(url, PAIR_IN_URL, redactor, 0)
}

/** In any text, whole or cut short: URLs, forms and JSON. All else stays as it is spelled. */
export function redactText(text: string, redactor: Redactor, depth = 0): string {
  if (depth > DEEPEST) return text
  const hidden = redactPairs(text, PAIR_IN_TEXT, redactor, depth).replace(
    FORM_PART,
    (part, head: string, name: string) =>
      redactor.isSecret(name) ? head + redactor.placeholder : part,
  )
  return hidden.includes('"') ? redactJson(hidden, redactor, depth) : hidden
}

function redactPairs(text: string, pairs: RegExp, redactor: Redactor, depth: number): string {
  return text
    .replace(
      URL_PASSWORD,
      (_all, user?: string, start?: string) => `${user ?? start}${redactor.placeholder}@`,
    )
    .replace(pairs, (pair, name: string, value: string) => {
      if (redactor.isSecret(decodeFormText(name))) return `${name}=${redactor.placeholder}`
      const decoded = decodeFormText(value)
      const hidden = /[="@]/.test(decoded) ? redactText(decoded, redactor, depth + 1) : decoded
      return hidden === decoded
        ? pair
        : `${name}=${encodeURIComponent(hidden.replace(/\p{Surrogate}/gu, '\uFFFD'))}`
    })
}

function redactJson(text: string, redactor: Redactor, depth: number): string {
  let level = 0
  /** The level of the secret key whose value this is. */
  let secretAt: number | undefined
  return text.replace(JSON_TOKEN, (token, string?: string, colon?: string, bareKey?: string) => {
    const key = bareKey ?? (colon && unquoteJson(string ?? ''))
    if (key !== undefined) {
      if (secretAt === undefined && redactor.isSecret(key)) secretAt = level
      return token
    }
    const isHidden = secretAt !== undefined
    level += '{['.includes(token) ? 1 : '}]'.includes(token) ? -1 : 0
    if (secretAt !== undefined && level <= secretAt) secretAt = undefined
    if ('{[]},'.includes(token)) return token
    if (isHidden) return `"${redactor.placeholder}"`
    if (!string || !/[\\=]/.test(string)) return token
    const inner = unquoteJson(string)
    const hidden = redactText(inner, redactor, depth + 1)
    return hidden === inner ? token : JSON.stringify(hidden)
  })
}

export function decodeFormText(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '))
  } catch {
    return text
  }
}

export function unquoteJson(string: string): string {
  try {
    return JSON.parse(string) as string
  } catch {
    return string.slice(1, -1)
  }
}
