// A later test may show a value to be a secret, which an earlier test's entry has already put into the file.
import { toLine, type Line } from '../har/harFile'
import { knownSecretsOf } from '../redact/knownSecrets'
import type { Settings } from '../settings'
import { ownerOf } from '../har/owner'
import { Placeholders } from '../redact/placeholders'
import { CredentialFinder } from '../redact/redact'
import { withoutKnownSecrets } from './toEntry'

const firstTexts = new Map<string, string>()

/** Gives a line's text from before any sweep, by which a recording recognises its own lines. */
export function textBeforeSweep(text: string): string {
  return (firstTexts.size > 0 && firstTexts.get(text)) || text
}

/** Takes the secrets that have been found since the last sweep out of all our own entries. */
export function sweepSecrets(lines: Line[], settings: Settings): Line[] {
  const known = knownSecretsOf(settings.path)
  const mayHoldSecret = known.takeNewSecrets()
  if (!mayHoldSecret) return lines
  const placeholders = new Placeholders()
  return lines.map((line) => {
    const { entry, text } = line
    if (!ownerOf(entry) || !mayHoldSecret(text)) return line
    // The entry may be from an earlier run, whose values under a name in `keep` are not known yet.
    if (settings.kept.size) {
      new CredentialFinder(settings, known, placeholders).inText(entry.response.content.text ?? '')
    }
    const swept = toLine(withoutKnownSecrets(entry, (each) => known.replaceIn(each, placeholders)))
    if (swept.text === toLine(withoutKnownSecrets(entry, String)).text) return line
    firstTexts.set(swept.text, textBeforeSweep(text))
    return swept
  })
}
