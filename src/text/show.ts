import { Buffer, host } from '../platform/host'
import { hasMethod, isIterable, isRecord, pairsOf, tagOf, type Fields } from '../platform/objects'
import { MASKING, redactText, redactUrl, showsAsBlank, type Redactor } from './secrets'

const MAX_ITEMS = 50
const MAX_MESSAGE_BYTES = 7500

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text
}

// Matches half a character or half a colour code at the end of a text.
// eslint-disable-next-line no-control-regex
const BROKEN_END = /(\uFFFD|\x1b[[\d;]*)$/

/** The cut may fall inside a character or a colour code. */
export function clipBytes(text: string, size = MAX_MESSAGE_BYTES): string {
  const bytes = Buffer.from(text)
  if (bytes.length <= size) return text
  const start = bytes.toString('utf8', 0, size).replace(BROKEN_END, '')
  return `${start}${start.includes('\x1b') ? '\x1b[0m' : ''}… (cut short)`
}

export function showUrl(url: string, redactor = MASKING): string {
  return clip(redactUrl(url.slice(0, 3000), redactor), 300)
}

/** Formats a value on one line, for a message. */
export function show(value: unknown, length = 200, redactor = MASKING): string {
  return clip(print(value, 4, { redactor, isInMatcher: false }), length)
}

interface Style {
  redactor: Redactor
  /** True inside an asymmetric matcher, which is printed as Jest prints it. */
  isInMatcher: boolean
}

function print(value: unknown, depth: number, style: Style): string {
  if (typeof value === 'string') {
    return JSON.stringify(redactText(value.slice(0, 3000), style.redactor))
  }
  if (hasMethod(value, 'asymmetricMatch')) return printMatcher(value as Fields, depth, style)
  const tag = tagOf(value)
  if (tag === 'URL') return print(String(value), depth, style)
  if (tag === 'RegExp') {
    const { source, flags } = value as RegExp
    return `/${redactText(source, style.redactor)}/${flags}`
  }
  if (tag === 'File' || tag === 'Blob') {
    const file = value as File
    const { name, type, size } = file
    const location = 'uri' in file && { uri: file.uri }
    return `${tag} ${print({ name, type, size, ...location }, 1, style)}`
  }
  if (depth && Array.isArray(value)) {
    const items = value.slice(0, MAX_ITEMS).map((item) => print(item, depth - 1, style))
    return `[${items.join(', ')}]`
  }
  const hasEntries = isRecord(value) ? !isIterable(value) : hasMethod(value, 'get')
  const entries = (depth && hasEntries && pairsOf(value)) || []
  if (!entries.length) return redactText(host.inspect(value), style.redactor)
  const fields = entries.slice(0, MAX_ITEMS).map(([key, item]) => {
    const isMasked = style.redactor.isSecret(String(key)) && !showsAsBlank(item, style.redactor)
    const shown = isMasked ? `"${style.redactor.placeholder}"` : print(item, depth - 1, style)
    return `${style.isInMatcher ? JSON.stringify(key) : String(key)}: ${shown}`
  })
  return style.isInMatcher ? `{${fields.sort().join(', ')}}` : `{ ${fields.join(', ')} }`
}

// Matches "ObjectContaining", "StringNotMatching" and the other matchers that have a sample.
const MATCHER_WITH_SAMPLE = /^(Array|Object|String)(Not)?(Containing|Matching)$|ArrayOf$/

function printMatcher(matcher: Fields, depth: number, style: Style): string {
  const name = String(matcher)
  if (MATCHER_WITH_SAMPLE.test(name)) {
    return `${name} ${print(matcher.sample, depth, { ...style, isInMatcher: true })}`
  }
  const describe = matcher.toAsymmetricMatcher as (() => string) | undefined
  return describe?.call(matcher) ?? name
}
