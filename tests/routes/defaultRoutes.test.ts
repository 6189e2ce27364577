import fetchMock from 'jest-fetch-mock'
import { rejectionOf, textOf, textsOf, useMock } from '../support/platform'

useMock()
beforeEach(() => void fetchMock.clearDefaultRoutes().defaultRoute('GET /users/:id', 'default'))

test.each([
  ['a queued reply', () => fetchMock.once('first'), 'first'],
  ['a hold', () => fetchMock.hold().respond('first'), 'first'],
  ['a route', () => fetchMock.route(/users/, 'first'), 'first'],
  ['mockResponse', () => fetchMock.mockResponse('first'), 'first'],
  ['dontMock', () => fetchMock.dontMock(), 'real'],
])('%s goes before a default', async (_name, setUp, text) => {
  setUp()
  expect(await textOf('/users/1')).toBe(text)
})

test.each([
  ['resetMocks', () => fetchMock.resetMocks()],
  ['clearRoutes', () => fetchMock.clearRoutes()],
  ['jest.resetAllMocks', () => jest.resetAllMocks()],
])('a default outlives %s', async (_name, reset) => {
  reset()
  expect(await textsOf('/users/1', '/other')).toEqual(['default', ''])
})

test('a default route without a reply gives empty text', async () => {
  expect(await (await fetchMock.defaultRoute('/empty')('/empty')).text()).toBe('')
})

test('the latest match answers, with its params and init', async () => {
  fetchMock.defaultRoute({ url: 'GET /users/:id', query: { a: 1 } }, (_, { params }) => params.id, {
    status: 201,
  })
  const response = await fetch('/users/7?a=1')
  expect([response.status, await response.text(), await textOf('/users/7')]).toEqual([
    201,
    '7',
    'default',
  ])
})

test('clearDefaultRoutes removes them, and nothing else', async () => {
  fetchMock.route('/kept', 'kept').clearDefaultRoutes()
  expect(await textsOf('/users/1', '/kept')).toEqual(['', 'kept'])
})

test('toHaveUsedAllMocks ignores them', () => expect(fetchMock).toHaveUsedAllMocks())

test('a data: URL goes before them', async () => {
  fetchMock.defaultRoute(/./, 'default')
  expect(await textOf('data:,own')).toBe('own')
})

test('strict mode lets them answer, and names them among the near misses', async () => {
  fetchMock.enableMocks({ strict: true })
  expect(await textOf('/users/1')).toBe('default')
  expect((await rejectionOf(fetch('/usres/1'))).message).toMatch(
    /default route 'GET \/users\/:id' at defaultRoutes.test.ts:\d+\n +path: /,
  )
})

test('a mistake is a TypeError', () => {
  expect(() => fetchMock.defaultRoute('/', '', 404 as never)).toThrow(
    'fetchMock.defaultRoute: init must be',
  )
  expect(() => fetchMock.defaultRoute(undefined)).toThrow('A matcher must be')
})
