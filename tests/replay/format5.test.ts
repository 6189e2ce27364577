// The fixture stands for the files that users already have. Never record it again. This file and its
// tests must keep their names, which the entries hold.
import fetchMock from 'jest-fetch-mock'
import { textOf } from '../support/platform'
import { post } from './support'

const API = 'http://127.0.0.1:8128'

beforeEach(() => {
  fetchMock
    .enableMocks()
    .resetMocks()
    .replay(`${__dirname}/fixtures/format-5.har`, { record: false, redact: ['tenant-00042'] })
})

test('sends short and nested secrets', async () => {
  expect(await textOf(`${API}/pay`, post('{"cvv":737,"pass":{"old":"x"}}'))).toBe('paid')
})

test('has a listed value in a binary body', async () => {
  const message = (text) => Buffer.concat([Buffer.from([0xff, 12]), Buffer.from(text)])
  const response = await fetch(`${API}/echo`, post(message('tenant-00042')))
  expect(Buffer.from(await response.arrayBuffer())).toEqual(message('REDACTED____'))
})
