// A later test may prove that a value is a secret, after an earlier test has saved it as data. The
// sweep removes such values from the file. It leaves alone any value that is only suspected.
import type { SavedEntry } from '../har/har'
import { toSaved } from '../har/harFile'
import { ownerOf } from '../har/owner'
import { knownSecretsOf } from '../redact/knownSecrets'
import { RecordingSecrets } from '../redact/recordingSecrets'
import { CredentialRedactor } from '../redact/redact'
import type { Settings } from '../settings'
import { mapEntryTexts } from '../redact/entryParts'

/** For each line that a sweep has changed, its text as it was first written. */
const originalTexts = new Map<string, string>()

/** Returns a line's text from before any sweep, by which a recording recognises its own lines. */
export function textBeforeSweep(text: string): string {
  return originalTexts.get(text) ?? text
}

/**
 * Removes the secrets that have been found since the last sweep from all entries that name a test.
 */
export function sweepSecrets(lines: SavedEntry[], settings: Settings): SavedEntry[] {
  const known = knownSecretsOf(settings.path)
  if (!known.takeNewSecrets()) return lines
  return lines.map((line) => {
    const { entry, text } = line
    const owner = ownerOf(entry)
    // This finds both `encoding` and `_encoding`. Base64 hides a secret from a search of the text.
    const hasBinaryBody = text.includes('ncoding": "base64"')
    if (!owner || !(hasBinaryBody || known.hasCertainSecretIn(text))) return line
    // The entry may be from an earlier run, whose values under a name in `keep` are not known yet.
    if (settings.kept.size) {
      const secrets = new RecordingSecrets({ file: '' }, settings.path)
      new CredentialRedactor(settings, secrets, false).inText(entry.response.content.text ?? '')
    }
    const placeholderOf = (value: string): string | undefined =>
      known.isCertain(value) ? known.sweepPlaceholders.ofUnique(value, text) : undefined
    const swept = toSaved(mapEntryTexts(entry, (each) => known.replaceIn(each, placeholderOf)))
    if (swept.text === toSaved(mapEntryTexts(entry, String)).text) return line
    originalTexts.set(swept.text, textBeforeSweep(text))
    return swept
  })
}
