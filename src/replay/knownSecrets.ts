// The values that a recording has seen to be secret, so that they can be replaced wherever else they stand.
import { addToList } from '../platform/lists'
import { Buffer, URLSearchParams } from '../platform/host'
import { isLongEnoughToTell, PLACEHOLDER, SHORTEST_SECRET } from './credentials'

/** A number for the four characters from this place on. */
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
  /** It grows with each change, so that a caller can tell whether to look again. */
  version = 0
  /** They are listed by prefix, as searching for each in turn would be quadratic. */
  private readonly byPrefix = new Map<number, string[]>()
  private readonly values = new Set<string>()
  /** The entries of the option `redact`. One that turns out to be a name is no value. */
  private readonly listed = new Map<string, 'name' | 'value'>()

  add(value: string): void {
    if (this.values.has(value) || value.includes(PLACEHOLDER) || !isLongEnoughToTell(value)) return
    // A copy is kept, as a slice would keep its whole body in memory.
    const copy = Buffer.from(value).toString()
    this.values.add(copy)
    for (const spelling of spellingsOf(copy)) {
      addToList(this.byPrefix, prefixAt(spelling, 0), spelling)
      this.byPrefix.get(prefixAt(spelling, 0))!.sort((a, b) => b.length - a.length)
    }
    this.version++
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

  replaceIn(text: string): string {
    const replaced = this.replaceAll(text)
    if (replaced === text || !/^\s*[[{]/.test(text)) return replaced
    // A number that is replaced needs quotes in JSON.
    return replaced.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|[\d.-]*REDACTED[\d.]*/g, (token) =>
      token.startsWith('"') ? token : `"${token}"`,
    )
  }

  private replaceAll(given: string): string {
    let text = ''
    let copied = 0
    for (let at = 0; this.byPrefix.size && at <= given.length - SHORTEST_SECRET; at++) {
      const found = this.byPrefix
        .get(prefixAt(given, at))
        ?.find((secret) => given.startsWith(secret, at))
      if (!found) continue
      text += given.slice(copied, at) + PLACEHOLDER
      copied = at + found.length
      at = copied - 1
    }
    text += given.slice(copied)
    for (const [value, kind] of this.listed) {
      if (kind === 'name') continue
      for (const spelling of spellingsOf(value)) text = replaceListed(text, spelling)
    }
    return text
  }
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

// A token from a `beforeAll` is used by every test, so they are kept for each HAR file.
const byPath = new Map<string, KnownSecrets>()

export function knownSecretsOf(harPath: string): KnownSecrets {
  const known = byPath.get(harPath) ?? new KnownSecrets()
  byPath.set(harPath, known)
  return known
}
