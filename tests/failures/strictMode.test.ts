import fc from 'fast-check'
import fetchMock from 'jest-fetch-mock'
import { seeded } from '../support/effort'
import { rejectionOf, textOf, textsOf, useMock } from '../support/platform'

// Enabled inside a hook, where it cannot register its own, so these tests may catch rejections.
useMock({ strict: true })

test('only the built-in empty reply is refused', async () => {
  fetchMock.route('/route').once('').dontMockIf('/real')
  expect(await textsOf('/queued', '/route', '/real')).toEqual(['', '', 'real'])
  expect(await rejectionOf(fetch('/other'))).toBeInstanceOf(Error)
  expect(fetchMock).toHaveLastFetched('/other')
  fetchMock.mockResponse('')
  expect(await textOf('/other')).toBe('')
})

test('the error names the nearest routes and why each missed', async () => {
  fetchMock
    .route('GET /far/away')
    .route('PUT /users')
    .route({ url: 'POST /users', query: { page: 1 }, headers: { 'x-team': 'blue' } })
    .route({ url: 'POST /users', json: { name: 'Ada' } })
  const init = { method: 'POST', body: '{"name":"Eve"}', headers: { authorization: 'secret' } }
  expect((await rejectionOf(fetch('/users', init))).message).toMatchInlineSnapshot(`
   "Nothing is set up to answer POST /users, and strict mode is on.

   Nearest routes:
     route { url: "POST /users", json: { name: "Ada" } } at strictMode.test.ts:23
       json.name: expected "Ada", received "Eve"
     route 'PUT /users' at strictMode.test.ts:21
       method: expected "PUT", received "POST"
     route { url: "POST /users", query: { page: 1 }, headers: { x-team: "blue" } } at strictMode.test.ts:22
       query "page": expected "1", received none
       header "x-team": expected "blue", received none

   If the call is meant to fail:
     fetchMock.route('POST /users', '', { networkError: true })
   To answer it:
     fetchMock.route('POST /users', {})"
  `)
})

test('the suggested line is code that matches its request', async () => {
  const piece = fc.constantFrom(
    ...'\'"`\\/:*?#&=%. \n\t$é🎉\u2028a(){}[]',
    '${a}',
    '%2F',
    '%zz',
    '..',
    "');throw 1//",
    '__proto__',
  )
  const start = fc.constantFrom(
    '',
    '/',
    'http://api.test/',
    'https://api.test:8443/',
    'http://[::1]/',
    'app:',
  )
  const url = fc
    .tuple(start, fc.array(piece, { maxLength: 8 }))
    .map(([start, pieces]) => start + pieces.join(''))
  const method = fc.constantFrom('GET', 'patch', 'M-SEARCH', "A'B")
  const property = fc.asyncProperty(url, method, async (url, method) => {
    const { message } = await rejectionOf(fetchMock.resetMocks()(url, { method }))
    fc.pre(!message.startsWith('Invalid URL'))
    new Function('fetchMock', message.split('\n').at(-1))(fetchMock)
    expect((await fetch(url, { method })).status).toBe(200)
    await expect(fetch('http://api.test/something/else', { method })).rejects.toThrow('strict mode')
  })
  await fc.assert(property, seeded(1500, 8))
}, 30000)

test("a refusal lists the test's routes ahead of one that a reset removed", async () => {
  fetchMock.enableMocks({ strict: true }).route('GET /removed').resetMocks().route('POST /removed')
  await expect(fetch('/removed')).rejects.toThrow(/route 'POST \/removed'[^]*route 'GET \/removed'/)
})
