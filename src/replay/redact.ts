import { asText } from '../body/decode'
import type { HeaderList } from '../call/headers'
import { Buffer } from '../platform/node'
import { redactText, type Redactor } from '../platform/secrets'
import type { Pair } from './har'

// Media and archives, and code, in which `token: "…"` is likelier to be a program than a secret.
const NOT_DATA = /^(?:image|audio|video|font)\/|script|css|pdf|zip|wasm/i

export function redactBody(bytes: Buffer, type: string, redactor: Redactor): Buffer {
  if (NOT_DATA.test(type)) return bytes
  const text = asText(bytes)
  if (text !== undefined) return Buffer.from(redactText(text, redactor))
  // Text in a legacy charset, or a form with a file in it. latin1 keeps every byte.
  const hasText = /json|text|form/i.test(type)
  return hasText ? Buffer.from(redactText(bytes.toString('latin1'), redactor), 'latin1') : bytes
}

export function redactHeaders(headers: HeaderList, redactor: Redactor): Pair[] {
  return headers.map(([given, value]) => {
    const name = given.toLowerCase()
    return { name, value: redactHeader(name, value, redactor) }
  })
}

/** A cookie keeps its name and attributes, which code under test may look for. */
function redactHeader(name: string, value: string, redactor: Redactor): string {
  const hideCookie = (cookie: string): string =>
    cookie.slice(0, cookie.indexOf('=') + 1) + redactor.placeholder
  if (name === 'cookie') return value.split(';').map(hideCookie).join(';')
  if (name === 'set-cookie') return value.replace(/^[^;]*/, hideCookie)
  return redactor.isSecret(name) ? redactor.placeholder : redactText(value, redactor)
}
