// A HAR file from the disk, as text and as entries.
import { MEGABYTE } from '../body/sharedStream'
import { disk, nodeBuiltin } from '../platform/node'
import { isObject } from '../platform/objects'
import type { HarEntry } from './har'
import { placeOfError } from './jsonText'

export const LARGEST_FILE = 256 * MEGABYTE

interface HarText {
  text: string
  entries: HarEntry[]
}

/** `undefined` if there is no such file. */
export function readHar(path: string): HarText | undefined {
  const stats = disk.statSync(path, { throwIfNoEntry: false })
  if (!stats) return undefined
  if (!stats.isFile()) {
    throw new Error(`${path} is not a file. Give replay() the path of a HAR file.`)
  }
  if (stats.size > LARGEST_FILE) throw tooLarge(path)
  const text = decode(path, disk.readFileSync(path))
  const har = parse(path, text)
  const entries = isObject(har) && isObject(har.log) ? har.log.entries : undefined
  if (Array.isArray(entries)) return { text, entries: entries as HarEntry[] }
  throw new Error(`${path} is not a HAR file: it has no list at log.entries. Mend or delete it.`)
}

export function tooLarge(path: string): Error {
  return new Error(
    `${path} is over the limit of ${LARGEST_FILE / MEGABYTE} MB for a HAR file. Split it.`,
  )
}

/** JSON starts with ASCII, so a zero in the first two bytes tells UTF-16 without a mark. */
function decode(path: string, bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 2)
  if (start === '504b' || start === '1f8b') {
    throw new Error(
      `${path} is a compressed archive. Unpack it into a folder, and give replay() the .har file.`,
    )
  }
  const isLittleEndian = start === 'fffe' || bytes[1] === 0
  if (isLittleEndian || start === 'feff' || bytes[0] === 0) {
    return new (nodeBuiltin('util').TextDecoder)(isLittleEndian ? 'utf-16le' : 'utf-16be').decode(
      bytes,
    )
  }
  // Much the quicker, where it gives the same.
  if (nodeBuiltin('buffer').isAscii?.(bytes)) return bytes.toString('latin1')
  const text = bytes.toString('utf8', start === 'efbb' ? 3 : 0)
  if (nodeBuiltin('buffer').isUtf8?.(bytes) ?? true) return text
  throw new SyntaxError(
    `${path} is not UTF-8 at ${describePlace(text, text.indexOf('\uFFFD'))}. Save it as UTF-8.`,
  )
}

function parse(path: string, text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    // Its own message may quote a secret, and has no place on some Node releases.
    const place = describePlace(text, placeOfError(text))
    throw new SyntaxError(`${path} is not valid JSON at ${place}. Mend or delete it.`)
  }
}

function describePlace(text: string, index: number): string {
  const lines = text.slice(0, index).split('\n')
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`
}
