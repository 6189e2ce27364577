import fetchMock from 'jest-fetch-mock'
import { messageOf, textOf, useMock } from '../support/platform'

useMock()

const post = (body, headers = {}) => fetch('/a', { method: 'POST', body, headers })

test.each([
  ['a string', (init) => fetch('/users', init)],
  ['a Request', (init) => fetch(new Request('/users', init))],
])('routes and assertions see a body in %s', async (_name, send) => {
  fetchMock.route('GET /users/:id', (_request, { params }) => ({ body: { id: params.id } }))
  fetchMock.route(
    { url: 'POST /users', json: { name: expect.any(String) } },
    { id: 7 },
    { status: 201 },
  )
  const response = await send({
    method: 'POST',
    headers: { 'X-Team': 'blue' },
    body: '{"name":"Ada"}',
  })
  expect(fetchMock).toHaveFetched({
    url: 'POST /users',
    headers: { 'x-team': 'blue' },
    json: { name: 'Ada' },
  })
  expect([response.status, await response.json(), await textOf('/users/7')]).toEqual([
    201,
    { id: 7 },
    '{"id":"7"}',
  ])
})

test('the matchers count and place calls', async () => {
  expect(fetchMock).not.toHaveFetched()
  expect(fetchMock).not.toHaveLastFetched(/./)
  await Promise.all(['/a', '/b', '/a'].map((url) => fetch(url)))
  expect(fetchMock).toHaveFetchedTimes(3)
  expect(fetchMock).toHaveFetchedTimes(0, '/c')
  expect(fetchMock).not.toHaveFetchedTimes(1, '/a')
  expect(fetchMock).toHaveLastFetched('/a')
  expect(fetchMock).not.toHaveLastFetched('/b')
  expect(fetchMock).toHaveNthFetched(2, '/b')
  expect(fetchMock).not.toHaveNthFetched(4, /./)
  expect(messageOf(() => expect(fetchMock).toHaveFetchedTimes(1, '/a'))).toContain(
    '3 calls, of which 2 matched',
  )
})

test('toHaveUsedAllMocks lists what is left', async () => {
  fetchMock.route('/a').route('/b', '', { times: 2 }).route('/c').hold('/d')
  await Promise.all([fetch('/a'), fetch('/b')])
  fetchMock.once('').mockResolvedValueOnce(new Response())
  expect(messageOf(() => expect(fetchMock).toHaveUsedAllMocks())).toMatchInlineSnapshot(`
   "expect(fetchMock).toHaveUsedAllMocks()

   Left over:
     route "/b" answered 1 of its 2 calls
     route "/c" was never used
     hold "/d" was never used
     2 queued replies were never used"
  `)
  jest.resetAllMocks()
  expect(fetchMock.clearRoutes()).toHaveUsedAllMocks()
})

test('a failing .not shows the call, and masks the secrets that the matcher does not name', async () => {
  await post('{"a":1}', { authorization: 'Bearer named', cookie: 'hidden' })
  const matcher = { headers: { Authorization: 'Bearer named' } }
  expect(messageOf(() => expect(fetchMock).not.toHaveFetched(matcher))).toMatchInlineSnapshot(`
   "expect(fetchMock).not.toHaveFetched(matcher)

   Expected: not a call matching { headers: { Authorization: "Bearer named" } }
   Received: 1 call

   Matched: call 1, POST /a
     authorization: Bearer named
     cookie: ***
     content-type: text/plain;charset=UTF-8

     {"a":1}

   Calls:
     1. POST /a"
  `)
  const whole = messageOf(() =>
    expect(fetchMock).toHaveFetched({ headers: expect.objectContaining({ a: 'b' }) }),
  )
  expect(whole).toContain('authorization: "***", cookie: "***"')
})

test.each([
  [{ json: {} }, 'body is not JSON: "<html>"'],
  [{ form: {} }, 'body is not a form (its content type is "text/plain;charset=UTF-8")'],
  [{ text: '<HTML>' }, 'text: expected "<HTML>", received "<html>"'],
  ['http://api.test/a', 'origin: expected "http://api.test", received "http://localhost"'],
  ['/:name', 'A pattern starts with a method or *: "* /:name"'],
  [/b$/, 'url: expected /b$/, received "/a"'],
  [() => false, 'function returned false'],
])('a miss of %p gives its reason', async (matcher, reason) => {
  await post('<html>')
  expect(messageOf(() => expect(fetchMock).toHaveFetched(matcher))).toContain(reason)
})

test('a call that fetch refused is not passed over in silence', async () => {
  await fetch('/a', { body: 'x' }).catch(() => {})
  expect(messageOf(() => expect(fetchMock).toHaveFetched('/a'))).toMatch(
    /Refused before sending: 1 call.*GET\/HEAD method cannot have body/s,
  )
})

test('a message has at most 10 calls, the nearest among them', async () => {
  for (let i = 1; i <= 30; i++) await fetch(i === 12 ? '/uesrs' : `/other/${i}`)
  const message = messageOf(() => expect(fetchMock).toHaveFetched('/users'))
  expect(message.match(/^ +\d+\. /gm)).toHaveLength(10)
  expect(message).toMatch(/Nearest: call 12, .*Calls \(10 of 30\):.*12\. GET \/uesrs/s)
})

test('a message has at most 2 KB of a body, and still shows a late difference', async () => {
  const long = 'Z'.repeat(50000)
  await post(JSON.stringify(Array(50).fill(long)))
  await post(`${long}received`)
  const messages = [
    messageOf(() => expect(fetchMock).toHaveNthFetched(1, { json: Array(50).fill('') })),
    messageOf(() => expect(fetchMock).toHaveLastFetched({ text: `${long}expected` })),
    messageOf(() => expect(fetchMock).not.toHaveFetched()),
  ]
  for (const message of messages) expect(message.match(/Z/g).length).toBeLessThanOrEqual(2048)
  expect(messages[1]).toMatch(/Zexpected", received ".*Zreceived"/)
})

describe.each([
  ['toHaveFetched', []],
  ['toHaveFetchedTimes', [1]],
  ['toHaveLastFetched', []],
  ['toHaveNthFetched', [1]],
])('%s', (name, lead) => {
  beforeEach(() => fetch('/u?a=1'))
  const assert = (...args) => expect(fetchMock)[name](...lead, ...args)

  test.each(['/u?a=1', { query: { a: 1 } }, { method: 'GET' }, () => true])(
    'takes more fields after %p',
    (matcher) => {
      assert(matcher, { method: 'GET' })
      expect(messageOf(() => assert(matcher, { method: 'POST' }))).toContain(
        'method: expected "POST", received "GET"',
      )
    },
  )

  test('still asks for the matcher', () => {
    expect(() => assert({ method: 'PUT' }, { method: 'GET' })).toThrow('Nearest')
  })

  test.each([['POST'], [{ body: 'x' }], [{}, {}]])('refuses %p after the matcher', (...more) => {
    expect(() => assert('/u', ...more)).toThrow(TypeError)
  })
})
