// https://fetch.spec.whatwg.org/#data-urls
import { Buffer, type URL } from '../platform/host'
import { toMimeType } from './decode'

const BASE64_MARK = /; *base64$/i

// Matches "data:text/plain,hello", and captures the type and the data.
const DATA_URL = /^data:([^,#]*),([^#]*)/
// Matches "%2F".
const PERCENT_ESCAPE = /%([\da-f]{2})/gi

/** Returns `undefined` for a malformed URL. */
export function parseDataUrl({ href }: URL): { content: Buffer; type: string } | undefined {
  const [, givenType = '', data] = DATA_URL.exec(href) ?? []
  if (data === undefined) return undefined
  const latin1 = data.replace(PERCENT_ESCAPE, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  )
  const typed = givenType.trim().replace(BASE64_MARK, '')
  const type =
    toMimeType(typed.startsWith(';') ? `text/plain${typed}` : typed) ??
    'text/plain;charset=US-ASCII'
  if (!BASE64_MARK.test(givenType.trim())) return { content: Buffer.from(latin1, 'latin1'), type }
  const base64 = latin1.replace(/[\t\n\f\r ]/g, '')
  const digits = base64.length % 4 ? base64 : base64.replace(/={1,2}$/, '')
  const isValid = digits.length % 4 !== 1 && !/[^a-z\d+/]/i.test(digits)
  return isValid ? { content: Buffer.from(digits, 'base64'), type } : undefined
}
