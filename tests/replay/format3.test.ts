// The fixture stands for the files that users already have. It is never to be recorded anew, and
// this file, its block and its tests keep their names, which the entries hold.
import { gzipSync } from 'zlib'
import fetchMock from 'jest-fetch-mock'
import { send } from '../other-clients/httpClient'
import { textOf } from '../support/platform'
import { post } from './support'

const API = 'http://127.0.0.1:8126'
const start = () =>
  void fetchMock
    .enableMocks({ http: true })
    .resetMocks()
    .replay(`${__dirname}/fixtures/format-3.har`, { record: false })

beforeEach(start)

describe('a block', () => {
  let first
  beforeAll(async () => {
    start()
    first = await textOf(`${API}/count`, post(''))
  })
  afterAll(async () => expect(await textOf(`${API}/count`, post(''))).toBe('2'))

  test('has its own hooks', () => expect(first).toBe('1'))
})

test('gets two tokens', async () => {
  expect(await textOf(`${API}/tokens`)).toBe('[{"token":"REDACTED"},{"token":"REDACTED-2"}]')
})

test('gives up on a call', async () => {
  const call = fetch(`${API}/slow`, { signal: AbortSignal.timeout(20) })
  await expect(call).rejects.toHaveProperty('name', 'TimeoutError')
})

test('loses a connection', async () => {
  await expect(send(`${API}/reset`)).rejects.toHaveProperty('code', 'ECONNRESET')
})

test('gets a stored gzip file', async () => {
  const { bytes, headers } = await send(`${API}/a.gz`)
  expect([headers['content-encoding'], bytes.subarray(10)]).toEqual([
    'gzip',
    gzipSync('a').subarray(10),
  ])
})
