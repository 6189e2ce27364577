import type { HarEntry } from '../har/har'
import { mapEntryTexts } from './entryParts'
import type { KnownSecrets } from './knownSecrets'
import type { Placeholders } from './placeholders'

/** The secrets of a HAR file, as one recording sees them. */
export class RecordingSecrets {
  private readonly suspectsAtStart: number

  constructor(
    readonly known: KnownSecrets,
    readonly placeholders: Placeholders,
  ) {
    this.suspectsAtStart = known.suspectsInReplies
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
        known.isCertain(value) ||
        placeholders.has(value) ||
        known.wasSuspectedInReply(value, this.suspectsAtStart)
      return applies ? placeholders.of(value) : undefined
    }
    return mapEntryTexts(entry, (text) => known.replaceIn(text, placeholderOf))
  }
}
