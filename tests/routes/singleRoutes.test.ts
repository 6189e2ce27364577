import fetchMock from 'jest-fetch-mock'
import { messageOf, textOf, textsOf, useMock } from '../support/platform'

useMock()
afterEach(() => void fetchMock.clearDefaultRoutes())

describe('removeRoute', () => {
  const predicate = () => true

  test.each([
    ['a pattern', () => 'GET /a'],
    ['a RegExp', () => /\/a/],
    ['a URL', () => new URL('http://localhost/a?b=1')],
    ['a function', () => predicate],
    ['fields', () => ({ url: 'GET /a', query: { b: expect.any(String) }, headers: new Headers() })],
  ])('removes each route with %s that is equal', async (_name, make) => {
    fetchMock.route(make(), 'first').routeOnce(make(), 'second').defaultRoute(make(), 'default')
    expect(await textOf('/a?b=1')).toBe('first')
    expect(fetchMock.removeRoute(make())).toBe(fetchMock)
    expect(await textOf('/a?b=1')).toBe('default')
  })

  test.each([
    ['GET /a', 'get /a'],
    [/a/, /a/i],
    [() => true, () => true],
    [{ json: [1] }, { json: [1, 2] }],
    [{ json: {} }, { json: { a: 1 } }],
    [{ json: expect.any(String) }, { json: expect.any(Number) }],
    [{ text: expect.stringContaining('a') }, { text: expect.not.stringContaining('a') }],
  ])('tells %p from %p', (given, other) => {
    expect(() => fetchMock.route(given).removeRoute(other)).toThrow(
      'No route was given the matcher',
    )
    expect(fetchMock.unusedMocks()).toHaveLength(1)
  })

  test('names the routes that there are, and takes no hold or default route', () => {
    fetchMock.defaultRoute('/a').route('/b').hold('/a')
    expect(() => fetchMock.removeRoute('/a')).toThrow(
      'fetchMock.removeRoute: No route was given the matcher "/a". Give one of "/b".',
    )
  })

  test('keeps the order of the other routes, and of later ones', async () => {
    fetchMock.route('/x').route('/y').routeOnce('/a', '1').removeRoute('/x').removeRoute('/y')
    expect(await (fetchMock.route(/a/, '2'), textsOf('/a', '/a'))).toEqual(['1', '2'])
  })
})

test('unusedMocks() lists what toHaveUsedAllMocks() complains of', async () => {
  expect(fetchMock.defaultRoute('/d').unusedMocks()).toStrictEqual([])
  await fetchMock.route('/a', '', { times: 2 }).route('GET /b')('/a')
  const unused = fetchMock.once('').unusedMocks()
  expect(unused).toEqual([
    'route "/a" answered 1 of its 2 calls',
    'route "GET /b" was never used',
    '1 queued reply was never used',
  ])
  expect(messageOf(() => expect(fetchMock).toHaveUsedAllMocks())).toContain(unused.join('\n  '))
  for (let count = 0; count < 20; count++) fetchMock.route(`/${count}`)
  expect(fetchMock.unusedMocks()).toHaveLength(23)
})

test('removeRoute ignores an undefined key of variables if no route is equal', () => {
  fetchMock.route({ operation: 'A', variables: { id: 1, after: undefined } })
  expect(() => fetchMock.removeRoute({ operation: 'A', variables: { id: 2 } })).toThrow(TypeError)
  fetchMock.removeRoute({ operation: 'A', variables: { id: 1 } })
  expect(fetchMock.unusedMocks()).toEqual([])
})

test.each(['headers', 'query', 'form', 'variables'])(
  'removeRoute distinguishes empty %s from a key that must be absent',
  (field) => {
    fetchMock.route({ url: '/a', [field]: {} }).route({ url: '/a', [field]: { a: undefined } })
    fetchMock.removeRoute({ url: '/a', method: undefined, [field]: {} })
    expect(fetchMock.unusedMocks()).toEqual([expect.stringContaining('{ a: undefined }')])
  },
)
