// The values that have been redacted in one HAR file,
// so that they can be found wherever else they stand.
import { Buffer, URLSearchParams } from '../../platform/host'
import { addToList } from '../../platform/lists'
import { replaceOutsideStrings } from '../../text/jsonTokens'
import { PLACEHOLDER, type Owner } from '../har/har'
import { isSafeToSearchFor, mayBeValue, SHORTEST_SECRET } from './credentials'

/**
 * A secret is `suspected` if it only looks random, and `certain` by its name. Even then it may be an
 * ID that another test needs. It is `proven` by `redact`, a known shape or a header for credentials.
 */
export type Certainty = 'suspected' | 'certain' | 'proven'

/** One encoding of a value. */
interface Spelling {
  text: string
  value: string
}

/** Returns the placeholder for a value, or `undefined` to leave the value in place. */
type PlaceholderOf = (value: string) => string | undefined

// Matches a JSON number in which a secret has been replaced, such as 12REDACTED.5.
const REDACTED_NUMBER = /[\d.-]*REDACTED[\d.-]*/g
const STARTS_LIKE_JSON = /^\s*[[{]/
// Matches text with a digit before its end, such as "4242" or "a1b", which names seldom have.
const HAS_INNER_DIGIT = /\d[^]/

/**
 * Packs four characters into a number. Slicing at every place of a body is several times slower.
 */
function prefixAt(text: string, at: number): number {
  return (
    ((text.charCodeAt(at) << 21) ^
      (text.charCodeAt(at + 1) << 14) ^
      (text.charCodeAt(at + 2) << 7) ^
      text.charCodeAt(at + 3)) &
    0xfffffff
  )
}

/** Remembers redacted values, and replaces them in any other text. */
export class KnownSecrets {
  /** Every value that has been redacted, including those too short to search for safely. */
  private readonly redacted = new Set<string>()
  /** The certain values, each with its place in the order of discovery and with who found it. */
  private readonly certain = new Map<string, { order: number; finder?: Owner }>()
  private readonly proven = new Set<string>()
  /** The suspected values that came in a reply, each with its place in the order of discovery. */
  private readonly suspectedInReplies = new Map<string, number>()
  /**
   * The values seen under a name in `keep`. They are saved whole, including any secret inside them.
   */
  private readonly kept = new Set<string>()
  /** The entries of the option `redact`, unless they have turned out to be names. */
  private readonly listed = new Map<string, 'name' | 'value'>()
  /**
   * The spellings by prefix, longest first. Searching for each in turn would take quadratic time.
   */
  private readonly byPrefix = new Map<number, Spelling[]>()
  private indexedCount = 0

  get isEmpty(): boolean {
    return !this.byPrefix.size && !this.listed.size
  }

  get suspectsInReplies(): number {
    return this.suspectedInReplies.size
  }

  get certainCount(): number {
    return this.certain.size
  }

  /** A number that grows whenever there is more to search for. */
  get version(): number {
    return this.indexedCount + this.certain.size + this.proven.size + this.listed.size
  }

  /** The entries of `redact` that count as values. */
  get listedValues(): string[] {
    return [...this.listed].flatMap(([text, kind]) => (kind === 'value' ? text : []))
  }

  add(given: string, certainty: Certainty, isInReply: boolean, finder?: Owner): void {
    const isKnown = certainty === 'proven' ? this.proven.has(given) : this.certain.has(given)
    if (given.includes(PLACEHOLDER) || isKnown) return
    const value = copyOf(given)
    const isNew = !this.redacted.has(value)
    this.redacted.add(value)
    if (!isSafeToSearchFor(value)) return
    if (isNew) this.index(value)
    if (certainty === 'proven') this.proven.add(value)
    if (certainty !== 'suspected') {
      this.certain.set(value, this.certain.get(value) ?? { order: this.certainCount, finder })
    } else if (isInReply && !this.suspectedInReplies.has(value)) {
      this.suspectedInReplies.set(value, this.suspectsInReplies)
    }
  }

  keep(given: string): void {
    if (given.length < SHORTEST_SECRET || this.kept.has(given)) return
    const value = copyOf(given)
    this.kept.add(value)
    this.index(value)
  }

  addListed(text: string): void {
    if (!this.listed.has(text) && mayBeValue(text)) this.listed.set(text, 'value')
  }

  noteListedName(text: string): void {
    if (this.listed.has(text) && !HAS_INNER_DIGIT.test(text)) this.listed.set(text, 'name')
  }

  has(value: string): boolean {
    return this.redacted.has(value)
  }

  isProven(value: string): boolean {
    return this.proven.has(value)
  }

  /** Whether the value is among the first `count` certain secrets. */
  wasCertain(value: string, count: number): boolean {
    return (this.certain.get(value)?.order ?? Infinity) < count
  }

  /** The test or hook that first showed the value to be a certain secret. */
  finderOf(value: string): Owner | undefined {
    return this.certain.get(value)?.finder
  }

  isKept(value: string): boolean {
    return this.kept.has(value)
  }

  /** Whether the value is among the first `count` suspects that came in replies. */
  wasSuspectedInReply(value: string, count: number): boolean {
    return (this.suspectedInReplies.get(value) ?? Infinity) < count
  }

  hasSecretIn(text: string): boolean {
    for (const [, { value }] of this.findIn(text)) if (!this.isKept(value)) return true
    const listed = this.listedValues.flatMap((value) => [...spellingsOf(value)])
    return listed.some((spelling) => text.includes(spelling))
  }

  replaceIn(given: string, placeholderOf: PlaceholderOf): string {
    let text = this.replaceIndexed(given, placeholderOf)
    for (const value of this.listedValues) {
      for (const spelling of spellingsOf(value)) text = replaceListed(text, spelling)
    }
    if (text === given || !STARTS_LIKE_JSON.test(given)) return text
    // A number that has been replaced needs quotes in JSON.
    return replaceOutsideStrings(text, (stretch) => stretch.replace(REDACTED_NUMBER, '"$&"'))
  }

  private replaceIndexed(text: string, placeholderOf: PlaceholderOf): string {
    let result = ''
    let copied = 0
    for (const [at, found] of this.findIn(text)) {
      if (at < copied) continue
      const replacement = this.isKept(found.value) ? found.text : placeholderOf(found.value)
      if (replacement === undefined) continue
      result += text.slice(copied, at) + replacement
      copied = at + found.text.length
    }
    return result + text.slice(copied)
  }

  private index(value: string): void {
    this.indexedCount++
    for (const text of spellingsOf(value)) {
      const prefix = prefixAt(text, 0)
      addToList(this.byPrefix, prefix, { text, value })
      this.byPrefix.get(prefix)!.sort((a, b) => b.text.length - a.text.length)
    }
  }

  /** Yields every occurrence of a value, even those that overlap. */
  private *findIn(text: string): Generator<[at: number, found: Spelling]> {
    for (let at = 0; this.byPrefix.size && at <= text.length - SHORTEST_SECRET; at++) {
      const candidates = this.byPrefix.get(prefixAt(text, at))
      if (!candidates) continue
      for (const each of candidates) if (text.startsWith(each.text, at)) yield [at, each]
    }
  }
}

/** A slice would keep the whole body that it was cut from in memory. */
function copyOf(text: string): string {
  return Buffer.from(text).toString()
}

/** A short value is replaced only where it appears as a whole word. */
function replaceListed(text: string, value: string): string {
  return text.replaceAll(value, (_value, at: number) => {
    const isInWord = /[a-z\d]/i.test(text.charAt(at - 1) + text.charAt(at + value.length))
    return isInWord && value.length < SHORTEST_SECRET ? value : PLACEHOLDER
  })
}

/**
 * Lists how a value is spelled in text, in a URL, in a form, in JSON,
 * and in JSON inside a HAR file.
 */
function spellingsOf(value: string): Set<string> {
  const escape = (text: string): string => JSON.stringify(text).slice(1, -1)
  const inForm = String(new URLSearchParams({ '': value })).slice(1)
  const inUrl = encodeURIComponent(copyOf(value))
  const inJson = [escape(value), escape(value).replaceAll('/', '\\/')]
  const inPath = encodeURI(decodeURIComponent(inUrl))
  return new Set([value, inUrl, inPath, inForm, ...inJson, ...inJson.map(escape)])
}
