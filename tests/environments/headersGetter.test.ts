// Suites for earlier releases replace the `headers` getter, with a spy or in a subclass.
import fetchMock from 'jest-fetch-mock'
import { useMock } from '../support/platform'

useMock()
afterEach(() => jest.restoreAllMocks())

test.each([
  ['text', () => '{"a":1}'],
  ['a Response', () => new Response('{"a":1}')],
  ['Response.json', () => Response.json({ a: 1 })],
])('a spy may return a plain object, when the reply is %s', async (_name, createReply) => {
  const headers = { etag: 'spied' }
  jest.spyOn(Response.prototype, 'headers', 'get').mockReturnValue(headers as never)
  fetchMock.mockResponse(createReply(), { headers: { etag: 'given' } })

  for (const response of [await fetch('/'), await fetch('/')]) {
    expect(response.headers).toBe(headers)
    expect(await response.json()).toEqual({ a: 1 })
  }
  expect(Object.getOwnPropertyNames(headers)).toEqual(['etag'])
})

test.each([
  ['text', 'a'],
  ['a Blob', new Blob(['a'], { type: 'text/plain' })],
])('the getter of a subclass may read a private field, with %s as the body', async (_, body) => {
  class Tagged extends Response {
    #headers = new Headers({ etag: 'private' })
    get headers() {
      return this.#headers
    }
  }
  const response = await fetchMock.once(new Tagged(body))('/')
  expect([response.headers.get('etag'), await response.text()]).toEqual(['private', 'a'])
})
