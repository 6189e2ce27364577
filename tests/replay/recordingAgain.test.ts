// What `record: 'all'` replaces, and when.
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
