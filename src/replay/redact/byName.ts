// The second pass over a request, after `CredentialRedactor`. It removes everything under a secret
// name, whatever the value looks like. A reply has no such pass, because tests need its data.
import { redactText, redactUrl, type Redactor } from '../../text/secrets'
import { PLACEHOLDER, PLACEHOLDERS } from '../har/har'
import { mapData } from './bodyText'
import { JWT } from './credentials'
import type { PartRedactor } from './entryParts'

/** A placeholder from the first pass keeps its number, so that two secrets stay different. */
function placeholderIn(value: string): string {
  return value.match(PLACEHOLDERS)?.[0] ?? PLACEHOLDER
}

export function redactorByName(isSecret: Redactor['isSecret']): PartRedactor {
  const redactor = { isSecret, placeholder: PLACEHOLDER, replace: placeholderIn }
  const inText = (text: string): string => redactText(text, redactor)
  const inField = (name: string, value: string): string =>
    isSecret(name) ? placeholderIn(value) : inText(value)
  return {
    inUrl: (url) => redactUrl(url, redactor),
    inHeader(name, value) {
      if (name !== 'cookie') return inField(name, value)
      // The first pass has left each cookie's name, and the claims of a JWT.
      return isSecret(name) ? value.replace(JWT, PLACEHOLDER) : value
    },
    inField,
    inText,
    inBody: (bytes, type) => mapData(bytes, type, inText),
  }
}
