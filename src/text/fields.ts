// Finds the named values in a text, and lets a policy replace each. All else keeps its spelling.
// This file knows the formats, and nothing about what is secret.
import { Buffer } from '../platform/host'
import { replaceJsonValues, unquoteJson } from './jsonTokens'

export interface Field {
  /**
   * The names above the value, ending with its own. An item of a list has `undefined` as its name.
   */
  path: (string | undefined)[]
  value: string
  /**
   * Where the field appears, if that affects whether it is secret. A `longPair` is the longest
   * reading of a pair, which may run into the text after it.
   */
  place?: 'query' | 'longPair' | 'formPart' | 'number' | 'urlPassword'
}

/** Where to look for fields, and what to do with each. */
export interface Policy {
  syntax: Syntax
  /** Returns the field's new value. */
  map: (field: Field) => string
  /** Whether the first field of `{ "name": "API_KEY", "value": "…" }` names the second. */
  isLabel?: (name: string) => boolean
}

export interface Syntax {
  urlPassword: RegExp
  /** Each pattern captures a name, a separator and a value. */
  pairs: RegExp[]
  longPairs?(text: string): RegExp
  /** True for a whole body, which may be XML or HTML, and whose values keep their encoding. */
  isDocument?: boolean
}

// The nesting limit: a query may contain a URL, which may contain JSON, and so on.
export const MAX_NESTED_ENCODINGS = 3

/** Matches the `//user:password@` or `//token@` of a URL. */
const PLAIN_URL_PASSWORD = /(\/\/[^/?#\s:@"]*:)[^/?#\s"]*@|(\/\/)[^/?#\s:"]+@/g
// This variant also allows an @ in the user name, and a / or # in a password that cannot be a port.
const URL_PASSWORD =
  /(\/\/[^/?#\s:"[]*:)(?:[^/?#\s"]*|(?![\d*]*[/?#]|\{)[^\s"@]{1,200})@|(\/\/)[^/?#\s:"]+@/g
/** Matches a multipart field from `; name="token"` to the end of its value. */
const FORM_PART = /(; name="([^"\r\n]*)"\r\n(?:[^\r\n]+\r\n)*\r\n)[^]*?(?=\r\n--|$)/g
/** Matches the `token=abc` in `/path?token=abc&page=1`. */
const PAIR_IN_URL = /(?<![^?&#])([^=&?#]{1,200})(=)([^&#]*)/g
/** Matches the `token=abc` in `<a href="/path?token=abc">`. */
const PAIR_IN_TEXT = /(?<![^?&#])([\w.%[\]+-]{1,200})(=)([^&#\s"'<>\\]*)/g
// In a form or a URL, only & ends a value. In other text, a space or a closing quote does too.
const FORM_OR_URL = /^[^\s"'<>{]*=/
/** Matches the `password=two words` in `user=ada&password=two words`. */
const WHOLE_PAIR = /(?<![^?&#])([\w.%[\]+-]{1,200})(=)([^&]*)/g
/** Like PAIR_IN_TEXT, but also matches all of `password=it's`. */
const PAIR_WITH_APOSTROPHE =
  /(?<![^?&#])([\w.%[\]+-]{1,200})(=)((?:[^&#\s"'<>\\]|'(?=[^\s>,;)\]}]))*)/g
// Matches `name=value` in a query or a form.
const QUERY_PAIR = /(?<=^|[?#]|(?<!&)&)([\w.%[\]+-]{1,200})(=)(?!=)([^&#\s"'<>\\]*)/g
// Matches `name=value` after a semicolon or a line break, as in a connection string.
const SETTING_PAIR = /(?<=[;\n] ?)([\w.-]{1,200})(=)(?!=)([^;&#\s"'<>\\]*)/g
// Matches `name: value` or `name = value` on a line of its own.
const LINE_PAIR = /(?<=^[ \t-]{0,40})([\w.-]{1,200})(: +| += +)([^\s"'<>{[\\]+)(?=[ \t]*$)/gm
// Matches `<a:Name type="x">value`, with or without CDATA.
const XML_ELEMENT =
  /(<(?:[\w-]+:)?([\w.-]{1,200})(?:\s[^<>]*)?>\s*(?:<!\[CDATA\[)?)([^<\]\s][^<\]]*)/g
// Matches `<input name="a">`, and then each ` name="a` in it.
const XML_TAG = /<[\w:.-]+\s[^<>]*>/g
/** Matches the ` token="abc` in `<user token="abc">`. */
const XML_ATTRIBUTE = /(\s([\w:.-]{1,200})=(["']))(.*?)(?=\3)/g
// Matches ` name="csrf_token`, which names the `value` or `content` of the same tag.
const XML_LABEL = /\s(?:name|key)=["']([^"']*)/i
// Matches `<script>…</script>`, or a script that is cut short.
const SCRIPT = /(<script\b[^]*?(?:<\/script>|$))/i
// Matches an element of the documents in which S3 uses <Key> for the name of an object.
const S3_ELEMENT = /<(Bucket|Contents|Deleted?|Object|Version|Error)>/

export const SYNTAX = {
  /** A message may mask too much, so it takes the longest reading of a value. */
  message: {
    urlPassword: URL_PASSWORD,
    pairs: [PAIR_IN_TEXT],
    longPairs: (text) => (FORM_OR_URL.test(text) ? WHOLE_PAIR : PAIR_WITH_APOSTROPHE),
  },
  /** Stored recordings match calls by this syntax, so it must not change. */
  request: { urlPassword: PLAIN_URL_PASSWORD, pairs: [PAIR_IN_TEXT] },
  document: {
    urlPassword: URL_PASSWORD,
    pairs: [QUERY_PAIR, SETTING_PAIR, LINE_PAIR],
    isDocument: true,
  },
} satisfies Record<string, Syntax>

/** False for most strings. A time or a plain URL has only a colon. */
export function mayHaveFields(text: string): boolean {
  const has = (mark: string): boolean => text.includes(mark)
  return has('=') || has('<') || has(': ') || (has(':') && (has('"') || has('@')))
}

/** Maps the strings and numbers in JSON, even if it is truncated. */
export function mapJsonFields(text: string, policy: Policy): string {
  const { map, isLabel } = policy
  let label: string | undefined
  return replaceJsonValues<string>(text, {
    key: (name) => (name === 'value' && label ? label : name),
    value(token, path) {
      if (!token.startsWith('"')) {
        const mapped = map({ path, value: token, place: 'number' })
        return mapped === token ? token : `"${mapped}"`
      }
      if (isLabel && ['name', 'key'].includes(path.at(-1)?.toLowerCase() ?? '')) {
        label = isLabel(unquoteJson(token)) ? unquoteJson(token) : undefined
      }
      return mapJsonString(token, path, policy)
    },
    endOfObject() {
      label = undefined
    },
  })
}

function mapJsonString(token: string, path: Field['path'], { syntax, map }: Policy): string {
  if (!syntax.isDocument) {
    const value = unquoteJson(token)
    const mapped = map({ path, value })
    return mapped === value ? token : JSON.stringify(mapped)
  }
  const closingQuote = token.length > 1 && token.endsWith('"') ? '"' : ''
  const raw = token.slice(1, token.length - closingQuote.length)
  const value = unquoteJson(`"${raw}"`)
  const mapped = map({ path, value })
  if (mapped === value) return token
  return value === raw ? `"${mapped}${closingQuote}` : JSON.stringify(mapped)
}

/** Maps the fields of a URL, a form, lines of settings, markup, and any JSON inside those. */
export function mapTextFields(text: string, policy: Policy): string {
  if (!policy.syntax.isDocument) return mapJsonFields(mapPairs(text, policy), policy)
  const parts = text.split(SCRIPT).map((part, index) => {
    // `split` puts the scripts at the odd places. Only their strings are searched, because the rest
    // is code.
    const isScript = index % 2 === 1
    return mapJsonFields(isScript ? part : mapMarkup(mapPairs(part, policy), policy), policy)
  })
  return parts.join('')
}

/** Maps the password and the query of a text that is known to be one URL. */
export function mapUrlFields(url: string, policy: Policy): string {
  const { urlPassword } = policy.syntax
  return mapPairs(url, { ...policy, syntax: { urlPassword, pairs: [PAIR_IN_URL] } })
}

function mapPairs(text: string, { syntax, map }: Policy): string {
  const mapPassword = (match: string, user?: string, slashes?: string): string => {
    const head = user ?? slashes ?? ''
    const value = decodeFormText(match.slice(head.length, -1))
    return `${head}${map({ path: ['password'], value, place: 'urlPassword' })}@`
  }
  const mapPart = (part: string, head: string, name: string): string =>
    head + map({ path: [name], value: part.slice(head.length), place: 'formPart' })
  const mapPair =
    (place: Field['place']) =>
    (pair: string, name: string, separator: string, spelled: string): string => {
      // In a document, a plus sign is a space only beside other signs of encoding. Base64 has it too.
      const isEncoded = !syntax.isDocument || (separator === '=' && spelled.includes('%'))
      const value = isEncoded ? decodeFormText(spelled) : spelled
      const mapped = map({ path: [decodeFormText(name)], value, place })
      if (mapped === value) return pair
      if (syntax.isDocument && value === spelled) return name + separator + mapped
      // The Buffer replaces any lone surrogate, which cannot be encoded.
      return name + separator + encodeURIComponent(Buffer.from(mapped).toString())
    }
  let result = syntax.longPairs ? text.replace(syntax.longPairs(text), mapPair('longPair')) : text
  result = result.replace(syntax.urlPassword, mapPassword).replace(FORM_PART, mapPart)
  for (const pattern of syntax.pairs) result = result.replace(pattern, mapPair('query'))
  return result
}

export function decodeFormText(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '))
  } catch {
    return text
  }
}

function mapMarkup(text: string, { map }: Policy): string {
  if (!text.includes('<')) return text
  // <code> holds a program in HTML, and a constant in S3's errors.
  const skipped = S3_ELEMENT.test(text) ? ['code', 'key'] : ['code']
  const mapElement = (element: string, start: string, name: string, content: string): string => {
    if (skipped.includes(name.toLowerCase())) return element
    const value = content.trimEnd()
    return start + map({ path: [name], value }) + content.slice(value.length)
  }
  const mapTag = (tag: string): string => {
    const label = XML_LABEL.exec(tag)?.[1]
    return tag.replace(
      XML_ATTRIBUTE,
      (_all, start: string, name: string, _quote, value: string) => {
        const isLabelled = label && ['value', 'content'].includes(name.toLowerCase())
        return start + map({ path: [isLabelled ? label : name], value })
      },
    )
  }
  return text.replace(XML_ELEMENT, mapElement).replace(XML_TAG, mapTag)
}
