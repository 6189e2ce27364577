// Merges a recording's entries into those of a file. It is pure: it reads no disk and keeps no
// state.
import { addToList } from '../../platform/lists'
import type { SavedEntry, Owner } from '../har/har'
import { belongsTo } from '../har/owner'

export interface Update {
  owner: Owner
  /** Everything that the owner has recorded so far, in the order of its calls. */
  recorded: SavedEntry[]
  /** Whether a line of the file is from an earlier write of the same recording. */
  isEarlierWrite: (line: SavedEntry) => boolean
  /** Whether a line of the file is an old one that the recording replaces. */
  isOutdated: (line: SavedEntry) => boolean
  /** The old lines that earlier writes of the same recording have replaced. */
  replaced: SavedEntry[]
  /** Two lines with the same fingerprint hold the same traffic. */
  fingerprint: (line: SavedEntry) => string
  /** True if the new lines replace all of the owner's, and so need not follow any that stay. */
  replacesAll: boolean
  /** True if the new lines are worth saving only when the owner has no others. */
  isLastResort: boolean
  /**
   * Set for a test that stopped early, which must keep its old lines. It identifies a line's
   * request, so that only the new lines for other requests are added.
   */
  keepsOldRequests?: (line: SavedEntry) => string
}

export interface Merged {
  lines: SavedEntry[]
  /** The lines that now represent the recording. */
  written: SavedEntry[]
  /** The old lines that this write and the earlier ones have replaced. */
  replaced: SavedEntry[]
}

/**
 * Puts the new lines together where the first removed line was, or else after the owner's others.
 */
export function mergeEntries(lines: SavedEntry[], update: Update): Merged {
  const isOwn = (line: SavedEntry): boolean => belongsTo(line.entry, update.owner)
  const removed = new Set<SavedEntry>()
  const replaced = [...update.replaced]
  for (const line of lines) {
    const isEarlierWrite = isOwn(line) && update.isEarlierWrite(line)
    if (!isEarlierWrite && !update.isOutdated(line)) continue
    removed.add(line)
    if (isOwn(line) && !isEarlierWrite) replaced.push(line)
  }

  const staying = lines.filter((line) => !removed.has(line))
  const afterOwn = staying.findLastIndex(isOwn) + 1
  const firstRemoved = lines.findIndex((line) => removed.has(line))
  let place = afterOwn || staying.length
  if (firstRemoved >= 0) {
    place = update.replacesAll ? firstRemoved : Math.max(firstRemoved, afterOwn)
  }

  const written = update.isLastResort && afterOwn > 0 ? [] : linesToWrite(update, replaced)
  return { lines: staying.slice(0, place).concat(written, staying.slice(place)), written, replaced }
}

function linesToWrite(
  { recorded, fingerprint, keepsOldRequests }: Update,
  old: SavedEntry[],
): SavedEntry[] {
  if (!keepsOldRequests) return reuseUnchanged(recorded, old, fingerprint)
  const oldRequests = new Set(old.map(keepsOldRequests))
  return [...old, ...recorded.filter((line) => !oldRequests.has(keepsOldRequests(line)))]
}

/**
 * The same traffic must leave the file byte for byte as it was, so an unchanged entry keeps its old
 * line.
 */
function reuseUnchanged(
  recorded: SavedEntry[],
  old: SavedEntry[],
  fingerprint: Update['fingerprint'],
): SavedEntry[] {
  if (!old.length) return recorded
  const byFingerprint = new Map<string, SavedEntry[]>()
  for (const line of old) addToList(byFingerprint, fingerprint(line), line)
  return recorded.map((line) => byFingerprint.get(fingerprint(line))?.shift() ?? line)
}
