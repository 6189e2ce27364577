import fetchMock from 'jest-fetch-mock'
import { bytesOf, inJsdom, node, textOf, textsOf, underEachClasses } from './support/platform'

underEachClasses(() => {
  describe('a data: URL', () => {
    const look = (send, url) =>
      send(url).then(
        async (response) => [
          response.status,
          response.headers.get('content-type'),
          await bytesOf(response),
        ],
        (error) => error.name,
      )

    test.each([
      'data:,a%20b%FF%zz#c',
      'data:text/HTML; charset=utf-8,é,?a=b',
      'data:;charset=latin1,a',
      'data:image/png;BASE64,AP 8=',
      'data:;base64,YQ',
      'data:nonsense,a',
      'data:#data:,a',
      'data: a/b;base64 ,YQ==',
      'data:a/b;base64;c=d,YQ',
      'data:;base64,Y=Q=',
      'data:;base64,YQ=Q',
      'data:;base64,Y',
      'data:;base64,Y*==',
      'data:text/plain',
    ])('%s is as with real fetch', async (url) => {
      expect(await look(fetch, url)).toEqual(await look(node.fetch, url))
    })

    test.each([
      ['strict mode', () => fetchMock.enableMocks({ strict: true })],
      ['allowNetwork', () => fetchMock.enableMocks({ allowNetwork: false }).dontMock()],
    ])('is not refused by %s', async (_name, setUp) => {
      setUp()
      expect(await textOf('data:,a')).toBe('a')
    })

    test('that is malformed says so', async () => {
      await expect(fetch('data:a')).rejects.toHaveProperty(
        'cause.message',
        expect.stringContaining('no comma'),
      )
    })

    test('needs no real fetch', async () => {
      const mock = fetchMock.createFetchMock(jest, { classes: 'cross-fetch' }).dontMock()
      expect(await (await mock('data:,a')).text()).toBe('a')
    })

    test('is answered by what was set up', async () => {
      fetchMock.once('queued').routeOnce(/^data/, 'routed').dontMockIf(/b$/)
      expect(await textsOf('data:,a', 'data:,a', 'data:,b')).toEqual(['queued', 'routed', 'real'])
    })
  })

  describe('a promise as a reply', () => {
    test.each([
      ['text', () => Promise.resolve('a'), 'a'],
      ['an object', () => Promise.resolve({ status: 1 }), '{"status":1}'],
      ['a function', () => Promise.resolve(({ method }) => method), 'GET'],
      ["a description's body", () => () => ({ body: Promise.resolve('a') }), 'a'],
    ])('of %s is awaited', async (_name, make, text) => {
      const response = await fetchMock.once(make(), { status: 201 })('/')
      expect([response.status, await response.text()]).toEqual([201, text])
    })

    test('rejects the call, however late that comes', async () => {
      fetchMock.once(Promise.reject(new Error('mine')))
      await new Promise((resolve) => node.setTimeout(resolve))
      await expect(fetch('/')).rejects.toThrow('mine')
    })
  })

  test('HEAD gets no body from a given Response, and leaves it for a GET', async () => {
    const given = new Response('body', { status: 201, headers: { a: '1' } })
    const head = await fetchMock.mockResponse(given)('/', { method: 'HEAD' })
    expect([head.status, head.headers.get('a'), await head.text()]).toEqual([201, '1', ''])
    expect(await fetch('/')).toBe(given)
  })

  test('a call inside withImplementation leaves the queue as it is', async () => {
    fetchMock.once('queued')
    await fetchMock.withImplementation(
      async () => new Response('own'),
      async () => expect(await textOf()).toBe('own'),
    )
    expect(fetchMock).not.toHaveUsedAllMocks()
    expect(await textOf()).toBe('queued')
    expect(fetchMock).toHaveUsedAllMocks()
  })

  test('JSON of any depth is matched, and a miss in it is explained', async () => {
    const nested = (leaf) => `${'{"a":'.repeat(5000)}${leaf}${'}'.repeat(5000)}`
    await fetch('/', { method: 'POST', body: nested(1) })
    expect(fetchMock).toHaveFetched({ json: JSON.parse(nested(1)) })
    expect(() => expect(fetchMock).toHaveFetched({ json: JSON.parse(nested(2)) })).toThrow(
      'json.a.a.a',
    )
  })

  if (inJsdom) {
    test('relative URLs follow <base href>', async () => {
      fetchMock.route('http://api.test/v1/users', 'based')
      document.head.innerHTML = '<base href="http://api.test/v1/">'
      const based = await textOf('users')
      document.head.innerHTML = ''
      expect([based, await textOf('users')]).toEqual(['based', ''])
    })
  }
})
