// The parts of a request that are compared, whether it comes from a call or from an entry.
import { unpack } from '../../body/compression'
import { asText, decodeText, parseJson } from '../../body/decode'
import { bytesOf } from '../../body/encode'
import { parseForm } from '../../body/form'
import type { Call } from '../../call/call'
import { joinHeaders } from '../../call/headers'
import { bytesInBlob } from '../../platform/blobs'
import { nodeBuiltin, URLSearchParams, type URL } from '../../platform/host'
import { byText, group } from '../../platform/lists'
import { isObject, type Fields } from '../../platform/objects'
import { isAbsolute, originOf, parseUrl, plainPath } from '../../platform/url'
import { replaceOutsideStrings } from '../../text/jsonTokens'
import { redactText, type Redactor } from '../../text/secrets'
import { fromText, readBodyFile } from '../har/content'
import { PLACEHOLDER, type HarEntry, type Param } from '../har/har'
import { mapData, overwriteInBinary } from '../redact/bodyText'
import { mayBeValue } from '../redact/credentials'
import type { Settings } from '../settings'

const MAX_JSON_DEPTH = 200
// Matches a whole number of 16 or more digits, such as 9007199254740993.
const LONG_INTEGER = /(?<![\d.eE+-])-?\d{16,}(?![\d.eE+-])/g

export interface FormField {
  name: string
  /** The text of a field. A file has none. */
  value?: string
  file?: { name?: string; type?: string }
  content?: Buffer
}

/** A request as it was sent. */
export interface PlainRequest {
  method: string
  url: URL
  /** False for a relative URL, which matches any origin. */
  hasOrigin: boolean
  /** The names are in lower case. */
  headers: Record<string, string>
  body: Buffer | FormField[]
}

/** The first fields have the same names as a matcher's fields, for messages. */
export interface Comparable {
  method: string
  origin?: string
  path: string
  query: Fields
  json?: unknown
  form?: Fields
  text?: string
  /** A digest of each file in a form. It is missing where a browser omitted the content. */
  files: string[]
  /**
   * Headers and secrets never decide a match. They only break ties among entries that belong to
   * other tests.
   */
  headers: Record<string, string>
  secrets: Map<string, unknown>
  /** The placeholders in the URL and the body, each alone and with the name before it. */
  placeholders: string[]
}

/** Returns the key under which entries are indexed, such as `GET /users`. */
export function addressOf(method: string, path: string): string {
  return `${method.toUpperCase()} ${path}`
}

/** Returns a key for a request's query and body. The content of files is compared separately. */
export function keyOf({ query, json, form, text }: Comparable): string {
  return JSON.stringify({ query, json, form, text })
}

/** Whether the call's form has each file whose content the entry has saved. */
export function hasFilesOf(call: Comparable, entry: Comparable): boolean {
  return entry.files.every((file, index) => !file || file === call.files[index])
}

function toBody(bytes: Buffer, headers: PlainRequest['headers']): PlainRequest['body'] {
  const isReadable = bytes.length && !unpack(bytes, headers['content-encoding'])
  const form = isReadable ? parseForm(bytes, headers['content-type'] ?? '') : undefined
  if (!form?.length) return bytes
  return form.map(([name, value]) =>
    typeof value === 'string'
      ? { name, value }
      : { name, file: { name: value.name, type: value.type }, content: bytesInBlob(value) },
  )
}

export function plainCall(call: Call): PlainRequest {
  const bytes = bytesOf(call.body)
  if (!bytes) throw new TypeError(`The body of ${String(call)} is too large to replay or record.`)
  const headers = joinHeaders(call.headers)
  return {
    method: call.method,
    url: call.url,
    hasOrigin: !call.isRelative,
    headers,
    body: toBody(bytes, headers),
  }
}

/** Returns `undefined` for an entry without a method and a URL. */
export function urlOf(entry: HarEntry): URL | undefined {
  const { url, method } = entry?.request ?? {}
  return typeof url === 'string' && typeof method === 'string'
    ? parseUrl(url, 'http://localhost/')
    : undefined
}

/**
 * Returns each possible interpretation of an entry's request, because tools differ in how they save
 * a form.
 */
export function plainEntry(entry: HarEntry, harPath: string): PlainRequest[] {
  const { method, postData, headers: saved } = entry.request
  const { text, params, mimeType = '', _file } = postData ?? {}
  const pairs = (Array.isArray(saved) ? saved : []).map((each): [string, string] => [
    String(each?.name),
    String(each?.value),
  ])
  const headers = { ...joinHeaders(pairs), ...(mimeType && { 'content-type': mimeType }) }
  const head = { method, url: urlOf(entry)!, hasOrigin: isAbsolute(entry.request.url), headers }
  const bytes =
    !text && _file
      ? readBodyFile(harPath, _file)
      : fromText(text ?? '', postData?._encoding ?? postData?.encoding)
  const body = toBody(bytes, { ...headers, 'content-type': mimeType })
  if (!params?.length || (text && (Array.isArray(body) || !/form/i.test(mimeType)))) {
    return [{ ...head, body }]
  }
  // Some tools decode URL-encoded params, and others do not.
  const spellings = /multipart/i.test(mimeType) ? [String] : [String, decodeParam]
  return spellings.map((spell) => ({
    ...head,
    body: params.map((param) => fromParam(param, spell)),
  }))
}

function decodeParam(text: string): string {
  return new URLSearchParams(`a=${text.replaceAll('&', '%26')}`).get('a') ?? ''
}

function fromParam(
  { name, value = '', fileName, contentType, _encoding }: Param,
  spell: (text: string) => string,
): FormField {
  if (fileName === undefined && value !== '(binary)') {
    return { name: spell(name), value: spell(value) }
  }
  return {
    name,
    file: { name: fileName, type: contentType },
    content: value === '(binary)' ? undefined : fromText(value, _encoding),
  }
}

/** Returns the request with its body decompressed, if it is compressed. */
function decompressed(request: PlainRequest): PlainRequest {
  const { body, headers } = request
  const unpacked = Array.isArray(body) ? undefined : unpack(body, headers['content-encoding'])
  if (!unpacked) return request
  return { ...request, body: toBody(unpacked.bytes, { ...headers, 'content-encoding': '' }) }
}

// Matches `token":"REDACTED-2`, and captures the name and the placeholder.
const NAMED_PLACEHOLDER = /(?:(\w{1,50})\W{1,5})?(REDACTED(?:-\d+)?)/g

function placeholdersIn({ url, body }: PlainRequest): string[] {
  const parts = Array.isArray(body) ? body.map(({ name, value }) => `${name}=${value}`) : [body]
  const texts = [url.href, ...parts].filter((part) => part.includes(PLACEHOLDER)).map(String)
  return texts
    .flatMap((text) => [...text.matchAll(NAMED_PLACEHOLDER)])
    .flatMap(([, name = '', placeholder = '']) => [placeholder, `${name} ${placeholder}`])
}

/** Reduces a request to what counts in a match: no ignored keys, no secrets and no key order. */
export function toComparable(given: PlainRequest, settings: Settings): Comparable {
  const request = decompressed(given)
  const { method, url, hasOrigin, headers, body } = request
  const { redactor, isIgnored } = settings
  const secrets = new Map<string, unknown>()
  for (const name in headers) {
    if (redactor.isSecret(name)) secrets.set(`header ${name}`, headers[name])
  }
  const counts = (name: string, value: unknown): boolean => {
    if (redactor.isSecret(name)) secrets.set(name, value)
    return !isIgnored(name)
  }
  const toFields = (pairs: [string, string][]): Fields => {
    const counted = pairs.filter((pair) => counts(...pair)).sort(([a], [b]) => byText(a, b))
    // A value that holds JSON, as GraphQL's `variables` does, is compared as JSON.
    const plain = (value: string): unknown =>
      (/^[[{]/.test(value) ? toJson(value, redactor, counts) : undefined) ??
      redactText(value, redactor)
    return Object.fromEntries(group(counted.map(([name, value]) => [name, plain(value)])))
  }
  const origin = hasOrigin ? originOf(url) : undefined
  const query = toFields([...url.searchParams])
  const head = {
    method: method.toUpperCase(),
    origin,
    path: plainPath(url),
    query,
    files: [],
    headers,
    secrets,
    placeholders: placeholdersIn(request),
  }

  if (Array.isArray(body)) {
    const files = body
      .filter(({ name, value }) => value === undefined && !isIgnored(name))
      .sort((a, b) => byText(a.name, b.name))
      .map(({ content }) => digest(content, settings))
    return {
      ...head,
      form: toFields(body.map(({ name, value }) => [name, value ?? '(a file)'])),
      files,
    }
  }
  // Most calls have no body, and a failed parse is slow.
  if (!body.length) return { ...head, text: '' }
  const json = toJson(decodeText(body), redactor, counts)
  if (json !== undefined) return { ...head, json }
  const redacted = withoutSecrets(body, headers['content-type'] ?? '', settings)
  return { ...head, text: asText(redacted) ?? redacted.toString('base64') }
}

function withoutSecrets(
  bytes: Buffer,
  contentType: string,
  { listed, redactor }: Settings,
): Buffer {
  const overwritten = overwriteInBinary(bytes, contentType, [...listed.values()].filter(mayBeValue))
  return mapData(overwritten, contentType, (text) => redactText(text, redactor))
}

function digest(content: Buffer | undefined, settings: Settings): string {
  if (!content?.length) return ''
  return nodeBuiltin('crypto')
    .createHash('sha256')
    .update(withoutSecrets(content, '', settings))
    .digest('hex')
}

/** Parses JSON, sorts its keys, and omits the ignored ones. */
function toJson(
  text: string,
  redactor: Redactor,
  counts: (name: string, value: unknown) => boolean,
): unknown {
  const sort = (value: unknown, depth: number): unknown => {
    if (!isObject(value)) return value
    if (depth > MAX_JSON_DEPTH) {
      throw new RangeError(`JSON that is nested over ${MAX_JSON_DEPTH} deep cannot be replayed.`)
    }
    if (Array.isArray(value)) return value.map((item) => sort(item, depth + 1))
    const names = Object.keys(value).filter((name) => counts(name, value[name]))
    return Object.fromEntries(names.sort().map((name) => [name, sort(value[name], depth + 1)]))
  }
  // Long numbers become strings, because parsing would round two different IDs to the same number.
  const exact = replaceOutsideStrings(redactText(text, redactor), (stretch) =>
    stretch.replace(LONG_INTEGER, '"$&n"'),
  )
  return sort(parseJson(exact), 0)
}
