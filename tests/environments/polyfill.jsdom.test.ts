// Classes that are neither Node's nor node-fetch's, as create-react-app has them.
import 'whatwg-fetch'
import { formOf, node, textOf, useMock, webStream } from '../support/platform'
import { useServer } from '../support/server'

const polyfill = require('whatwg-fetch')
const fetchMock = require('jest-fetch-mock')
const post = (body) => ({ method: 'POST', body })

const server = useServer()
const CORS = { 'access-control-allow-origin': '*', 'access-control-allow-headers': '*' }

useMock()

test('they stay in use, and no stream global is added', async () => {
  expect(await fetch('/')).toBeInstanceOf(polyfill.Response)
  expect([Request, fetchMock.usingNativeFetch, typeof ReadableStream]).toEqual([
    polyfill.Request,
    true,
    'undefined',
  ])
})

test('a reply has its init, and a reply function the URL as typed', async () => {
  const response = await fetchMock.once(({ url }) => url, { status: 404, headers: { a: '1' } })(
    '/a',
  )
  const { status, statusText, url, headers } = response
  expect([status, statusText, url, headers.get('a')]).toEqual([
    404,
    'Not Found',
    'http://localhost/a',
    '1',
  ])
  expect(await response.text()).toBe('/a')
})

test.each([
  ['bytes', () => Buffer.from('é')],
  ['a stream', () => webStream('é')],
])('a reply of %s, which they cannot hold, is served', async (_name, make) => {
  const response = await fetchMock.once(make())('/')
  expect([
    await response.clone().text(),
    response.bodyUsed,
    await response.text(),
    response.bodyUsed,
  ]).toEqual(['é', false, 'é', true])
})

test('the body in their Request is seen', async () => {
  await fetch(new Request('/', post(formOf({ a: '1' }))))
  expect(fetchMock).toHaveFetched({ form: { a: '1' } })
  expect((await fetchMock.requests()[0].formData()).get('a')).toBe('1')
})

test('their Response is served again', async () => {
  fetchMock.mockResponse(new Response('é'))
  expect([await textOf(), await textOf()]).toEqual(['é', 'é'])
})

test('blob() gives a Blob that can be read', async () => {
  expect(await (await (await fetchMock.once('é')('/')).blob()).text()).toBe('é')
})

test.each([
  ['a=1', 'application/x-www-form-urlencoded'],
  [
    '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n--b--',
    'multipart/form-data; boundary=b',
  ],
])('formData() reads %j', async (body, type) => {
  const response = await fetchMock.once(body, { headers: { 'content-type': type } })('/')
  expect((await response.formData()).get('a')).toBe('1')
})

test('formData() is their own for what is not multipart', async () => {
  const spy = jest.spyOn(polyfill.Response.prototype, 'formData').mockResolvedValueOnce('theirs')
  expect([await (await fetchMock.once(null)('/')).formData(), spy.mockRestore()]).toEqual([
    'theirs',
    undefined,
  ])
})

/** happy-dom is known by this global and by `buffer()`. The stacks run the real one. */
function playHappyDom() {
  globalThis.happyDOM = {}
}
afterEach(() => void delete globalThis.happyDOM)

test('a Request that keeps its body as happy-dom does is seen', async () => {
  playHappyDom()
  class Request {
    buffer() {}
    url = '/'
    method = 'PUT'
    headers = {}
    body = webStream('ignored');
    [Symbol('bodyBuffer')] = Buffer.from('a')
  }
  await fetch(new Request() as never)
  expect(fetchMock).toHaveFetched({ text: 'a' })
})

test('a streamed Response that keeps its body as happy-dom does is served again, without clone()', async () => {
  playHappyDom()
  const key = Symbol('body')
  class Response {
    buffer() {}
    headers = new Headers()
    status = 200;
    [key] = webStream('a')
    get body() {
      return this[key]
    }
    text() {
      return new node.Response(this.body).text()
    }
    clone() {
      throw new Error('It would lose the body.')
    }
  }
  fetchMock.mockResponse(new Response())
  expect([await textOf(), await textOf()]).toEqual(['a', 'a'])
})

test('a stream of theirs has no buffer()', async () => {
  expect('buffer' in (await fetchMock.once(webStream('a'))('/'))).toBe(false)
})

test('text is held by their own Response', async () => {
  const responses = [await fetchMock.once('é')('/'), await fetchMock.once(null)('/')]
  expect(responses.map((response) => [response._bodyInit, 'body' in response])).toEqual([
    ['é', false],
    [null, false],
  ])
})

test('a pass-through gets past the mocked XMLHttpRequest, with its headers', async () => {
  server.handle = (_request, response) => response.writeHead(200, CORS).end('server')
  const mock = require('jest-fetch-mock/factory')(jest).enableMocks({ xhr: true }).dontMock()
  const mocked = XMLHttpRequest
  const text = await textOf(new node.Request(server.url, { headers: { 'x-a': '1' } }))
  const seen = [text, server.seen.at(-1).headers['x-a'], mock.mock.calls.length, XMLHttpRequest]
  mock.disableMocks()
  expect(seen).toEqual(['server', '1', 1, mocked])
})

test('one whose Request refuses a relative URL takes it once it is enabled', async () => {
  const original = Request
  globalThis.Request = class extends original {
    constructor(input, init) {
      super(new URL(input).href, init)
    }
  }
  fetchMock.disableMocks()
  const mock = require('jest-fetch-mock/factory')(jest)
    .enableMocks()
    .once(({ url }) => url)
  const urls = [new Request('/a').url, await textOf('/b')]
  mock.disableMocks()
  globalThis.Request = original
  expect(urls).toEqual(['http://localhost/a', 'http://localhost/b'])
})
