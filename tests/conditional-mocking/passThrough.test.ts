import { Readable } from 'stream'
import fetchMock from 'jest-fetch-mock'
import { createFetchMock } from 'jest-fetch-mock/factory'
import { formOf, node, openStream, rejectionOf, webStream } from '../support/platform'
import { useServer } from '../support/server'

const [server, other] = [useServer(), useServer()]
const redirectTo = (location) => (_request, response) => response.writeHead(302, { location }).end()

describe.each(['auto', 'native', 'cross-fetch'] as const)('classes: %s', (classes) => {
  let mock
  beforeEach(() => void (mock = createFetchMock(jest, { classes }).enableMocks().dontMock()))
  afterEach(() => void mock.disableMocks())

  test('a call reaches a real server whole, and is in the history', async () => {
    server.handle = (_request, response) => response.writeHead(418, { a: '1' }).end('real')
    const response = await fetch(`${server.url}/a?b`, {
      method: 'PUT',
      headers: { c: 'd' },
      body: 'é',
    })
    expect([response.status, response.headers.get('a'), await response.text()]).toEqual([
      418,
      '1',
      'real',
    ])
    expect(server.seen).toMatchObject([
      { method: 'PUT', url: '/a?b', headers: { c: 'd' }, body: Buffer.from('é') },
    ])
    expect(mock).toHaveFetched({ url: 'PUT /a', text: 'é' })
  })

  const post = (body) => ({ method: 'POST', body, duplex: 'half' })
  test.each([
    ['a Request', () => [new Request(server.url, post('body'))]],
    ["Node's Request", () => [new node.Request(server.url, post(Buffer.from('body')))]],
    [
      "node-fetch's Request",
      () => [new (jest.requireActual('node-fetch').Request)(server.url, post('body'))],
    ],
    ['a web stream', () => [server.url, post(webStream('bo', 'dy'))]],
    ['a Node stream', () => [server.url, post(Readable.from(['bo', 'dy']))]],
    ['a Blob', () => [server.url, post(new Blob(['body']))]],
    ['FormData', () => [server.url, post(formOf({ a: new Blob(['body']) }))]],
  ])('a predicate that reads %s does not spoil it', async (_name, args) => {
    let read
    mock.mockIf((request) => !(read = request.text()))
    await (await mock(...args())).text()
    for (const text of [String(server.seen[0].body), await read, await mock.requests()[0].text()]) {
      expect(text).toMatch(/^body$|\r\n\r\nbody\r\n/)
    }
  })

  test('an abort closes the real connection', async () => {
    const controller = new AbortController()
    const closed = new Promise((resolve) => {
      server.handle = (_request, response) => {
        response.on('close', resolve)
        controller.abort('mine')
      }
    })
    expect(await rejectionOf(fetch(server.url, { signal: controller.signal }))).toBe('mine')
    await closed
  })

  test('disableMocks leaves a real fetch', async () => {
    mock.doMock().disableMocks()
    expect(await (await fetch(server.url)).text()).toBe('server')
  })

  describe('allowNetwork', () => {
    test.each([
      ['dontMock()', () => mock.dontMock()],
      ['dontMockOnce()', () => mock.dontMockOnce()],
      ['mockIf("/b")', () => mock.mockIf('/b')],
      ['neverMockOnceIf(/a/)', () => mock.neverMockOnceIf(/a/)],
      ['your own implementation of isMocking', () => mock.isMocking.mockReturnValue(false)],
    ])('false blocks a call let through by %s', async (rule, setUp) => {
      mock.enableMocks({ allowNetwork: false })
      setUp()
      const { message } = await rejectionOf(fetch(`${server.url}/a`))
      expect(message).toContain(`GET ${server.url}/a`)
      expect(message).toContain(`let through by ${rule}.`)
      expect(server.seen).toEqual([])
    })

    test('false blocks mocked redirects, node-fetch and cross-fetch too', async () => {
      mock.enableMocks({ allowNetwork: false, followRedirects: true })
      mock.once('', { status: 307, headers: { location: server.url } })
      await expect(fetch('/')).rejects.toThrow('allowNetwork is false')
      for (const name of ['node-fetch', 'cross-fetch']) {
        jest.resetModules()
        await expect(require(name)(server.url)).rejects.toThrow('allowNetwork is false')
      }
      expect(server.seen).toEqual([])
    })

    test('a list lets through what it matches', async () => {
      mock.enableMocks({ allowNetwork: [`GET ${server.url}/*`, { json: 1 }] })
      expect(await (await fetch(`${server.url}/a`)).text()).toBe('server')
      expect(await (await fetch(server.url, post(webStream('1')))).text()).toBe('server')
      await expect(fetch(other.url, post('2'))).rejects.toThrow('allowNetwork does not list it')
      expect([server.seen.length, other.seen.length]).toEqual([2, 0])
    })

    test("a list holds for a real server's redirects", async () => {
      mock.enableMocks({ allowNetwork: [`* ${server.url}/*`, `${other.url}/listed`] })
      server.handle = redirectTo(`${other.url}/listed`)
      expect(await fetch(server.url)).toMatchObject({
        status: 200,
        redirected: true,
        url: `${other.url}/listed`,
      })
      server.handle = redirectTo(`${other.url}/unlisted`)
      await expect(fetch(server.url, { redirect: '' as never })).rejects.toThrow()
      await expect(fetch(server.url)).rejects.toThrow(
        `/unlisted, to which GET ${server.url} was redirected`,
      )
      expect(other.seen).toMatchObject([{ url: '/listed' }])
    })
  })
})

test("a reassigned realFetch gets the caller's own arguments", async () => {
  const init = { method: 'POST', body: new URLSearchParams('a=1') }
  const realFetch = (fetchMock.dontMock().realFetch = jest.fn().mockResolvedValue('anything'))
  expect(await fetchMock('/a', init)).toBe('anything')
  expect(realFetch.mock.calls[0][0]).toBe('/a')
  expect(realFetch.mock.calls[0][1]).toBe(init)
})

describe.each(['auto', 'cross-fetch'] as const)('under %s, a spy on the fetch of', (classes) => {
  const version3 = require.resolve('cross-fetch', { paths: [require.resolve('jest-fetch-mock-3')] })
  afterEach(() => jest.restoreAllMocks())

  test.each([
    ['cross-fetch 4', 'cross-fetch'],
    ['cross-fetch 3', version3],
  ])('%s sees a pass-through, as in 3.0.3', async (_name, path) => {
    const mock = createFetchMock(jest, { classes }).enableMocks().dontMock()
    const spy = jest.spyOn(require(path), 'fetch')
    expect(await (await fetch(server.url)).text()).toBe('server')
    expect(spy).toHaveBeenCalledTimes(1)
    expect(mock).toHaveBeenCalledTimes(1)
    mock.disableMocks()
  })
})

describe('a stand-in for the real fetch', () => {
  const create = (realFetch, options = {}) =>
    Object.assign(createFetchMock(jest, options).dontMock(), { realFetch })

  test('gives a Response that gains nothing', async () => {
    const response = new node.Response('')
    const keys = Reflect.ownKeys(response)
    expect(Reflect.ownKeys(await create(async () => response)('/'))).toEqual(keys)
  })

  test("gets the caller's own Request of another class", async () => {
    const request = new (jest.requireActual('node-fetch').Request)('/')
    expect(await create(async (input) => input === request, { classes: 'native' })(request)).toBe(
      true,
    )
  })

  test('stays when the classes change', () => {
    const realFetch = jest.fn()
    expect(create(realFetch).enableMocks({ classes: 'cross-fetch' }).disableMocks().realFetch).toBe(
      realFetch,
    )
  })

  test('gets a data: URL', async () => {
    expect(await create(async () => 'mine')('data:,a')).toBe('mine')
  })

  test("gets the caller's own redirect setting under a list, and may answer with nothing", async () => {
    const realFetch = jest.fn()
    const mock = create(realFetch, { allowNetwork: ['/a'] })
    expect([await mock('/a'), await mock('/a', { redirect: 'error' })]).toEqual([
      undefined,
      undefined,
    ])
    expect(realFetch.mock.calls.map(([, init]) => init.redirect)).toEqual(['manual', 'error'])
  })

  test('does not wait for an upload that no matcher of the list needs', async () => {
    const mock = create(async () => 'mine', { allowNetwork: [{ url: '/b', text: '' }, '/a'] })
    expect(
      await mock('/a', { method: 'POST', body: openStream().stream, duplex: 'half' } as never),
    ).toBe('mine')
  })

  test('is not blamed on a redirect where there was none', async () => {
    await expect(create(jest.fn(), { allowNetwork: false })('/a')).rejects.toThrow(
      /^GET \/a was about to reach/,
    )
  })
})

test.each(['auto', 'native'] as const)(
  "under %s, a real response has results of the test's realm",
  async (classes) => {
    server.handle = (_request, response) => response.end('[]')
    const response = await createFetchMock(jest, { classes }).dontMock()(server.url)
    expect([await response.json(), 'buffer' in response]).toEqual([
      expect.any(Array),
      classes === 'auto',
    ])
  },
)

test("a failed connection is a TypeError of the test's, with its cause", async () => {
  server.handle = (_request, response) => response.destroy()
  const error = await rejectionOf(
    createFetchMock(jest, { classes: 'native' }).dontMock()(server.url),
  )
  expect(error).toMatchObject({ name: 'TypeError', cause: { code: 'UND_ERR_SOCKET' } })
})

test("cross-fetch's real fetch takes a URL with no scheme for https", async () => {
  const call = createFetchMock(jest, { classes: 'cross-fetch' }).dontMock()(
    server.url.slice('http:'.length),
  )
  await expect(call).rejects.toThrow('request to https://127.0.0.1')
})

test("cross-fetch's real fetch gets the caller's own arguments where it understands them", async () => {
  createFetchMock(jest, { classes: 'cross-fetch' }).enableMocks().dontMock()
  const spy = jest.spyOn(require('cross-fetch'), 'fetch').mockResolvedValue('spied')
  const calls = [
    ['/a', { method: 'PUT', body: 'a' }],
    [new Request('/a', { method: 'PUT', body: 'a' }), undefined],
    ['/a', {}],
  ]
  for (const args of calls) await fetch(...(args as [string]))
  const seen = [...spy.mock.calls]
  spy.mockRestore()
  globalThis.fetchMock.disableMocks()
  expect(seen).toEqual(calls)
})
