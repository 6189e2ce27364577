import fetchMock from 'jest-fetch-mock'
import { bytesOf, node, textOf, textsOf, underEachClasses } from '../support/platform'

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
})

underEachClasses(() => {
  describe('a blob: URL', () => {
    const createUrl = () =>
      node.URL.createObjectURL(new node.Blob([new Uint8Array([0, 255])], { type: 'a/b' }))

    test.each([
      ['nothing set up', () => {}],
      ['strict mode', () => fetchMock.enableMocks({ strict: true })],
      ['allowNetwork', () => fetchMock.enableMocks({ allowNetwork: false }).dontMock()],
    ])('returns its own bytes with %s', async (_name, setUp) => {
      setUp()
      const url = createUrl()
      const call = fetch(url)
      node.URL.revokeObjectURL(url)
      const response = await call
      expect(response.headers.get('content-type')).toBe('a/b')
      expect(await bytesOf(response)).toEqual([0, 255])
    })

    test('rejects once it is revoked, and for a method other than GET', async () => {
      const url = createUrl()
      await expect(fetch(url, { method: 'POST' })).rejects.toThrow('fetch failed')
      node.URL.revokeObjectURL(url)
      await expect(fetch(url)).rejects.toThrow('fetch failed')
    })

    test('from a stub gets the empty reply, and never reaches the network', async () => {
      expect(await textOf('blob:stubbed')).toBe('')
      fetchMock.enableMocks({ allowNetwork: false }).dontMock()
      await expect(fetch('blob:stubbed')).rejects.toThrow('fetch failed')
    })
  })
})
