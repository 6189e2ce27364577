// The values that a recording has seen to be secret, so that they can be replaced wherever else they stand.
import { Buffer, URLSearchParams } from '../../platform/host'
import { replaceOutsideStrings } from '../../platform/jsonTokens'
import { addToList } from '../../platform/lists'
import { isLongEnoughToTell, PLACEHOLDER, SHORTEST_SECRET } from './credentials'
import type { Placeholders } from './placeholders'

/** One way in which a value is written. */
interface Spelling {
  text: string
  value: string
}

// Matches a JSON number in which a secret has been replaced, such as 12REDACTED.5.
const REDACTED_NUMBER = /[\d.-]*REDACTED[\d.-]*/g

// For more new secrets than this, one pass over a text is quicker than a search for each.
const MAX_SEARCHED_IN_TURN = 20

/** A number for the four characters from this place on. Slicing at each place of a body would be several times slower. */
function prefixAt(text: string, at: number): number {
  return (
    ((text.charCodeAt(at) << 21) ^
      (text.charCodeAt(at + 1) << 14) ^
      (text.charCodeAt(at + 2) << 7) ^
      text.charCodeAt(at + 3)) &
    0xfffffff
  )
}

export class KnownSecrets {
  /** A count of changes, so that a caller can tell whether to search its text again. */
  version = 0
  /** The spellings are listed by prefix, as searching for each in turn would be quadratic. */
  private readonly byPrefix = new Map<number, Spelling[]>()
  private readonly values = new Set<string>()
  /** The values that have stood under a name in `keep`. They stay whole, with any secret inside them. */
  private readonly kept = new Set<string>()
  /** The values that have stood under a secret name and are too short to be told elsewhere. */
  private readonly short = new Set<string>()
  private readonly unswept: Spelling[] = []
  /** The entries of the option `redact`. One that turns out to be a name is no value. */
  private readonly listed = new Map<string, 'name' | 'value'>()

  add(value: string): void {
    if (this.values.has(value) || value.includes(PLACEHOLDER)) return
    if (!isLongEnoughToTell(value)) return void this.short.add(copyOf(value))
    this.unswept.push(...this.index(value, this.values))
  }

  keep(value: string): void {
    if (value.length >= SHORTEST_SECRET && !this.kept.has(value)) this.index(value, this.kept)
  }

  /** Whether this very value has been redacted, however short it is. */
  has(value: string): boolean {
    return this.values.has(value) || this.short.has(value)
  }

  isKept(value: string): boolean {
    return this.kept.has(value)
  }

  /** Gives a check for the secrets that were added since the last call, or `undefined` if there are none. */
  takeNewSecrets(): ((entryText: string) => boolean) | undefined {
    // A body stands in an entry's text as a JSON string.
    const texts = [
      ...new Set(this.unswept.splice(0).map(({ text }) => JSON.stringify(text).slice(1, -1))),
    ]
    if (!texts.length) return undefined
    const holdsOne = (entryText: string): boolean =>
      texts.length > MAX_SEARCHED_IN_TURN
        ? !this.findIn(entryText).next().done
        : texts.some((text) => entryText.includes(text))
    return (entryText) => holdsOne(entryText) || entryText.includes('ncoding": "base64"')
  }

  private index(given: string, list: Set<string>): Spelling[] {
    const value = copyOf(given)
    list.add(value)
    const spellings = [...spellingsOf(value)].map((text) => ({ text, value }))
    for (const spelling of spellings) {
      const prefix = prefixAt(spelling.text, 0)
      addToList(this.byPrefix, prefix, spelling)
      this.byPrefix.get(prefix)!.sort((a, b) => b.text.length - a.text.length)
    }
    this.version++
    return spellings
  }

  private *findIn(text: string): Generator<[at: number, found: Spelling]> {
    for (let at = 0; this.byPrefix.size && at <= text.length - SHORTEST_SECRET; at++) {
      const found = this.byPrefix
        .get(prefixAt(text, at))
        ?.find((each) => text.startsWith(each.text, at))
      if (!found) continue
      yield [at, found]
      at += found.text.length - 1
    }
  }

  addListed(text: string): void {
    // A short word is far likelier to be a name that has not come up.
    if (!text || this.listed.has(text) || /^[a-z_.-]{0,7}$/i.test(text)) return
    this.listed.set(text, 'value')
    this.version++
  }

  noteListedName(text: string): void {
    if (this.listed.get(text) !== 'value' || /\d\D|\d\d/.test(text)) return
    this.listed.set(text, 'name')
    this.version++
  }

  replaceIn(text: string, placeholders: Placeholders): string {
    const replaced = this.replaceAll(text, placeholders)
    if (replaced === text || !/^\s*[[{]/.test(text)) return replaced
    // A number that is replaced needs quotes in JSON.
    return replaceOutsideStrings(replaced, (stretch) => stretch.replace(REDACTED_NUMBER, '"$&"'))
  }

  private replaceAll(given: string, placeholders: Placeholders): string {
    let text = ''
    let copied = 0
    for (const [at, found] of this.findIn(given)) {
      if (this.kept.has(found.value)) continue
      text += given.slice(copied, at) + placeholders.of(found.value)
      copied = at + found.text.length
    }
    text += given.slice(copied)
    for (const [value, kind] of this.listed) {
      if (kind === 'name') continue
      for (const spelling of spellingsOf(value)) text = replaceListed(text, spelling)
    }
    return text
  }
}

/** A slice would keep the whole body that it was cut from in memory. */
function copyOf(text: string): string {
  return Buffer.from(text).toString()
}

/** A short value is replaced only where it stands as a whole word. */
function replaceListed(text: string, value: string): string {
  return text.replaceAll(value, (_value, at: number) => {
    const isInWord = /[a-z\d]/i.test(text.charAt(at - 1) + text.charAt(at + value.length))
    return isInWord && value.length < SHORTEST_SECRET ? value : PLACEHOLDER
  })
}

/** A value as it is spelled in text, in a URL, in a form and in JSON. */
function spellingsOf(value: string): Set<string> {
  const inForm = String(new URLSearchParams({ '': value })).slice(1)
  const inJson = JSON.stringify(value).slice(1, -1)
  const inUrl = encodeURIComponent(Buffer.from(value).toString())
  return new Set([
    value,
    inUrl,
    encodeURI(decodeURIComponent(inUrl)),
    inForm,
    inJson,
    inJson.replaceAll('/', '\\/'),
  ])
}

// A token from a `beforeAll` is used by every test, so the secrets are kept for each HAR file.
const byPath = new Map<string, KnownSecrets>()

export function knownSecretsOf(harPath: string): KnownSecrets {
  const known = byPath.get(harPath) ?? new KnownSecrets()
  byPath.set(harPath, known)
  return known
}
