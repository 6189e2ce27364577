// The entries of one file, arranged so that a call finds its own without trying the rest.
import { addToList } from '../platform/lists'
import { disk, type URL } from '../platform/node'
import { isAbsolute, originOf, parseUrl } from '../platform/url'
import type { HarEntry } from './har'
import type { Settings } from './options'
import { readHar } from './read'
import { addressOf, hasFilesOf, keyOf, type Comparable } from './request'
import { comparablesOf } from './savedRequest'

export interface Listed {
  entry: HarEntry
  /** Its place in the file, from 0. */
  index: number
  url: URL
  /** None where its URL is relative. */
  origin?: string
}

/** A call, as far as it counts. */
export interface ReplayQuery extends Comparable {
  address: string
  origin?: string
  /** The same for calls that count as one request. */
  id: string
}

export function listEntries(entries: HarEntry[]): Map<string, Listed[]> {
  const byAddress = new Map<string, Listed[]>()
  entries.forEach((entry, index) => {
    const { url: text, method } = entry?.request ?? {}
    const url = typeof text === 'string' && parseUrl(text, 'http://localhost/')
    if (!url || typeof method !== 'string') return
    const listed = { entry, index, url, origin: isAbsolute(text) ? originOf(url) : undefined }
    addToList(byAddress, addressOf(method, url), listed)
  })
  return byAddress
}

export class Archive {
  private readonly byKey = new Map<string, Map<string, [Listed, Comparable][]>>()

  constructor(
    readonly byAddress: Map<string, Listed[]>,
    private readonly settings: Settings,
  ) {}

  /** In the order of the file. */
  find(query: ReplayQuery): Listed[] {
    const keyed = this.byKey.get(query.address) ?? this.arrange(query.address)
    const fits = ([{ origin }, comparable]: [Listed, Comparable]): boolean =>
      (origin ?? query.origin) === (query.origin ?? origin) && hasFilesOf(query, comparable)
    return [...new Set((keyed.get(keyOf(query)) ?? []).filter(fits).map(([listed]) => listed))]
  }

  /** None for an entry that is too odd to read. */
  comparables({ url, entry }: Listed): Comparable[] {
    try {
      return comparablesOf(url, entry.request, this.settings)
    } catch {
      return []
    }
  }

  private arrange(address: string): Map<string, [Listed, Comparable][]> {
    const keyed = new Map<string, [Listed, Comparable][]>()
    for (const listed of this.byAddress.get(address) ?? []) {
      for (const comparable of this.comparables(listed)) {
        addToList(keyed, keyOf(comparable), [listed, comparable])
      }
    }
    this.byKey.set(address, keyed)
    return keyed
  }
}

// A `beforeEach` asks for the same file in every test.
const loaded = new Map<string, { version: string; byAddress: Map<string, Listed[]> }>()

/** `undefined` if there is no such file. */
export function loadArchive(settings: Settings): Archive | undefined {
  const { path } = settings
  const stats = disk.existsSync(path) && disk.statSync(path, { bigint: true })
  if (!stats) return undefined
  const version = `${stats.ino} ${stats.size} ${stats.ctimeNs}`
  let file = loaded.get(path)
  if (file?.version !== version) {
    file = { version, byAddress: listEntries(readHar(path)?.entries ?? []) }
    // A small file is quick to read again, and may be rewritten within one tick of the disk's clock.
    if (stats.size > 100_000) loaded.set(path, file)
  }
  return new Archive(file.byAddress, settings)
}
