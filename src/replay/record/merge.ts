// Decides which entries of a file a recording replaces, and where its own go. It is a function of
// plain data: it keeps no state, and changes none of its arguments.
import { addToList } from '../../platform/lists'
import { hasNoResponse, isDenied, type HarEntry, type Owner, type SavedEntry } from '../har/har'
import { belongsTo, ownerOf } from '../har/owner'
import { asksIfChanged, whyUnusable } from '../har/toReply'
import { Archive } from '../lookup/archive'
import type { Comparable } from '../lookup/request'
import type { Settings } from '../settings'
import { entryFingerprint, requestFingerprint } from './fingerprint'

/** A test's recording goes from `running` to one of the other states. A hook's stays `running`. */
export type Outcome = 'running' | 'passed' | 'failed' | 'skipped'

/** The old entries that one call was sent to replace. */
export type Target = { request: Comparable } & (
  | /** Under `all`: the matching entries that name no test or hook. */ { kind: 'unnamed' }
  | /** The matching entries with a 401 or 403 that have no owner. */ { kind: 'denied' }
  | /** One of the owner's entries, whose place the call takes. */ { kind: 'own'; entry: HarEntry }
)

export interface NewEntry extends SavedEntry {
  target?: Target
}

/** What the earlier writes of a recording have done to the file. */
export interface Written {
  texts: ReadonlySet<string>
  /** The owner's old entries that are no longer in the file. */
  replaced: SavedEntry[]
  hasReplacedResponses: boolean
}

export const NOTHING_WRITTEN: Written = {
  texts: new Set(),
  replaced: [],
  hasReplacedResponses: false,
}

export interface Update {
  settings: Settings
  owner: Owner
  outcome: Outcome
  /** Everything that the owner has recorded so far, in the order of its calls. */
  recorded: NewEntry[]
  /** True if there were calls, and none has had a response. */
  hasOnlyFailures: boolean
  written: Written
  /** The texts that the test's failed attempts have written. */
  failedTexts: ReadonlySet<string>
  /** For each entry that a sweep has changed, the text that was written. */
  originalTexts: ReadonlyMap<string, string>
}

export interface Merged {
  saved: SavedEntry[]
  written: Written
  /** For each recorded entry, its target in the next write. */
  targets: (Target | undefined)[]
}

/** Under `record: 'all'`, a test's or hook's new entries replace all its old ones. */
export function replacesOwnEntries({ record }: Settings, { name, hook }: Owner): boolean {
  return record === 'all' && (name ?? hook) !== undefined
}

/** If every call failed, the server may just be down, and then good entries must not be lost. */
function mayReplaceResponses({ hasOnlyFailures, outcome }: Update): boolean {
  return !hasOnlyFailures || outcome === 'passed'
}

export function mergeEntries(original: SavedEntry[], update: Update): Merged {
  const { owner, settings, outcome } = update
  const mayReplace = mayReplaceResponses(update)
  const isOwn = ({ entry }: SavedEntry): boolean => belongsTo(entry, owner)

  // 1. An entry that was fetched again, such as a saved 401, is replaced where it stands.
  const { saved, targets } = swapInPlace(original, update)
  const recorded = update.recorded.filter((_each, index) => targets[index]?.kind !== 'own')

  // 2. The previous write of this recording goes, and so do the outdated entries.
  const previous = new Set(
    saved.filter(
      (each) => isOwn(each) && isAmong(update.written.texts, each.text, update.originalTexts),
    ),
  )
  const outdated = findOutdated(saved, recorded, update).filter((each) => !previous.has(each))
  const removed = new Set([...previous, ...outdated])
  const staying = saved.filter((each) => !removed.has(each))
  const replaced = [...update.written.replaced, ...outdated.filter(isOwn)]

  // 3. The new entries go together where the first removed one was, or else after the owner's others.
  const afterOwn = staying.findLastIndex(isOwn) + 1
  const firstRemoved = saved.findIndex((each) => removed.has(each))
  let place = afterOwn || staying.length
  if (firstRemoved >= 0) {
    const replacesAll = settings.record === 'all' && mayReplace
    place = replacesAll ? firstRemoved : Math.max(firstRemoved, afterOwn)
  }
  // The failed calls of a failed test are worth saving only if it has no other entries.
  const isNeedless = outcome === 'failed' && !mayReplace && afterOwn > 0
  const added = isNeedless ? [] : entriesToAdd(recorded, replaced, update)

  return {
    saved: staying.slice(0, place).concat(added, staying.slice(place)),
    written: {
      texts: new Set(added.map(({ text }) => text)),
      replaced,
      hasReplacedResponses: update.written.hasReplacedResponses || mayReplace,
    },
    // Each call replaces others' entries only once. After that, the matching entry would be its own.
    targets: targets.map((target) => (mayReplace && target?.kind !== 'own' ? undefined : target)),
  }
}

/** Whether an entry's text is one of those that were written, even if a sweep has changed it. */
export function isAmong(
  texts: ReadonlySet<string>,
  text: string,
  originalTexts: Update['originalTexts'],
): boolean {
  return texts.has(text) || texts.has(originalTexts.get(text) ?? text)
}

function swapInPlace(original: SavedEntry[], update: Update): Pick<Merged, 'saved' | 'targets'> {
  const saved = [...original]
  const targets = update.recorded.map(({ entry, text, target }) => {
    if (target?.kind !== 'own') return target
    const { entry: old, request } = target
    if (!hasNoResponse(old) && !mayReplaceResponses(update)) return target
    const oldText = JSON.stringify(old)
    const index = saved.findIndex(
      (each) => belongsTo(each.entry, ownerOf(old)!) && JSON.stringify(each.entry) === oldText,
    )
    if (index < 0) return undefined
    const [before, after] = [old, entry].map((each) =>
      entryFingerprint(each, request, update.settings),
    )
    if (before === after) return target
    saved[index] = { entry, text }
    return { ...target, entry }
  })
  return { saved, targets }
}

function findOutdated(saved: SavedEntry[], recorded: NewEntry[], update: Update): SavedEntry[] {
  const { owner, settings, written, failedTexts } = update
  const mayReplace = mayReplaceResponses(update)
  const targeted = new Set(mayReplace ? findTargeted(saved, recorded, update) : [])
  const dropsOwn = replacesOwnEntries(settings, owner) && !written.hasReplacedResponses
  return saved.filter((each) => {
    if (targeted.has(each.entry)) return true
    if (!belongsTo(each.entry, owner)) return false
    return (
      isAmong(failedTexts, each.text, update.originalTexts) ||
      (dropsOwn && (mayReplace || hasNoResponse(each.entry)))
    )
  })
}

/** Finds the entries that name no test or hook, and that the recorded calls replace. */
function findTargeted(
  saved: SavedEntry[],
  recorded: NewEntry[],
  { owner, settings }: Update,
): HarEntry[] {
  const targets = recorded.flatMap(({ target }) => (target && target.kind !== 'own' ? target : []))
  if (!targets.length) return []
  const entries = saved.map(({ entry }) => entry)
  const archive = new Archive(
    entries.filter((entry) => !entry?._test?.name && !entry?._test?.hook),
    settings,
  )
  return targets.flatMap(({ kind, request }) => {
    const matches = [
      ...archive.find(request),
      ...(owner.name ? [] : archive.findThroughPlaceholders(request)),
    ]
    return matches.filter((entry) => {
      if (kind === 'denied') return !ownerOf(entry) && !!entry.response && isDenied(entry)
      // If no test is known, the file's entries for other requests may belong to other callers.
      const isReplaceable =
        !ownerOf(entry) || (!owner.name && belongsTo(entry, { file: owner.file }))
      return isReplaceable && !whyUnusable(entry, asksIfChanged(request), settings.path)
    })
  })
}

function entriesToAdd(recorded: SavedEntry[], old: SavedEntry[], update: Update): SavedEntry[] {
  if (!old.length) return recorded
  const archive = new Archive([], update.settings)
  const requestOf = ({ entry }: SavedEntry): Comparable | undefined =>
    archive.comparablesOf(entry)[0]
  // A test that skipped itself stopped early, so it only adds the requests that it had no entry for.
  if (update.outcome === 'skipped') {
    const oldRequests = new Set(old.map((each) => requestFingerprint(requestOf(each))))
    return [
      ...old,
      ...recorded.filter((each) => !oldRequests.has(requestFingerprint(requestOf(each)))),
    ]
  }
  // The same traffic must leave the file byte for byte as it was, so an unchanged entry keeps its text.
  const fingerprintOf = (each: SavedEntry): string =>
    entryFingerprint(each.entry, requestOf(each), update.settings)
  const unchanged = new Map<string, SavedEntry[]>()
  for (const each of old) addToList(unchanged, fingerprintOf(each), each)
  return recorded.map((each) => unchanged.get(fingerprintOf(each))?.shift() ?? each)
}
