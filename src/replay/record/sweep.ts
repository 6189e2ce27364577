// A later test may find a secret that an earlier test has saved as data. The sweep removes such a
// value from the file if it is proven to be secret. Otherwise it warns, because the value may be an
// ID that the earlier test needs.
import { listNames } from '../../failures/text'
import { ignore } from '../../platform/async'
import { host } from '../../platform/host'
import type { HarEntry, SavedEntry } from '../har/har'
import { toSaved } from '../har/harFile'
import { belongsTo, describeOwner, ownerOf } from '../har/owner'
import type { Editor } from '../har/writer'
import { mapEntryTexts, redactHeaders, redactRequest } from '../redact/entryParts'
import type { KnownSecrets } from '../redact/knownSecrets'
import { Placeholders } from '../redact/placeholders'
import { RecordingSecrets } from '../redact/recordingSecrets'
import { CredentialRedactor } from '../redact/redact'
import type { Settings } from '../settings'

/** A secret that stays in the entry of the test or hook that is described. */
type Leftover = [value: string, owner: string]

/** Searches the entries that have an owner for the secrets found since the last write. */
export class Sweep implements Editor {
  /** For each entry that a sweep has changed, its text as it was first written. */
  readonly originalTexts = new Map<string, string>()
  private readonly placeholders = new Placeholders()
  /** The names in `redact` and `keep` of all the recordings. */
  private readonly names = { listed: new Map<string, string>(), kept: new Set<string>() }
  private readonly warnedOf = { values: new Set<string>(), owners: new Set<string>() }
  private sweptVersion = 0

  constructor(
    private readonly path: string,
    private readonly known: KnownSecrets,
  ) {}

  addNames({ listed, kept }: Settings): void {
    for (const [name, text] of listed) this.names.listed.set(name, text)
    for (const name of kept) this.names.kept.add(name)
  }

  edit(original: SavedEntry[]): ReturnType<Editor['edit']> {
    const { version } = this.known
    if (version === this.sweptVersion) return { saved: original, commit: ignore }
    const leftovers: Leftover[] = []
    const saved = original.map((each) => this.sweep(each, leftovers))
    const commit = (): void => {
      this.sweptVersion = version
      this.warnOf(leftovers)
      for (const [index, { text }] of original.entries()) {
        const swept = saved[index]!.text
        if (swept !== text) this.originalTexts.set(swept, this.originalTexts.get(text) ?? text)
      }
    }
    return { saved, commit }
  }

  private sweep(saved: SavedEntry, leftovers: Leftover[]): SavedEntry {
    const { known } = this
    const { entry, text } = saved
    // This finds both `encoding` and `_encoding`. Base64 hides a secret from a search of the text.
    const hasBinaryBody = text.includes('ncoding": "base64"')
    const owner = ownerOf(entry)
    if (!owner || !(hasBinaryBody || known.hasSecretIn(text))) return saved
    if (this.names.kept.size || this.names.listed.size) this.learnNames(entry)
    const placeholderOf = (value: string): string | undefined => {
      const finder = known.finderOf(value)
      const mayChange = known.isProven(value) || (finder && belongsTo(entry, finder))
      if (mayChange) return this.placeholders.ofUnique(value, text)
      leftovers.push([value, describeOwner(owner)])
      return undefined
    }
    const swept = toSaved(
      mapEntryTexts(entry, (each) => known.replaceIn(each, placeholderOf), known.listedValues),
    )
    return swept.text === toSaved(mapEntryTexts(entry, String)).text ? saved : swept
  }

  /** An entry from an earlier run may hold values to keep, or show that an item of `redact` is a name. */
  private learnNames({ request, response }: HarEntry): void {
    const secrets = new RecordingSecrets(this.known, new Placeholders())
    const redactor = new CredentialRedactor(this.names, secrets, false)
    redactRequest(request, redactor)
    redactHeaders(response.headers, redactor)
    redactor.inText(response.content.text ?? '')
  }

  /** Warns of each value, and of each test, only once. */
  private warnOf(leftovers: Leftover[]): void {
    const { values, owners } = this.warnedOf
    const fresh = leftovers.filter(([value, owner]) => !values.has(value) && !owners.has(owner))
    if (!fresh.length) return
    for (const [value, owner] of fresh) {
      values.add(value)
      owners.add(owner)
    }
    const names = [...new Set(fresh.map(([, owner]) => owner))]
    host.warn(
      `${this.path} still shows a value that was redacted elsewhere, in an entry of ${listNames(names)}. It was left there, because it may be an ID. ` +
        'If it is secret, give replay() { redact: [value] }, and record that test again with FETCH_MOCK_RECORD=all.',
    )
  }
}
