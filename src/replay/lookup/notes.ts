// Builds the report's notes on an entry that has answered a call.
import { parseJson } from '../../body/decode'
import { MAX_SHOWN_DEPTH } from '../../failures/masking'
import { Buffer, hostGlobal } from '../../platform/host'
import { isObject } from '../../platform/objects'
import { clip } from '../../text/show'
import { headersOf, PLACEHOLDER, type HarEntry, type HarResponse, type Owner } from '../har/har'
import { describeOwner } from '../har/owner'
import { JWT, KEEP_ADVICE } from '../redact/credentials'

const MAX_FIELDS = 10

export function notesOnEntry(
  entry: HarEntry,
  borrowedFrom: Owner | undefined,
  servedAt: Date,
): string[] {
  const redacted = redactedFields(entry.response)
  return [
    borrowedFrom &&
      `this test has no such entry, so one of ${describeOwner(borrowedFrom)} answered. To record its own, run it with FETCH_MOCK_RECORD=1.`,
    entry.response._unanswered &&
      'it had no response when it was recorded, so it stays pending until its signal aborts',
    redacted.length > 0 &&
      `redacted in the recording: ${clip(redacted.join(', '), 300)}. ${KEEP_ADVICE}`,
    describeExpiry(entry, Number(servedAt)),
  ].filter((note) => typeof note === 'string')
}

/** Names the headers and the fields of a saved reply that hold a placeholder. */
function redactedFields(response: HarResponse): string[] {
  const fields = new Set<string>()
  const visit = (value: unknown, path: string, depth: number): void => {
    if (typeof value === 'string' && value.includes(PLACEHOLDER)) fields.add(path || 'the body')
    if (!isObject(value) || depth > MAX_SHOWN_DEPTH) return
    for (const [name, item] of Object.entries(value)) {
      const pathOfKey = path ? `${path}.${name}` : name
      visit(item, Array.isArray(value) ? `${path}[]` : pathOfKey, depth + 1)
    }
  }
  for (const header of headersOf(response)) visit(header?.value, `header ${header?.name}`, 0)
  const text = response.content?.text
  if (text?.includes(PLACEHOLDER)) visit(parseJson(text) ?? text, '', 0)
  return fields.size > MAX_FIELDS ? [...[...fields].slice(0, MAX_FIELDS), '…'] : [...fields]
}

// Captures the date in "a=1; Expires=Wed, 21 Oct 2026 07:28:00 GMT".
const COOKIE_EXPIRY = /; *expires=([^;]*)/i

function describeExpiry(
  { response, startedDateTime }: HarEntry,
  servedAt: number,
): string | undefined {
  const { parse } = hostGlobal.Date
  const recordedAt = parse(startedDateTime)
  // A cookie that had already expired was a deletion, not a stale cookie.
  const hasExpired = (time: number): boolean => time > recordedAt && time <= servedAt
  const cookies = headersOf(response).filter((header) => /^set-cookie$/i.test(String(header?.name)))
  const cookieEnds = cookies.map((header) =>
    /; *max-age=/i.test(header!.value) ? NaN : parse(COOKIE_EXPIRY.exec(header!.value)?.[1] ?? ''),
  )
  const text = JSON.stringify([response.headers, response.content?.text])
  const tokenEnds = [...text.matchAll(JWT)].map(([token]) => {
    const claims = parseJson(Buffer.from(token.split('.')[1]!, 'base64').toString())
    return isObject(claims) ? Number(claims.exp) * 1000 : NaN
  })
  const hasExpiredToken = tokenEnds.some(hasExpired)
  if (!hasExpiredToken && !cookieEnds.some(hasExpired)) return undefined
  const what = hasExpiredToken ? 'a JWT' : 'a cookie'
  const time = new hostGlobal.Date(recordedAt).toISOString()
  return `${what} in it has expired since it was recorded. Set the test's clock to that time, ${time}.`
}
