// Reads a HAR file, and changes its entries while preserving the rest of its text.
import { Buffer, disk, nodeBuiltin } from '../../platform/host'
import { isObject, type Fields } from '../../platform/objects'
import { MEGABYTE } from '../../platform/sizes'
import { MAX_FILE_SIZE, type HarEntry, type SavedEntry } from './har'
import { placeOfError, splitEntries, withLogField, type Spliced } from './jsonText'
import { withLock, writeAtomically } from './lock'

// A file up to this size is quick to read again.
const SMALL_FILE = 100_000

export interface ParsedHar {
  entries: HarEntry[]
  /** True if this package created the file. */
  isOurs: boolean
  size: number
  /** The file's text, split around the entries. Only a file that is being written has it. */
  pieces?: Spliced
}

// The build fills this in from package.json.
declare const PACKAGE_VERSION: string

/** The version of our additions to HAR. docs/har.md lists the earlier ones. */
const FORMAT = 5
const CREATOR = { name: 'jest-fetch-mock', version: PACKAGE_VERSION }
const EMPTY_HAR = { log: { version: '1.2', creator: CREATOR, entries: [] } }
// The list closes on a line of its own, so that entries can be inserted before that line.
const EMPTY = `${JSON.stringify(EMPTY_HAR, null, 2).replace('[]', '[\n    ]')}\n`

/** One HAR file on disk, which need not exist yet. */
export class HarFile {
  /** The file is cached, because a `beforeEach` asks for it in every test. */
  private cached?: { version: string; har: { deref(): ParsedHar | undefined } }

  constructor(readonly path: string) {}

  get size(): number {
    return disk().existsSync(this.path) ? disk().statSync(this.path).size : 0
  }

  /** Returns `undefined` if there is no such file. */
  load(withText = false): ParsedHar | undefined {
    const { path, cached } = this
    const version = this.version()
    if (!version) return undefined
    const har = cached?.version === version ? cached.har.deref() : undefined
    if (har && (har.pieces || !withText)) return har

    const stats = disk().statSync(path)
    if (!stats.isFile()) {
      throw new Error(`${path} is not a file. Give replay() the path of a HAR file.`)
    }
    if (stats.size > MAX_FILE_SIZE) throw tooLarge(path)
    return this.remember(version, parseHar(path, decode(path, disk().readFileSync(path)), withText))
  }

  /** Replaces the entries with the result of `change`. An unchanged file is not written. */
  change(change: (saved: SavedEntry[]) => SavedEntry[]): void {
    const { path } = this
    withLock(path, (target) => {
      const har = this.load(true) ?? parseHar(path, EMPTY, true)
      const oldTexts = har.pieces!.entries
      const saved = change(har.entries.map((entry, index) => ({ entry, text: oldTexts[index]! })))
      const texts = saved.map(({ text }) => text)
      const isUnchanged =
        texts.length === oldTexts.length && texts.every((text, index) => text === oldTexts[index])
      if (isUnchanged) return

      const { before, after } = withLogField(har.pieces!, '_format', FORMAT)
      const bytes = Buffer.from(before + texts.join(',') + after)
      if (bytes.length > MAX_FILE_SIZE) throw tooLarge(path)
      writeAtomically(target, bytes)
      this.remember(this.version(), {
        ...har,
        entries: saved.map(({ entry }) => entry),
        size: bytes.length,
        pieces: { before, entries: texts, after },
      })
    })
  }

  private version(): string | undefined {
    const stats = disk().existsSync(this.path) && disk().statSync(this.path, { bigint: true })
    return stats ? `${stats.ino} ${stats.size} ${stats.ctimeNs}` : undefined
  }

  private remember(version: string | undefined, har: ParsedHar): ParsedHar {
    // A small file may be rewritten within the resolution of its timestamp,
    // so it is always read again.
    if (!version || har.size <= SMALL_FILE) this.cached = undefined
    // A parsed file can be garbage-collected once no test uses it.
    else this.cached = { version, har: har.pieces ? new WeakRef(har) : { deref: () => har } }
    return har
  }
}

function parseHar(path: string, text: string, withText: boolean): ParsedHar {
  const har = parse(path, text)
  const { entries, creator, _format } =
    isObject(har) && isObject(har.log) ? har.log : ({} as Fields)
  if (Number(_format) > FORMAT) {
    throw new Error(
      `${path} has format ${Number(_format)}, and this release of jest-fetch-mock reads up to format ${FORMAT}. Upgrade the package.`,
    )
  }
  if (!Array.isArray(entries)) {
    throw new Error(`${path} is not a HAR file: it has no list at log.entries. Fix or delete it.`)
  }
  return {
    entries: entries as HarEntry[],
    isOurs: isObject(creator) && creator.name === CREATOR.name,
    size: text.length,
    pieces: withText ? splitEntries(text) : undefined,
  }
}

/** Pairs an entry with its text, indented for its place in the file. */
export function toSaved(entry: HarEntry): SavedEntry {
  // After replaceAll(), V8 would store the text as one piece per line, at twice the size.
  return { entry, text: ['', ...JSON.stringify(entry, null, 2).split('\n')].join('\n      ') }
}

function tooLarge(path: string): Error {
  return new Error(
    `${path} is over the limit of ${MAX_FILE_SIZE / MEGABYTE} MB for a HAR file. Split it.`,
  )
}

/**
 * JSON starts with ASCII, so a zero in the first two bytes shows UTF-16
 * that has no byte-order mark.
 */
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
  // latin1 decodes much faster than UTF-8, and gives the same text for ASCII.
  if (nodeBuiltin('buffer').isAscii?.(bytes)) return bytes.toString('latin1')
  const text = bytes.toString('utf8', start === 'efbb' ? 3 : 0)
  if (nodeBuiltin('buffer').isUtf8?.(bytes) ?? true) return text
  throw new SyntaxError(
    `${path} is not UTF-8 at ${describePlace(text, text.indexOf('\uFFFD'))}. Save it as UTF-8.`,
  )
}

// Matches "<<<<<<< HEAD" at the start of a line.
const CONFLICT_MARKER = /^(<{7}|>{7}) /m

function parse(path: string, text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    const conflict = text.search(CONFLICT_MARKER)
    if (conflict >= 0) {
      throw new SyntaxError(
        `${path} has git's conflict markers, from ${describePlace(text, conflict)}. Resolve the conflict, or delete the file and record it again.`,
      )
    }
    // The parser's message is not used, because it may quote a secret, and on some Node releases it
    // has no position.
    const place = describePlace(text, placeOfError(text))
    throw new SyntaxError(`${path} is not valid JSON at ${place}. Fix or delete it.`)
  }
}

function describePlace(text: string, index: number): string {
  const lines = text.slice(0, index).split('\n')
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`
}
