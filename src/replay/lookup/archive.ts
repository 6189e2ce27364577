import { addToList } from '../../platform/lists'
import { originOf, plainPath, withoutLoopbackPort } from '../../platform/url'
import { PLACEHOLDER, type HarEntry } from '../har/har'
import { ownerOf } from '../har/owner'
import { SHORTEST_SECRET } from '../redact/credentials'
import type { Settings } from '../settings'
import { normalized } from './normalize'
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
import { fitsAcrossSlashes, fitsAround, equalsExceptSecrets, TemplateIndex } from './templates'

type Index = Map<string, HarEntry[]>

// The index is cached, because each test of a file would build the same one.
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

/** A list of entries, indexed so that a call finds its matches without trying the others. */
export class Archive {
  private readonly comparables = new Map<HarEntry, Comparable[]>()
  private readonly byKey = new Map<string, Index>()
  private index?: Index
  private named?: HarEntry[]
  private redacted?: TemplateIndex<HarEntry>
  private origins?: Set<string | undefined>

  constructor(
    readonly entries: HarEntry[],
    private readonly settings: Settings,
  ) {}

  /** Returns the entries that match, in the order of the file. */
  find(call: Comparable): HarEntry[] {
    const key = keyOf(call)
    const fits = (saved: Comparable): boolean =>
      this.fitsOrigin(saved.origin, call.origin) && hasFilesOf(call, saved)
    return (this.keyedAt(call).get(key) ?? []).filter((entry) =>
      this.comparablesOf(entry).some(fits),
    )
  }

  /**
   * Returns our own entries that match except for a placeholder. In the entry, a placeholder stands
   * for a secret that the call sends. In the call, it stands for a replayed value that was too
   * short to be recognised.
   */
  findThroughPlaceholders(call: Comparable): HarEntry[] {
    this.named ??= this.entries.filter((entry) => ownerOf(entry) && urlOf(entry))
    this.redacted ??= this.indexRedacted(this.named)
    const text = textOf(call)
    const found = this.fitting(this.redacted.candidates(text), call)
    return found.length || !text.includes(PLACEHOLDER) ? found : this.fitting(this.named, call)
  }

  private indexRedacted(entries: HarEntry[]): TemplateIndex<HarEntry> {
    const index = new TemplateIndex<HarEntry>()
    for (const entry of entries) {
      const { url, postData } = entry.request
      // A host name is saved in lower case, and a compressed body hides its placeholders.
      const hasPlaceholder = JSON.stringify([url, postData]).toUpperCase().includes(PLACEHOLDER)
      if (!hasPlaceholder && !postData?._encoding) continue
      for (const saved of this.comparablesOf(entry)) index.add(textOf(saved), entry)
    }
    return index
  }

  private fitting(candidates: HarEntry[], call: Comparable): HarEntry[] {
    const listed = [...this.settings.listed.values()]
    const shortest = Math.min(SHORTEST_SECRET, ...listed.map(({ length }) => length))
    const fitsExceptPath = (saved: Comparable, entry: HarEntry): boolean =>
      saved.method === call.method &&
      (this.fitsOrigin(saved.origin, call.origin) ||
        fitsAround(
          saved.origin?.replaceAll('redacted', PLACEHOLDER) ?? '',
          call.origin ?? '',
          1,
        )) &&
      equalsExceptSecrets(partsOf(saved), partsOf(call), shortest) &&
      (hasFilesOf(call, saved) || hasRedactedFile(entry))
    const withPath = (fits: (path: string) => boolean): HarEntry[] =>
      candidates.filter((entry) =>
        this.comparablesOf(entry).some((saved) => fits(saved.path) && fitsExceptPath(saved, entry)),
      )
    const bySegment = withPath((path) =>
      equalsExceptSecrets(path.split('/'), call.path.split('/'), shortest),
    )
    return bySegment.length
      ? bySegment
      : withPath((path) => fitsAcrossSlashes(path, call.path, listed))
  }

  /** Returns the entries with the method and path of the call. */
  at({ method, path }: Comparable): HarEntry[] {
    this.index ??= this.settings.normalize
      ? this.indexNormalized()
      : (indexes.get(this.entries) ?? indexByAddress(this.entries))
    return this.index.get(addressOf(method, path)) ?? []
  }

  /**
   * Returns each possible interpretation of the entry's request, or none if the entry is malformed.
   */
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

  /** Applies the user's `normalize`, which may throw on an entry that it was not written for. */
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
  fitsOrigin(saved: string | undefined, sent: string | undefined): boolean {
    if (!saved || !sent || saved === sent) return true
    if (withoutLoopbackPort(saved) !== withoutLoopbackPort(sent)) return false
    this.origins ??= new Set(this.entries.map(urlOf).map((url) => url && originOf(url)))
    return !this.origins.has(sent)
  }

  private keyedAt(call: Comparable): Index {
    const address = addressOf(call.method, call.path)
    let keyed = this.byKey.get(address)
    if (keyed) return keyed
    keyed = new Map() as Index
    this.byKey.set(address, keyed)
    for (const entry of this.at(call)) {
      for (const key of new Set(this.comparablesOf(entry).map(keyOf))) addToList(keyed, key, entry)
    }
    return keyed
  }
}

function textOf(request: Comparable): string {
  return `${request.method} ${request.path} ${keyOf(request)}`
}

function partsOf({ query, json, form, text }: Comparable): unknown[] {
  return [query, json, form, text]
}

function hasRedactedFile({ request }: HarEntry): boolean {
  return !!request.postData?.params?.some(
    ({ fileName, value }) => fileName !== undefined && value?.includes(PLACEHOLDER),
  )
}
