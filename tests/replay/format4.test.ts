// The fixture stands for the files that users already have. Never record it again. This file and its
// tests must keep their names, which the entries hold.
import { gzipSync } from 'zlib'
import fetchMock from 'jest-fetch-mock'
import { textOf } from '../support/platform'
import { post } from './support'

const API = 'http://127.0.0.1:8127'

beforeEach(() => {
  fetchMock
    .enableMocks()
    .resetMocks()
    .replay(`${__dirname}/fixtures/format-4.har`, { record: false })
})

test('has a body that breaks off', async () => {
  const response = await fetch(`${API}/broken`)
  await expect(response.text()).rejects.toHaveProperty('cause.code', 'UND_ERR_SOCKET')
})

test('sends two tokens back, one of them compressed', async () => {
  const [first, second] = JSON.parse(await textOf(`${API}/tokens`))
  const body = gzipSync(JSON.stringify(first))
  expect(await textOf(`${API}/me?token=${second.token}`)).toBe('query')
  expect(await textOf(`${API}/me`, post(body, { 'content-encoding': 'gzip' }))).toBe('body')
})
