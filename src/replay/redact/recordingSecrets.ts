import type { HarEntry, Owner } from '../har/har'
import { mapEntryTexts } from './entryParts'
import type { Certainty, KnownSecrets } from './knownSecrets'
import type { Placeholders } from './placeholders'

/** The secrets of a HAR file, as one recording sees them. */
export class RecordingSecrets {
  private readonly suspectsAtStart: number
  private certainAtLastEntry = 0

  constructor(
    readonly known: KnownSecrets,
    readonly placeholders: Placeholders,
    private readonly owner?: Owner,
  ) {
    this.suspectsAtStart = known.suspectsInReplies
  }

  add(value: string, certainty: Certainty, isInReply = false): void {
    this.known.add(value, certainty, isInReply, this.owner)
  }

  /** What later tests find must not reach this recording just because its write was delayed. */
  noteEntry(): void {
    this.certainAtLastEntry = this.known.certainCount
  }

  /**
   * Replaces the values that are known to be secret, wherever they appear. A value that is only
   * suspected counts if this recording has redacted it, or if an earlier reply did. In that case
   * the test will send the placeholder on replay.
   */
  replaceKnown(entry: HarEntry): HarEntry {
    const { known, placeholders } = this
    if (known.isEmpty) return entry
    const placeholderOf = (value: string): string | undefined => {
      const applies =
        known.isProven(value) ||
        known.wasCertain(value, this.certainAtLastEntry) ||
        placeholders.has(value) ||
        known.wasSuspectedInReply(value, this.suspectsAtStart)
      return applies ? placeholders.of(value) : undefined
    }
    return mapEntryTexts(entry, (text) => known.replaceIn(text, placeholderOf))
  }
}
