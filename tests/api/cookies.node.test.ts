import fetchMock from 'jest-fetch-mock'
import { useMock } from '../support/platform'

useMock()

test('with no document, the option does nothing', async () => {
  fetchMock.enableMocks({ cookies: true }).mockResponse('', { headers: { 'set-cookie': 'a=1' } })
  await fetch('http://localhost/')
  await fetch('http://localhost/')
  expect(fetchMock.sent()[1].headers).toEqual({})
})

test("with a document that is not jsdom's, it throws", () => {
  globalThis.document = { nodeType: 9 } as never
  expect(() => fetchMock.enableMocks({ cookies: true })).toThrow('cookies: true needs jsdom')
  delete globalThis.document
})
