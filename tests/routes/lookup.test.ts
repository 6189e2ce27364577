// A route with a URL or a pattern is looked up, so that many routes cost a call no more than few.
import fetchMock from 'jest-fetch-mock'
import { textsOf, useMock } from '../support/platform'

useMock()

/** A route's `method` is asked each time that the route is tried. */
async function isTried(url, call, more = {}) {
  const asymmetricMatch = jest.fn(() => false)
  await fetchMock.resetMocks().route({ url, method: { asymmetricMatch }, ...more })(call)
  return asymmetricMatch.mock.calls.length > 0
}

test.each([
  ['/a', '/b'],
  ['/a', '/a?b'],
  ['/a?b=1', '/a?b=2'],
  ['http://a.test/a', 'http://b.test/a'],
  ['GET /a/b', '/a/c'],
  ['GET /:a/b', '/a/c'],
  ['GET /a/b/*', '/a/c/d'],
  ['GET /a/:b/c/:d?', '/a/b/d'],
  ['GET http://a.test/a', 'http://b.test/a'],
])('%s is not tried for %s', async (url, call) => {
  expect(await isTried(url, call)).toBe(false)
})

test('a URL with more query keys is tried for its path alone', async () => {
  expect([
    await isTried('/a', '/a?b', { query: {} }),
    await isTried('/a', '/b', { query: {} }),
  ]).toEqual([true, false])
})

test('patterns with and without an origin are both found', async () => {
  fetchMock
    .route('GET /a', '1')
    .route('GET http://b.test/b', '2')
    .route('/c', '3')
    .route('http://b.test/d', '4')
  expect(await textsOf('/a', 'http://b.test/b', '/c', 'http://b.test/d')).toEqual([
    '1',
    '2',
    '3',
    '4',
  ])
})

test('routes of every shape keep their order', async () => {
  const matchers = [
    'GET /a/:b',
    '/a/b',
    /b$/,
    'GET http://localhost/a/b',
    'http://localhost/a/b',
    'GET /a/b',
    'a/b',
  ]
  matchers.forEach((matcher, index) => fetchMock.routeOnce(matcher, String(index)))
  expect((await textsOf(...matchers.map(() => '/a/b'))).join('')).toBe('0123456')
})

test('the latest override goes first, also after a call', async () => {
  fetchMock.route('/a', '1', { override: true })
  await fetch('/a')
  fetchMock.routeOnce('/a', '2', { override: true }).routeOnce('/a', '3', { override: true })
  expect(await textsOf('/a', '/a', '/a')).toEqual(['3', '2', '1'])
})

test('a route that is used up is not tried', async () => {
  const predicate = jest.fn(() => true)
  fetchMock.routeOnce(predicate).route(/b/).route(/c/)
  await textsOf('/a', '/a')
  expect(predicate).toHaveBeenCalledTimes(1)
})

test('a URL that is relative to the page follows the page', async () => {
  const moveTo = (path) =>
    globalThis.history
      ? history.pushState(null, '', path)
      : Object.assign(globalThis, { location: { href: `http://localhost${path}` } })
  fetchMock.route('b', 'hit').route('c/', 'hit')
  moveTo('/a/')
  const texts = await textsOf('/a/b', '/a/c/', '/b')
  moveTo('/')
  expect(texts).toEqual(['hit', 'hit', ''])
})
