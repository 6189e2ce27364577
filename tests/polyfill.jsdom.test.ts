// Classes that are neither Node's nor node-fetch's, as create-react-app has them.
import 'whatwg-fetch'
import { formOf, textOf, useMock, webStream } from './support/platform'

const polyfill = require('whatwg-fetch')
const fetchMock = require('jest-fetch-mock')
const post = (body) => ({ method: 'POST', body })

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
