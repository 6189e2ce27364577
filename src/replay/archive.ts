// Some entries, arranged so that a call finds those that match it without trying the rest.
import { addToList } from '../platform/lists'
import { isObject } from '../platform/objects'
import { originOf, plainPath, withoutLoopbackPort } from '../platform/url'
import { isSecretName, isSuspectName, PLACEHOLDER, SHORTEST_SECRET } from './credentials'
import type { HarEntry } from './har'
import { normalized } from './normalize'
import type { Settings } from './options'
import { ownerOf } from './owner'
import {
  addressOf,
  hasFilesOf,
  keyOf,
  plainEntry,
  toComparable,
  urlOf,
  type Comparable,
  type PlainRequest,
} from './request'

type Index = Map<string, HarEntry[]>

// Each test of a file arranges the same list.
const indexes = new WeakMap<HarEntry[], Index>()

function indexByAddress(entries: HarEntry[]): Index {
  const index: Index = new Map()
  for (const entry of entries) {
    const url = urlOf(entry)
    if (url) addToList(index, addressOf(entry.request.method, plainPath(url)), entry)
  }
  indexes.set(entries, index)
  return index
}

export class Archive {
  private readonly comparables = new Map<HarEntry, Comparable[]>()
  private readonly byKey = new Map<string, Index>()
  private index?: Index
  private named?: HarEntry[]
  private redacted?: HarEntry[]
  private origins?: Set<string | undefined>

  constructor(
    readonly entries: HarEntry[],
    private readonly settings: Settings,
  ) {}

  /** Gives the entries that match, in the order of the file. */
  find(call: Comparable): HarEntry[] {
    const key = keyOf(call)
    const fits = (saved: Comparable): boolean =>
      this.fitsOrigin(saved.origin, call.origin) && hasFilesOf(call, saved)
    return (this.keyedAt(call).get(key) ?? []).filter((entry) =>
      this.comparablesOf(entry).some(fits),
    )
  }

  /**
   * Gives our own entries that match but for a placeholder. In the entry it stands for a secret
   * that the call sends. In the call it stands for a replayed value that was too short to be known.
   */
  findThroughPlaceholders(call: Comparable): HarEntry[] {
    const sent = partsOf(call)
    const shortest = Math.min(
      SHORTEST_SECRET,
      ...[...this.settings.listed.values()].map(({ length }) => length),
    )
    this.named ??= this.entries.filter((entry) => ownerOf(entry) && urlOf(entry))
    this.redacted ??= this.named.filter(({ request }) =>
      JSON.stringify([request.url, request.postData]).toUpperCase().includes(PLACEHOLDER),
    )
    const fits = (saved: Comparable): boolean =>
      saved.method === call.method &&
      (this.fitsOrigin(saved.origin, call.origin) ||
        fitsAround(
          saved.origin?.replaceAll('redacted', PLACEHOLDER) ?? '',
          call.origin ?? '',
          1,
        )) &&
      isSameButForSecrets(partsOf(saved), sent, shortest)
    const candidates = JSON.stringify(sent).includes(PLACEHOLDER) ? this.named : this.redacted
    return candidates.filter((entry) =>
      this.comparablesOf(entry).some(
        (saved) => fits(saved) && (hasFilesOf(call, saved) || hasRedactedFile(entry)),
      ),
    )
  }

  /** Gives the entries with the method and path of the call. */
  at({ method, path }: Comparable): HarEntry[] {
    this.index ??= this.settings.normalize
      ? this.indexNormalized()
      : (indexes.get(this.entries) ?? indexByAddress(this.entries))
    return this.index.get(addressOf(method, path)) ?? []
  }

  /** An entry that is too odd to read has none. */
  comparablesOf(entry: HarEntry): Comparable[] {
    let comparables = this.comparables.get(entry)
    try {
      comparables ??= plainEntry(entry, this.settings.path).map((plain) =>
        toComparable(this.normalized(plain), this.settings),
      )
    } catch {
      comparables = []
    }
    this.comparables.set(entry, comparables)
    return comparables
  }

  /** A function that was written for the test's own requests may throw on another entry. */
  private normalized(request: PlainRequest): PlainRequest {
    try {
      return normalized(request, this.settings.normalize)
    } catch {
      return request
    }
  }

  private indexNormalized(): Index {
    const index: Index = new Map()
    for (const entry of this.entries) {
      const [saved] = urlOf(entry) ? this.comparablesOf(entry) : []
      if (saved) addToList(index, addressOf(saved.method, saved.path), entry)
    }
    return index
  }

  /** A server on this machine often gets another port in each run. */
  private fitsOrigin(saved: string | undefined, sent: string | undefined): boolean {
    if (!saved || !sent || saved === sent) return true
    if (withoutLoopbackPort(saved) !== withoutLoopbackPort(sent)) return false
    this.origins ??= new Set(this.entries.map(urlOf).map((url) => url && originOf(url)))
    return !this.origins.has(sent)
  }

  private keyedAt(call: Comparable): Index {
    const address = addressOf(call.method, call.path)
    let keyed = this.byKey.get(address)
    if (keyed) return keyed
    this.byKey.set(address, (keyed = new Map() as Index))
    for (const entry of this.at(call)) {
      for (const key of new Set(this.comparablesOf(entry).map(keyOf))) addToList(keyed, key, entry)
    }
    return keyed
  }
}

function partsOf({ path, query, json, form, text }: Comparable): unknown[] {
  return [path.split('/'), query, json, form, text]
}

function hasRedactedFile({ request }: HarEntry): boolean {
  return !!request.postData?.params?.some(
    ({ fileName, value }) => fileName !== undefined && value?.includes(PLACEHOLDER),
  )
}

function isSameButForSecrets(saved: unknown, sent: unknown, shortest: number, name = ''): boolean {
  if (isObject(saved) && isObject(sent)) {
    const names = Object.keys(saved)
    return (
      names.length === Object.keys(sent).length &&
      names.every(
        (key) =>
          Object.hasOwn(sent, key) && isSameButForSecrets(saved[key], sent[key], shortest, key),
      )
    )
  }
  if (saved === sent) return true
  if (typeof saved !== 'string' || (typeof sent !== 'string' && typeof sent !== 'number')) {
    return false
  }
  // Under such a name any value may stand in, as a dummy key does in CI.
  const least = isSecretName(name) || isSuspectName(name) || /[<=]/.test(saved) ? 0 : shortest
  return fitsAround(saved, String(sent), least) || fitsAround(String(sent), saved, 1)
}

/** Whether the text is the template with at least so many characters in the place of each placeholder. */
function fitsAround(template: string, text: string, least: number): boolean {
  const [first = '', ...rest] = template.split(PLACEHOLDER)
  const last = rest.pop()
  if (last === undefined || !text.startsWith(first) || !text.endsWith(last)) return false
  let end = first.length
  for (const part of rest) {
    const at = text.indexOf(part, end + least)
    if (at < 0) return false
    end = at + part.length
  }
  return end + least <= text.length - last.length
}
