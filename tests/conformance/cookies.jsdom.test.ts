// Compares the option `cookies` with jsdom's own XMLHttpRequest against real servers.
import fetchMock from 'jest-fetch-mock'
import { createFetchMock } from 'jest-fetch-mock/factory'
import { useHarFile } from '../replay/support'
import { textOf, useMock } from '../support/platform'
import { useServer } from '../support/server'

const RealXhr = XMLHttpRequest
const [own, other] = [useServer(), useServer()]
const implOf = (object) =>
  object[Object.getOwnPropertySymbols(object).find((key) => key.description === 'impl')]
const { parseURL } = jest.requireActual('whatwg-url')

beforeAll(() => {
  // Jest has no way to move the page, and the first server's origin is known only now.
  const page = implOf(document)
  page._URL = parseURL(own.url)
  page._origin = globalThis['_origin'] = own.url
})

/** The query says what to reply. */
const to = (path, cookies = [], location = '') =>
  `${path}?${new URLSearchParams({ reply: JSON.stringify({ cookies, location }) })}`

function replyTo(url) {
  const { cookies, location } = JSON.parse(new URL(url, own.url).searchParams.get('reply'))
  const cors = {
    'access-control-allow-origin': own.url,
    'access-control-allow-credentials': 'true',
  }
  const headers = {
    ...cors,
    ...(cookies.length && { 'set-cookie': cookies }),
    ...(location && { location }),
  }
  return { status: location ? 302 : 200, headers }
}

const overXhr = (getClass) => (url, withCredentials) =>
  new Promise((resolve, reject) => {
    const xhr = Object.assign(new (getClass())(), { onload: resolve, onerror: reject })
    xhr.open('GET', url)
    Object.assign(xhr, { withCredentials }).send()
  })
const overFetch = (url, include) => fetch(url, include && { credentials: 'include' })

const SCENARIOS = {
  'a list, with HttpOnly': () => [[to('/', ['a=1', 'b=2; HttpOnly'])], [to('/')]],
  'a path': () => [[to('/x/y', ['a=1', 'b=2; Path=/z'])], [to('/x/a')], [to('/z')], [to('/')]],
  'a new value, and an expiry with a comma': () => [
    [to('/', ['a=1', 'b=2'])],
    [to('/', ['a=3', 'b=; Expires=Thu, 01 Jan 1970 00:00:00 GMT'])],
    [to('/')],
  ],
  'a foreign domain and a malformed cookie': () => [
    [to('/', ['a=1; Domain=b.test', ';', 'c=3'])],
    [to('/')],
  ],
  'each hop of a redirect': () => [
    [to('/1', ['a=1'], to('/2', ['b=2', 'a=3'], to('/3')))],
    [to('/')],
  ],
  'another origin, without credentials': () => [
    [to('/', ['a=1'])],
    [other.url + to('/', ['b=2'])],
    [to('/')],
  ],
  'another origin, with credentials': () => [
    [to('/', ['a=1'])],
    [other.url + to('/', ['b=2']), true],
    [to('/')],
  ],
}

function serveForReal() {
  const sent = []
  own.handle = other.handle = ({ url, headers }, response) => {
    sent.push(headers.cookie ?? null)
    const reply = replyTo(url)
    response.writeHead(reply.status, reply.headers).end()
  }
  return sent
}

async function play(steps, send) {
  const shown = []
  for (const [url, withCredentials] of steps()) {
    await send(url, withCredentials)
    shown.push(document.cookie)
  }
  return shown
}

describe.each(['auto', 'native'])('classes: %s', (classes) => {
  useMock({ classes, cookies: true, xhr: true, followRedirects: true })
  afterEach(() => void fetchMock.resetMocks())

  describe.each([
    ['fetch', overFetch],
    ['XMLHttpRequest', overXhr(() => XMLHttpRequest)],
  ])('%s', (_client, send) => {
    test.each(Object.entries(SCENARIOS))('%s', async (_name, steps) => {
      const sent = serveForReal()
      const real = [
        await play(
          steps,
          overXhr(() => RealXhr),
        ),
        [...sent],
      ]
      expect(sent.some(Boolean)).toBe(true)

      fetchMock.resetMocks().mockResponse((_request, { url }) => replyTo(url))
      const shown = await play(steps, send)
      expect([shown, fetchMock.sent().map(({ headers }) => headers.cookie ?? null)]).toEqual(real)

      const absolute = (url, credentials) => send(new URL(url, own.url).href, credentials)
      const passedThrough = serveForReal()
      fetchMock.resetMocks().dontMock().realFetch = createFetchMock(jest, {
        classes,
      } as never).realFetch
      expect([await play(steps, absolute), passedThrough]).toEqual(real)
    })
  })

  test('matchers and reply functions see the header, and mock.calls stays as given', async () => {
    document.cookie = 'a=1'
    fetchMock.route({ headers: { cookie: expect.stringContaining('a=1') } }, ({ headers }) =>
      headers.get('cookie'),
    )
    const init = { headers: { cookie: 'own=1' } }
    expect([await textOf(new Request('/') as never), await textOf('/', init)]).toEqual([
      'a=1',
      'own=1; a=1',
    ])
    expect(fetchMock.mock.calls[1]).toEqual(['/', { headers: { cookie: 'own=1' } }])
  })

  // jsdom's own class keeps the earlier hop's header here, which no browser does.
  test('a redirect out of the path of a cookie leaves it behind', async () => {
    fetchMock.mockResponse((_request, { url }) => replyTo(url))
    await fetch(to('/x/1', ['a=1'], to('/x/2', [], to('/y'))))
    expect(fetchMock.sent().map(({ headers }) => headers.cookie)).toEqual([
      undefined,
      'a=1',
      undefined,
    ])
  })

  test("credentials: 'omit' neither sends nor stores", async () => {
    document.cookie = 'a=1'
    await fetchMock.once('', { headers: { 'set-cookie': 'b=2' } })(
      new Request('/', { credentials: 'omit' }),
    )
    expect([fetchMock.sent()[0].headers, document.cookie]).toEqual([{}, 'a=1'])
  })

  test('a call in the same tick does not have the cookie of a reply yet', async () => {
    fetchMock.once(new Response('', { headers: { 'set-cookie': 'a=1' } }))
    await Promise.all([fetch('/'), fetch('/')])
    await fetch('/')
    expect(fetchMock.sent().map(({ headers }) => headers.cookie)).toEqual([
      undefined,
      undefined,
      'a=1',
    ])
  })

  test('without the option, the jar is left alone', async () => {
    document.cookie = 'a=1'
    fetchMock.enableMocks({ cookies: false }).resetMocks()
    await fetchMock.once('', { headers: { 'set-cookie': 'b=2' } })('/')
    expect([fetchMock.sent()[0].headers, document.cookie]).toEqual([{}, 'a=1'])
    fetchMock.enableMocks({ cookies: true })
  })

  describe('a recording', () => {
    const har = useHarFile()

    test('sets the cookies of each hop, live and replayed', async () => {
      const sent = serveForReal()
      const visit = async (record) => {
        const mock = createFetchMock(jest, { classes, cookies: true } as never).resetMocks()
        await mock.replay(har.path, { record })(
          to('/1', ['a=1', 'b=2; HttpOnly'], to('/2', ['c=3'])),
        )
        await mock(to('/3'))
        await mock.flush()
        return document.cookie
      }
      expect(await visit(true)).toBe('a=1; c=3')
      expect(await visit(false)).toMatch(/^a=REDACTED\S*; c=REDACTED\S*$/)
      expect(sent).toEqual([null, 'a=1; b=2', 'a=1; b=2; c=3'])
    })
  })
})
