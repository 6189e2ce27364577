// From Node 24 on, a message keeps its insides in private fields. A Proxy hides them on any release.
import fetchMock from 'jest-fetch-mock'
import { node, openStream, rejectionOf, textOf, useMock, webStream } from '../support/platform'

useMock({ classes: 'native', followRedirects: true })

function opaque(message) {
  if (!Object.getOwnPropertySymbols(message).some(isState)) return message
  return new Proxy(message, {
    ownKeys: (target) => Reflect.ownKeys(target).filter((key) => !isState(key)),
    getOwnPropertyDescriptor: (target, key) =>
      isState(key) ? undefined : Reflect.getOwnPropertyDescriptor(target, key),
  })
}
const isState = (key) => key.description === 'state'

const requestOf = (body, more = {}) =>
  opaque(new node.Request('http://api.test/a', { method: 'PUT', body, duplex: 'half', ...more }))
const REDIRECT = { status: 307, headers: { location: '/b' } }

test.each([{}, { cache: 'only-if-cached', mode: 'same-origin' }])(
  'a Request of text with %j is sent again after a redirect, and stays readable',
  async (more) => {
    const request = requestOf('a', more)
    await fetchMock.once('', REDIRECT)(request)
    expect(fetchMock).toHaveLastFetched({ url: 'PUT /b', text: 'a' })
    expect(await request.text()).toBe('a')
  },
)

test('a Request of a stream is not', async () => {
  const { cause } = await rejectionOf(fetchMock.once('', REDIRECT)(requestOf(webStream('a'))))
  expect(cause.message).toContain('cannot be sent again')
})

test('a Request of text is seen at once the second time', async () => {
  const request = requestOf('a')
  await fetch(request)
  fetchMock.mockClear()(request)
  expect(fetchMock).toHaveFetched({ text: 'a' })
})

test('a Response of text is served again after it was cancelled', async () => {
  await (await fetchMock.mockResponse(opaque(new node.Response('a')))('/')).body.cancel()
  expect(await textOf()).toBe('a')
})

test.each([
  [
    'a plain stream',
    (source) => new node.Response(new node.ReadableStream(source, { highWaterMark: 0 })),
  ],
  [
    'the byte stream of a real fetch',
    (source) =>
      Object.defineProperty(
        new node.Response(new node.ReadableStream({ ...source, type: 'bytes' })),
        'type',
        { value: 'basic' },
      ),
  ],
])('a Response over %s is not read ahead', async (_name, make) => {
  const pull = jest.fn()
  await fetchMock.once(opaque(make({ pull })))('/')
  expect(pull).not.toHaveBeenCalled()
})

test("'auto' knows what a Request was made of", () => {
  fetchMock.enableMocks({ classes: 'auto' })
  const printed = ['a=1', new URLSearchParams('a=1')].map((body) =>
    String(Reflect.get(opaque(new Request('/', { method: 'PUT', body })), 'body')),
  )
  expect(printed).toEqual(['a=1', 'a=1'])
})

test('a stream that was swapped out can be teed again', async () => {
  const { stream } = openStream()
  await fetch(requestOf(stream))
  expect(Object.hasOwn(stream, 'tee')).toBe(false)
})
