// Finds the named values in a text, and lets a function replace each. All else keeps its spelling.
// This file knows the formats, and nothing about what is secret.
import { Buffer } from '../platform/host'
import { replaceJsonValues, unquoteJson } from './jsonTokens'
import { decodeFormText, FORM_PART, URL_PASSWORD } from './secrets'

export interface Field {
  /**
   * The names above the value, ending with its own. An item of a list has `undefined` as its name.
   */
  path: (string | undefined)[]
  value: string
  /** Where the field appears, if that affects whether it is secret. */
  place?: 'query' | 'number' | 'urlPassword'
}

/** Returns the field's new value. */
export type FieldMapper = (field: Field) => string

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

/** False for most strings. A time or a plain URL has only a colon. */
export function mayHaveFields(text: string): boolean {
  const has = (mark: string): boolean => text.includes(mark)
  return has('=') || has('<') || has(': ') || (has(':') && (has('"') || has('@')))
}

/**
 * Maps the strings and numbers in JSON. In `{ "name": "API_KEY", "value": "…" }` the first field
 * names the second, if `isLabel` accepts it.
 */
export function mapJsonFields(
  text: string,
  map: FieldMapper,
  isLabel: (name: string) => boolean,
): string {
  let label: string | undefined
  return replaceJsonValues<string>(text, {
    key: (name) => (name === 'value' && label ? label : name),
    value(token, path) {
      if (!token.startsWith('"')) {
        const mapped = map({ path, value: token, place: 'number' })
        return mapped === token ? token : `"${mapped}"`
      }
      if (['name', 'key'].includes(path.at(-1)?.toLowerCase() ?? '')) {
        label = isLabel(unquoteJson(token)) ? unquoteJson(token) : undefined
      }
      return mapJsonString(token, path, map)
    },
    endOfObject() {
      label = undefined
    },
  })
}

function mapJsonString(token: string, path: Field['path'], map: FieldMapper): string {
  const closingQuote = token.length > 1 && token.endsWith('"') ? '"' : ''
  const raw = token.slice(1, token.length - closingQuote.length)
  const value = unquoteJson(`"${raw}"`)
  const mapped = map({ path, value })
  if (mapped === value) return token
  return value === raw ? `"${mapped}${closingQuote}` : JSON.stringify(mapped)
}

/** Maps the fields of a URL, a form, XML, HTML, lines of settings, and any JSON inside those. */
export function mapTextFields(
  text: string,
  map: FieldMapper,
  isLabel: (name: string) => boolean,
): string {
  const parts = text.split(SCRIPT).map((part, index) => {
    // `split` puts the scripts at the odd places. Only their strings are searched, because the rest
    // is code.
    const isScript = index % 2 === 1
    return mapJsonFields(isScript ? part : mapMarkup(mapPairs(part, map), map), map, isLabel)
  })
  return parts.join('')
}

function mapPairs(text: string, map: FieldMapper): string {
  const mapPassword = (match: string, user?: string, slashes?: string): string => {
    const head = user ?? slashes ?? ''
    const value = decodeFormText(match.slice(head.length, -1))
    return `${head}${map({ path: ['password'], value, place: 'urlPassword' })}@`
  }
  const mapPart = (part: string, head: string, name: string): string =>
    head + map({ path: [name], value: part.slice(head.length) })
  const mapPair = (pair: string, name: string, separator: string, spelled: string): string => {
    const value = separator === '=' ? decodePairValue(spelled) : spelled
    const mapped = map({ path: [decodeFormText(name)], value, place: 'query' })
    if (mapped === value) return pair
    if (value === spelled) return name + separator + mapped
    // The Buffer replaces any lone surrogate, which cannot be encoded.
    return name + separator + encodeURIComponent(Buffer.from(mapped).toString())
  }
  return text
    .replace(URL_PASSWORD, mapPassword)
    .replace(FORM_PART, mapPart)
    .replace(QUERY_PAIR, mapPair)
    .replace(SETTING_PAIR, mapPair)
    .replace(LINE_PAIR, mapPair)
}

/** A plus sign is a space only in a value that shows other signs of encoding. Base64 has it too. */
function decodePairValue(spelled: string): string {
  return spelled.includes('%') ? decodeFormText(spelled) : spelled
}

function mapMarkup(text: string, map: FieldMapper): string {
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
