import fetchMock from 'jest-fetch-mock'
import { rejectionOf, useMock } from '../support/platform'

useMock()

describe('a refusal', () => {
  beforeEach(() => void fetchMock.enableMocks({ strict: true }))
  const refusalOf = async (url, init?) =>
    (await rejectionOf(fetch(url, init))).message.replace(/ at \S+:\d+$/gm, '')

  test('with no routes', async () => {
    expect(await refusalOf('/a')).toMatchSnapshot()
  })

  test.each([
    ['/a?b=1&token=c&d=2', 'GET', "'GET /a?b=1&d=2'"],
    ['a/b', 'GET', "'GET http://localhost/a/b'"],
    ['//b.test/a', 'GET', "'GET http://b.test/a'"],
    ['/.//a', 'GET', "'GET http://localhost//a'"],
    ['https://b.test:1/a', 'patch', "'patch https://b.test:1/a'"],
    ["/it's", 'GET', "'GET /it\\'s'"],
    [`/a?${'b'.repeat(5000)}`, 'GET', "'GET /a'"],
    ['/a:b?c', 'GET', "{ method: 'GET', url: '/a:b?c' }"],
    ['/a?token=b', 'M-SEARCH', "{ method: 'M-SEARCH', url: '/a', query: {} }"],
    ['xhttp:a"b?c=1#de', 'GET', `{ method: 'GET', url: 'xhttp:a"b?c=1' }`],
  ])('of %s by %s suggests %s', async (url, method, matcher) => {
    expect((await refusalOf(url, { method })).split('\n').at(-1)).toBe(
      `  fetchMock.route(${matcher}, {})`,
    )
  })

  test('of a long operation suggests no more than its start', async () => {
    const body = JSON.stringify({ operationName: 'a'.repeat(10000) })
    expect((await refusalOf('/', { method: 'POST', body })).length).toBeLessThan(1000)
  })

  test('names a few routes, each by its start', async () => {
    for (let route = 0; route < 100; route++) fetchMock.route(`/${'b'.repeat(5000)}`)
    const message = await refusalOf('/a')
    expect([/^ {2}route '\/b+'$/m.test(message), message.length < 4000]).toEqual([true, true])
  })

  // Each is nearer than the next.
  const BY_DISTANCE = [
    { query: { a: 1 } },
    { json: { a: 2, b: 2, c: 1, operationName: 'Users' } },
    { json: { a: 2, b: 2, c: 2 } },
    { method: 'PUT' },
    'POST /:any/:other/lisp',
    'POST /api/usres/list',
    { operation: 'Usres' },
    'POST /api/teams/list/all',
    /none/,
    { operation: 'Other' },
    'POST /x',
  ]

  test.each(BY_DISTANCE.slice(1).map((further, index) => [BY_DISTANCE[index], further]))(
    'has %p before %p',
    async (nearer, further) => {
      const init = { method: 'POST', body: '{"a":1,"b":1,"c":1,"operationName":"Users"}' }
      const firstRoute = async (...matchers) => {
        fetchMock.resetMocks()
        for (const matcher of matchers) fetchMock.route(matcher)
        return (await refusalOf('/api/users/list', init)).split('\n')[3]
      }
      expect(await firstRoute(further, nearer)).toBe(await firstRoute(nearer))
    },
  )

  test('places a route from evaluated code at the line that evaluated it', async () => {
    new Function("fetchMock.route('/b')")()
    expect((await rejectionOf(fetch('/a'))).message).toMatch(
      /'\/b' at refusalMessages.test.ts:\d+\n/,
    )
  })

  test('names a hold, a default route, and a URL that is not valid', async () => {
    fetchMock
      .enableMocks({ strict: false })
      .route('http://')
      .enableMocks({ strict: true })
      .defaultRoute('/b')
      .hold('PUT /a')
    const message = await refusalOf('/a')
    fetchMock.clearDefaultRoutes()
    expect(message).toContain(`Nearest routes:
  hold 'PUT /a'
    method: expected "PUT", received "GET"
  default route '/b'
    path: expected "/b", received "/a"
  route 'http://'
    url is not valid
`)
  })

  test('names a route that a reset removed, early or late among many, but no hold', async () => {
    const mock = fetchMock.createFetchMock(jest, { strict: true })
    for (let route = 1; route <= 500; route++) mock.route(`/${route}`).resetMocks()
    mock.hold('/held')
    mock.resetMocks()
    const isNamed = async (url) => (await rejectionOf(mock(url))).message.includes('removed it')
    expect(await Promise.all(['/1', '/500', '/held'].map(isNamed))).toEqual([true, true, false])
  })
})
