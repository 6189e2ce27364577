// Chooses the entry that answers a call, and keeps one test's or hook's position in its entries.
// docs/har.md has the rules, under "Which entry answers".
import type { HarEntry, Owner } from '../har/har'
import { belongsTo, entriesOwnedBy, ownerOf } from '../har/owner'
import { asksIfChanged, whyUnusable } from '../har/toReply'
import type { Settings } from '../settings'
import { Archive } from './archive'
import { keyOf, type Comparable } from './request'
import {
  countSharedValues,
  countUnsharedSecrets,
  headersConflict,
  headerScore,
  sharedPlaceholders,
} from './similarity'

/** A HAR file as one `replay()` has read it. */
export interface LoadedFile {
  exists: boolean
  /** True if this package created the file. */
  isOurs: boolean
  all: Archive
  /** The entries that name no test or hook. */
  unowned: Archive
  /** Entries that belong to no test or hook are served in one order, across all of them. */
  served: Set<HarEntry>
}

/** The entry that is next for a call. */
export interface Match {
  entry: HarEntry
  isOwn: boolean
  /** True if every matching entry has been served, so the last one is being repeated. */
  isRepeat: boolean
  /** All the entries that could answer. */
  alternatives: HarEntry[]
  /** Moves the position past this entry. */
  markServed(): void
}

/** An owner's entries as they were before it recorded any, and those that have been served. */
export interface Position {
  entries: HarEntry[]
  served: Set<HarEntry>
}

/** Serves a file's entries to one session, and remembers which it has served. */
export class Playback {
  private readonly own: Archive
  /** Without this, a test that polls one URL would rank the same entries for every call. */
  private readonly candidatesByRequest = new Map<string, HarEntry[]>()
  /** The test whose entries this one uses, where it has none of its own. */
  private borrowedFrom?: Owner

  constructor(
    private readonly settings: Settings,
    private readonly file: LoadedFile,
    private readonly owner: Owner,
    private readonly testNames: ReadonlySet<string>,
    readonly position: Position,
  ) {
    this.own = new Archive(position.entries, settings)
  }

  get isEmpty(): boolean {
    return !this.own.entries.length && !this.file.all.entries.length
  }

  find(request: Comparable): Match | undefined {
    const { method, origin, path, files, headers, secrets, placeholders } = request
    const details = [method, origin, path, files, headers, [...secrets], placeholders]
    const id = JSON.stringify(details) + keyOf(request)
    const alternatives = this.candidatesByRequest.get(id) ?? this.candidatesFor(request)
    this.candidatesByRequest.set(id, alternatives)
    const last = alternatives.at(-1)
    if (!last) return undefined

    // Format 2 gives the calls of all hooks to the test file.
    const isHookOfFormat2 = !!this.owner.hook && belongsTo(last, { file: this.owner.file })
    const served = ownerOf(last) && !isHookOfFormat2 ? this.position.served : this.file.served
    const entry = alternatives.find((each) => !served.has(each)) ?? last
    return {
      entry,
      isOwn: isHookOfFormat2 || belongsTo(entry, this.owner),
      isRepeat: served.has(entry),
      alternatives,
      markServed: () => served.add(entry),
    }
  }

  private get isRecording(): boolean {
    return this.settings.record !== 'none'
  }

  /** The owner's entries go first, then those that name no test, and then other tests'. */
  private candidatesFor(request: Comparable): HarEntry[] {
    const { file, owner, settings } = this
    const own = this.bestOwn(this.own, request)
    if (own.length) return own
    if (owner.hook) {
      const ofTestFile = entriesOwnedBy({ file: owner.file }, file.all.entries)
      const ofFormat2 = this.bestOwn(new Archive(ofTestFile, settings), request)
      if (ofFormat2.length) return ofFormat2
    }

    const found = this.usable(this.isRecording ? file.unowned : file.all, request)
    const unowned = found.filter((entry) => !ownerOf(entry))
    // Files of format 1 were recorded to be served in order, whatever the headers.
    if (unowned.length) return file.isOurs ? unowned : this.mostSimilar(unowned, request)
    return this.borrow(this.mostSimilar(found, request))
  }

  private usable(archive: Archive, request: Comparable): HarEntry[] {
    const exact = archive.find(request)
    const found = exact.length ? exact : archive.findThroughPlaceholders(request)
    return found.filter((entry) => !whyUnusable(entry, asksIfChanged(request), this.settings.path))
  }

  private bestOwn(archive: Archive, request: Comparable): HarEntry[] {
    // While recording, a call with another value for a header is a new call.
    const fitting = this.usable(archive, request).filter(
      (entry) => !this.isRecording || !headersConflict(request, this.saved(entry)),
    )
    const sameSecrets = highest(fitting, (entry) => sharedPlaceholders(request, this.saved(entry)))
    return highest(sameSecrets, (entry) => headerScore(request, this.saved(entry)))
  }

  private mostSimilar(entries: HarEntry[], request: Comparable): HarEntry[] {
    const alike = highest(entries, (entry) => -countUnsharedSecrets(request, this.saved(entry)))
    return highest(alike, (entry) => countSharedValues(request, this.saved(entry)))
  }

  /** Picks the entries of one other test, and stays with that test for later calls if it can. */
  private borrow(candidates: HarEntry[]): HarEntry[] {
    const { borrowedFrom } = this
    const [best] = highest(candidates, (entry) =>
      borrowedFrom && belongsTo(entry, borrowedFrom) ? Infinity : this.likeness(ownerOf(entry)!),
    )
    if (!best) return []
    const lender = ownerOf(best)!
    this.borrowedFrom = lender
    return candidates.filter((entry) => belongsTo(entry, lender))
  }

  /** Scores how likely it is that `saved` is this test or hook before it was renamed or moved. */
  private likeness(saved: Owner): number {
    const { owner } = this
    const oldName = String(saved.name ?? saved.block ?? '')
    const name = owner.name ?? owner.block ?? ''
    const isAnother = saved.hook
      ? saved.hook !== owner.hook
      : !oldName || this.testNames.has(oldName)
    if (saved.file === owner.file && isAnother) return 0
    let sameStart = 0
    let sameEnd = 0
    while (sameStart < oldName.length && oldName[sameStart] === name[sameStart]) sameStart++
    while (sameEnd < oldName.length && oldName.at(-1 - sameEnd) === name.at(-1 - sameEnd)) sameEnd++
    return 1 + sameStart + sameEnd
  }

  private saved(entry: HarEntry): Comparable {
    return this.own.comparablesOf(entry)[0]!
  }
}

/** Returns the items that share the highest score. */
function highest<Item>(items: Item[], score: (item: Item) => number): Item[] {
  if (items.length < 2) return items
  const scores = items.map(score)
  const best = scores.reduce((a, b) => Math.max(a, b))
  return items.filter((_item, index) => scores[index] === best)
}
