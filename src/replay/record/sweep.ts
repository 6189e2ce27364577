// A later test may prove that a value is a secret, after an earlier test has saved it as data. The
// sweep removes such values from the file. It leaves alone any value that is only suspected.
import { ignore } from '../../platform/async'
import type { SavedEntry } from '../har/har'
import { toSaved } from '../har/harFile'
import { ownerOf } from '../har/owner'
import type { Editor } from '../har/writer'
import { mapEntryTexts } from '../redact/entryParts'
import type { KnownSecrets } from '../redact/knownSecrets'
import { Placeholders } from '../redact/placeholders'
import { RecordingSecrets } from '../redact/recordingSecrets'
import { CredentialRedactor } from '../redact/redact'
import type { Settings } from '../settings'

/** Removes the secrets that have been found since the last write from the entries of our own. */
export class Sweep implements Editor {
  /** For each entry that a sweep has changed, its text as it was first written. */
  readonly originalTexts = new Map<string, string>()
  private readonly placeholders = new Placeholders()
  /** The names in `redact` and `keep` of all the recordings. */
  private readonly names = { listed: new Map<string, string>(), kept: new Set<string>() }
  private sweptVersion = 0

  constructor(private readonly known: KnownSecrets) {}

  addNames({ listed, kept }: Settings): void {
    for (const [name, text] of listed) this.names.listed.set(name, text)
    for (const name of kept) this.names.kept.add(name)
  }

  edit(original: SavedEntry[]): ReturnType<Editor['edit']> {
    const { version } = this.known
    if (version === this.sweptVersion) return { saved: original, commit: ignore }
    const saved = original.map((each) => this.sweep(each))
    const commit = (): void => {
      this.sweptVersion = version
      for (const [index, { text }] of original.entries()) {
        const swept = saved[index]!.text
        if (swept !== text) this.originalTexts.set(swept, this.originalTexts.get(text) ?? text)
      }
    }
    return { saved, commit }
  }

  private sweep(saved: SavedEntry): SavedEntry {
    const { known } = this
    const { entry, text } = saved
    // This finds both `encoding` and `_encoding`. Base64 hides a secret from a search of the text.
    const hasBinaryBody = text.includes('ncoding": "base64"')
    if (!ownerOf(entry) || !(hasBinaryBody || known.hasCertainSecretIn(text))) return saved
    // The entry may be from an earlier run, whose values under a name in `keep` are not known yet.
    if (this.names.kept.size) {
      const secrets = new RecordingSecrets(known, new Placeholders())
      new CredentialRedactor(this.names, secrets, false).inText(entry.response.content.text ?? '')
    }
    const placeholderOf = (value: string): string | undefined =>
      known.isCertain(value) ? this.placeholders.ofUnique(value, text) : undefined
    const swept = toSaved(mapEntryTexts(entry, (each) => known.replaceIn(each, placeholderOf)))
    return swept.text === toSaved(mapEntryTexts(entry, String)).text ? saved : swept
  }
}
