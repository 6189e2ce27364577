// What of a request counts in a match, whether it comes from a call or from an entry.
import { asText, decodeText, parseJson } from '../body/decode'
import { parseForm } from '../body/form'
import { group } from '../matching/entries'
import { bytesInBlob } from '../platform/blobs'
import { byText } from '../platform/lists'
import { nodeBuiltin, type URL } from '../platform/node'
import { isObject, type Fields } from '../platform/objects'
import { redactText } from '../platform/secrets'
import { plainPath } from '../platform/url'
import type { Settings } from './options'
import { redactBody } from './redact'

const DEEPEST_JSON = 200

/** Named as a matcher's fields are, for messages. */
export interface Comparable {
  query: Fields
  json?: unknown
  form?: Fields
  text?: string
  /** A digest for each file of a form, or nothing where a browser left its content out. */
  files: string[]
}

export function addressOf(method: string, url: URL): string {
  return `${method.toUpperCase()} ${plainPath(url)}`
}

/** Equal for two requests to one address that differ only in their files' content, if at all. */
export function keyOf({ query, json, form, text }: Comparable): string {
  return JSON.stringify({ query, json, form, text })
}

export function hasFilesOf(call: Comparable, entry: Comparable): boolean {
  return entry.files.every((file, index) => !file || file === call.files[index])
}

export function toComparable(
  url: URL,
  bytes: Buffer,
  type: string,
  settings: Settings,
): Comparable {
  const form = parseForm(bytes, type)?.map(([name, value]): FormField => {
    return typeof value === 'string' ? { name, value } : { name, content: bytesInBlob(value) }
  })
  const query = toFields([...url.searchParams], settings)
  // Most calls have no body, and a failed parse is slow.
  if (!bytes.length) return { query, text: '', files: [] }
  if (form?.length) return { query, ...fromForm(form, settings) }
  const json = toJson(decodeText(bytes), settings)
  if (json !== undefined) return { query, json, files: [] }
  const redacted = redactBody(bytes, type, settings.redactor)
  return { query, text: asText(redacted) ?? redacted.toString('base64'), files: [] }
}

export interface FormField {
  name: string
  /** None for a file. */
  value?: string
  content?: Buffer
}

export function fromForm(
  fields: FormField[],
  settings: Settings,
): Pick<Comparable, 'form' | 'files'> {
  const counted = fields
    .filter(({ name }) => !settings.isIgnored(name))
    .sort((a, b) => byText(a.name, b.name))
  const digest = (content?: Buffer): string => {
    if (!content?.length) return ''
    return nodeBuiltin('crypto')
      .createHash('sha256')
      .update(redactBody(content, '', settings.redactor))
      .digest('hex')
  }
  return {
    form: toFields(
      counted.map(({ name, value }) => [name, value ?? '(a file)']),
      settings,
    ),
    files: counted.flatMap(({ value, content }) => (value === undefined ? digest(content) : [])),
  }
}

/** A value that holds JSON, as GraphQL's `variables` does, is compared as JSON. */
function toFields(pairs: [string, string][], settings: Settings): Fields {
  const counted = pairs
    .filter(([name]) => !settings.isIgnored(name))
    .sort(([a], [b]) => byText(a, b))
  const plain = (value: string): unknown =>
    (/^[[{]/.test(value) ? toJson(value, settings) : undefined) ??
    redactText(value, settings.redactor)
  return Object.fromEntries(group(counted.map(([name, value]) => [name, plain(value)])))
}

/** With its keys in order, and without those that do not count. */
function toJson(text: string, settings: Settings): unknown {
  const sort = (value: unknown, depth: number): unknown => {
    if (!isObject(value)) return value
    if (depth > DEEPEST_JSON) {
      throw new RangeError(`JSON that is nested over ${DEEPEST_JSON} deep cannot be replayed.`)
    }
    if (Array.isArray(value)) return value.map((item) => sort(item, depth + 1))
    const names = Object.keys(value).filter((name) => !settings.isIgnored(name))
    return Object.fromEntries(names.sort().map((name) => [name, sort(value[name], depth + 1)]))
  }
  // Parsing would make one number of two long IDs.
  const exact = redactText(text, settings.redactor).replace(
    /"[^"\\]*(?:\\.[^"\\]*)*"?|-?[\d.eE+-]+/g,
    (token) => (/^-?\d{16,}$/.test(token) ? `"${token}n"` : token),
  )
  return sort(parseJson(exact), 0)
}
