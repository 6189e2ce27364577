// What `record: 'all'` replaces, and when.
import { writeFileSync } from 'fs'
import { createFetchMock } from 'jest-fetch-mock/factory'
import { node } from '../support/platform'
import { useHarFile } from './support'

const har = useHarFile()
const API = 'https://api.test/a'

async function record(headers, options = {}, init = {}) {
  const mock = createFetchMock(jest).replay(har.path, { record: 'all', ...options })
  mock.realFetch = async () => new node.Response(null, { headers })
  await mock(API, { method: 'HEAD', ...init })
  await mock.flush()
  return har.text()
}

test.each(['content-length', 'x-checksum-sha256', 'x-sequence', 'x-session-id', 'etag'])(
  'a new %s replaces the reply',
  async (name) => {
    await record({ [name]: '111' })
    expect(await record({ [name]: '222' })).toContain('"value": "222"')
  },
)

test.each(['date', 'x-cache-age', 'cf-team', 'x-db-ms', 'x-request-id'])(
  'a new %s alone leaves the file as it is',
  async (name) => expect(await record({ [name]: '111' })).toBe(await record({ [name]: '222' })),
)

describe.each([
  ['a reply', (headers, options) => record(headers, options)],
  ['a request', (headers, options) => record({}, options, { headers })],
])('a volatile header of %s', (_side, recordWith) => {
  test.each([
    ['x-session-id', 'x-session-id', true],
    ['x-request-id', 'x-request-id', true],
    ['x-request-id', 'x-request-id', false],
    ['x-trace', 'abc123', true],
  ])('is replaced once redact covers it (%#)', async (name, listed, comesAgain) => {
    const headers = { [name]: 'abc123' }
    expect(await recordWith(headers, {})).toContain('abc123')
    expect(await recordWith(comesAgain ? headers : {}, { redact: [listed] })).not.toContain(
      'abc123',
    )
  })
})

describe('the number of the format', () => {
  test.each([
    ['{"log":{"entries":[]}}', '{"log":{"_format": 5,"entries":['],
    ['{"log": {\r\n\t"entries": []}}', '{"log": {\r\n\t"_format": 5,\r\n\t"entries": ['],
    ['{"log":{"_format":4,"entries":[]}}', '{"log":{"_format": 5,"entries":['],
    ['{"log":{"entries":[],"_format":null}}', '],"_format": 5}}'],
  ])('is written once (%#)', async (text, expected) => {
    writeFileSync(har.path, text)
    await record({ etag: '1' })
    const written = await record({ etag: '2' })
    expect([written.includes(expected), written.match(/_format/g).length]).toEqual([true, 1])
  })

  test('alone is no reason to write a file', async () => {
    const old = (await record({})).replace(/\s*"_format": 5,/, '')
    writeFileSync(har.path, old)
    expect([await record({}), old.includes('_format')]).toEqual([old, false])
  })

  test('is refused if it is higher, and the file stays', async () => {
    const text = '{"log":{"_format":6,"entries":{}}}'
    writeFileSync(har.path, text)
    await expect(record({})).rejects.toThrow(/has format 6, .* reads up to format 5/)
    expect(har.text()).toBe(text)
  })
})
