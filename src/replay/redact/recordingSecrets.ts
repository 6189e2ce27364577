import type { Owner } from '../har/har'
import { knownSecretsOf, type KnownSecrets } from './knownSecrets'
import { placeholdersFor, type Placeholders } from './placeholders'

/** The secrets of a HAR file, as one recording sees them. */
export class RecordingSecrets {
  readonly known: KnownSecrets
  readonly placeholders: Placeholders
  private readonly suspectsAtStart: number

  constructor(owner: Owner, harPath: string) {
    this.known = knownSecretsOf(harPath)
    this.placeholders = placeholdersFor(owner, harPath)
    this.suspectsAtStart = this.known.suspectsInReplies
  }

  /**
   * Replaces the values that are known to be secret, wherever they appear. A value that is only
   * suspected counts if this recording has redacted it, or if an earlier reply did. In that case
   * the test will send the placeholder on replay.
   */
  replaceKnown(text: string): string {
    const { known, placeholders } = this
    return known.replaceIn(text, (value) => {
      const applies =
        known.isCertain(value) ||
        placeholders.has(value) ||
        known.wasSuspectedInReply(value, this.suspectsAtStart)
      return applies ? placeholders.of(value) : undefined
    })
  }
}
