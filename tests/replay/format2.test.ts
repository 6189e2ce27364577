// The fixture stands for the files that users already have. It is never to be recorded anew, and
// this file and its tests keep their names, which the entries hold.
import fetchMock from 'jest-fetch-mock'
import { textOf } from '../support/platform'
import { post } from './support'

const API = 'http://127.0.0.1:8126'

beforeEach(
  () =>
    void fetchMock
      .enableMocks()
      .resetMocks()
      .replay(`${__dirname}/fixtures/format-2.har`, { record: false }),
)

test('lists before and after an addition', async () => {
  expect(await textOf(`${API}/items`)).toBe('[]')
  await fetch(`${API}/items`, post('{"name":"thé"}'))
  expect(await textOf(`${API}/items`)).toBe('["thé"]')
})

test('lists what an earlier test has added', async () => {
  expect(await textOf(`${API}/items`)).toBe('["thé"]')
})

test('uses a token', async () => {
  const { token } = await (
    await fetch(`${API}/login?key=q7Zr2LmX9vB4nT6yK1pW8sD3`, post('{"password":"b"}'))
  ).json()
  expect(await textOf(`${API}/carts/${token}`)).toBe('cart')
})

test('leaves a stream early', async () => {
  const controller = new AbortController()
  const { body } = await fetch(`${API}/events`, { signal: controller.signal })
  const reader = body.getReader()
  expect(Buffer.from((await reader.read()).value).toString()).toBe('data: 1\n\n')
  controller.abort()
  await expect(reader.read()).rejects.toThrow('aborted')
})
