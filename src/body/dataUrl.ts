// https://fetch.spec.whatwg.org/#data-urls
import { Buffer, core, type URL } from '../platform/node'

const BASE64_MARK = /; *base64$/i

/** `undefined` for one that is malformed. */
export function parseDataUrl({ href }: URL): { content: Buffer; type: string } | undefined {
  const [, givenType = '', data] = /^data:([^,#]*),([^#]*)/.exec(href) ?? []
  if (data === undefined) return undefined
  const latin1 = data.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  )
  const type = toMimeType(givenType.trim().replace(BASE64_MARK, ''))
  if (!BASE64_MARK.test(givenType.trim())) return { content: Buffer.from(latin1, 'latin1'), type }
  const base64 = latin1.replace(/[\t\n\f\r ]/g, '')
  const digits = base64.length % 4 ? base64 : base64.replace(/={1,2}$/, '')
  const isValid = digits.length % 4 !== 1 && !/[^a-z\d+/]/i.test(digits)
  return isValid ? { content: Buffer.from(digits, 'base64'), type } : undefined
}

function toMimeType(given: string): string {
  try {
    return String(new (core('util').MIMEType)(given.startsWith(';') ? `text/plain${given}` : given))
  } catch {
    return 'text/plain;charset=US-ASCII'
  }
}
