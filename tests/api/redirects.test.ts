// The rules themselves are compared with real fetch in conformance/.
import fetchMock from 'jest-fetch-mock'
import { rejectionOf, textOf, underEachClasses, useMock, webStream } from '../support/platform'

const to = (location, status = 302) => ({ status, headers: { location } })

underEachClasses(() => {
  test('a redirect is served as it is by default', async () => {
    expect((await fetchMock.once('', to('/b'))('/a')).status).toBe(302)
  })

  test('followRedirects takes each hop through the queue and routes, as one call', async () => {
    fetchMock.enableMocks({ followRedirects: true })
    fetchMock.once('', to('/b', 307)).once('', to('/c')).route('GET /c', 'end')
    const response = await fetch('http://api.test/a', { method: 'POST', body: 'x' })
    expect(response.clone()).toMatchObject({ url: 'http://api.test/c', redirected: true })
    expect(await response.text()).toBe('end')
    expect(fetchMock.mock.calls).toEqual([['http://api.test/a', { method: 'POST', body: 'x' }]])
    expect(fetchMock.mock.lastCall).toBe(fetchMock.mock.calls[0])
    expect(fetchMock.mock.results).toEqual([{ type: 'return', value: expect.any(Promise) }])
    expect(fetchMock.requests().map(({ method, url }) => method + url.slice(-2))).toEqual([
      'POST/a',
      'POST/b',
      'GET/c',
    ])
    expect(fetchMock).toHaveNthFetched(2, { text: 'x' })
    expect(fetchMock).toHaveUsedAllMocks()
  })

  test('a loop rejects at 20 hops', async () => {
    fetchMock.enableMocks({ followRedirects: true }).mockResponse('', to('/again'))
    await expect(fetch('/')).rejects.toThrow(TypeError)
    expect(fetchMock).toHaveFetchedTimes(20, '/again')
    expect(fetchMock).toHaveBeenCalledTimes(1)
  })

  test('a hop that is not mocked passes through', async () => {
    fetchMock.enableMocks({ followRedirects: true }).mockIf('/a', '', to('/b'))
    expect(await textOf('/a')).toBe('real')
  })
})

test.each([
  ['/loop', 'redirect count exceeded'],
  ['app:a?token=hunter2', 'cannot redirect to app:a?token=***, which is not an HTTP(S) URL'],
])('a redirect to %s fails with its cause', async (location, message) => {
  fetchMock.resetMocks().enableMocks({ followRedirects: true }).mockResponse('', to(location))
  await expect(fetch('/')).rejects.toMatchObject({ message: 'fetch failed', cause: { message } })
})

describe('when followed', () => {
  useMock({ followRedirects: true })

  test.each([
    ['/b', { redirect: 'error' }, 'unexpected redirect'],
    [
      '/b',
      { method: 'PUT', body: webStream('a'), duplex: 'half' },
      'a streamed request body cannot be sent again',
    ],
    ['xhttp:b', {}, 'not an HTTP(S) URL'],
  ])('a redirect to %s with %j has a cause', async (location, init, cause) => {
    const error = await rejectionOf(fetchMock.once('', to(location))('/', init as never))
    expect(error.cause.message).toContain(cause)
  })

  const ABOUT_THE_BODY = {
    'content-encoding': 'a',
    'content-language': 'a',
    'content-length': '0',
    'content-location': 'a',
    'content-type': 'a',
  }

  test.each([
    ['POST', '/b', { host: 'a' }],
    ['GET', '/b', { ...ABOUT_THE_BODY, host: 'a' }],
    ['POST', 'http://other.test', {}],
  ])('a 303 after %s to %s keeps %j', async (method, location, kept) => {
    await fetchMock.once('', to(location, 303))('/', {
      method,
      headers: { ...ABOUT_THE_BODY, host: 'a' },
    })
    expect(fetchMock.sent()[1].headers).toEqual(kept)
  })

  test.each([undefined, { ok: true }])('a hop may be answered with %p', async (value) => {
    expect(await fetchMock.once('', to('/b')).mockResolvedValueOnce(value as never)('/')).toBe(
      value,
    )
  })

  test('a real response is not followed by the mock', async () => {
    fetchMock.dontMock().realFetch = async () => new Response('', to('/b'))
    expect((await fetch('/')).status).toBe(302)
  })
})
