// Finds the text in a body, so that it can be searched for secrets.
import { asText, parseJson } from '../../body/decode'
import { Buffer } from '../../platform/host'
import { list, matchesName } from '../../text/names'
import { PLACEHOLDER } from '../har/har'

type Change = (text: string) => string

const MEDIA_TYPES = list('image audio video font')
const SCRIPTS = { words: list('javascript ecmascript jscript typescript') }
const NOT_DATA = { words: list('css pdf zip gzip bzip bzip2 wasm postscript') }
const TEXT = { parts: list('json text form xml') }
// A short message in one of these formats can happen to be valid text.
const BINARY = { words: list('protobuf proto grpc msgpack cbor avro thrift bson') }

/** Says what a content type holds. In code, `token: "…"` is more likely a program than a secret. */
function kindOfContent(contentType: string): 'data' | 'script' | 'other' {
  const [essence = ''] = contentType.toLowerCase().split(';')
  const [type = '', subtype = ''] = essence.trim().split('/')
  if (MEDIA_TYPES.includes(type)) return 'other'
  if (subtype.endsWith('+json') || subtype.endsWith('+xml')) return 'data'
  if (matchesName(SCRIPTS, subtype)) return 'script'
  return matchesName(NOT_DATA, subtype) ? 'other' : 'data'
}

/** Applies a change to the text in a body, if it has any. */
export function mapText(bytes: Buffer, contentType: string, change: Change): Buffer {
  const text = asText(bytes)
  if (text !== undefined) {
    const changed = change(text)
    return changed === text ? bytes : Buffer.from(changed)
  }
  if (!matchesName(TEXT, contentType)) return bytes
  // This may be text in a legacy charset, or a form with a file in it. latin1 keeps every byte.
  return Buffer.from(change(bytes.toString('latin1')), 'latin1')
}

/**
 * Overwrites the values in a binary body. Each keeps its size, because formats such as protobuf
 * store the length of a field.
 */
export function overwriteInBinary(
  bytes: Buffer,
  contentType: string,
  values: string[] = [],
): Buffer {
  const found = values.filter((value) => bytes.includes(value))
  if (!found.length) return bytes
  const isBinary =
    asText(bytes) === undefined
      ? !matchesName(TEXT, contentType)
      : matchesName(BINARY, contentType) && !contentType.includes('json')
  if (!isBinary) return bytes
  const copy = Buffer.from(bytes)
  // The longest goes first, because it may contain another.
  for (const value of found.sort((a, b) => b.length - a.length)) {
    const size = Buffer.byteLength(value)
    for (let at = copy.indexOf(value); at >= 0; at = copy.indexOf(value, at + size)) {
      copy.write(PLACEHOLDER.padEnd(size, '_'), at, size)
    }
  }
  return copy
}

// Matches JSON served as a script: bare, as `callback({…});`, or after a guard such as `while(1);`.
const JSON_IN_SCRIPT =
  /^(\s*(?:\/\*\*\/\s*)?(?:[\w$.]+\s*\(|\)\]\}',?|for ?\(;;\);|while ?\(1\);)?\s*)([[{][^]*[\]}])(\s*\)?;?\s*)$/

/** Like `mapText`, but leaves media, archives and code unchanged. */
export function mapData(bytes: Buffer, contentType: string, change: Change): Buffer {
  const kind = kindOfContent(contentType)
  if (kind === 'data') return mapText(bytes, contentType, change)
  if (kind === 'other') return bytes
  return mapText(bytes, contentType, (text) => {
    const [, before, json = '', after] = JSON_IN_SCRIPT.exec(text) ?? []
    return parseJson(json) === undefined ? text : before + change(json) + after
  })
}
