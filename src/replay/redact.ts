import { asText } from '../body/decode'
import type { HeaderList } from '../call/headers'
import { Buffer } from '../platform/node'
import { hideInText, type Hiding } from '../platform/secrets'
import type { Pair } from './har'

// Media and archives, and code, in which `token: "…"` is likelier to be a program than a secret.
const NOT_DATA = /^(?:image|audio|video|font)\/|script|css|pdf|zip|wasm/i

export function redactBody(bytes: Buffer, type: string, redaction: Hiding): Buffer {
  if (NOT_DATA.test(type)) return bytes
  const text = asText(bytes)
  if (text !== undefined) return Buffer.from(hideInText(text, redaction))
  // Text in a legacy charset, or a form with a file in it. latin1 keeps every byte.
  const hasText = /json|text|form/i.test(type)
  return hasText ? Buffer.from(hideInText(bytes.toString('latin1'), redaction), 'latin1') : bytes
}

export function redactHeaders(headers: HeaderList, redaction: Hiding): Pair[] {
  return headers.map(([given, value]) => {
    const name = given.toLowerCase()
    return { name, value: redactHeader(name, value, redaction) }
  })
}

/** A cookie keeps its name and attributes, which code under test may look for. */
function redactHeader(name: string, value: string, redaction: Hiding): string {
  const hideCookie = (cookie: string): string =>
    cookie.slice(0, cookie.indexOf('=') + 1) + redaction.mark
  if (name === 'cookie') return value.split(';').map(hideCookie).join(';')
  if (name === 'set-cookie') return value.replace(/^[^;]*/, hideCookie)
  return redaction.isSecret(name) ? redaction.mark : hideInText(value, redaction)
}
