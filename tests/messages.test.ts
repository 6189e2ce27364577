import fetchMock from 'jest-fetch-mock'
import { formOf, matchOf, messageOf, missOf, node, rejectionOf, useMock } from './support/platform'

useMock()

const post = (body, headers = {}, url = '/a') => fetch(url, { method: 'POST', body, headers })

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

test.each([
  ["the test's", File],
  ["Node's", node.File],
])('a form matcher compares the content of %s File', async (_name, Class) => {
  await post(formOf({ f: new File(['abc'], 'a.txt') }))
  expect(fetchMock).toHaveFetched({ form: { f: new Class(['a', 'bc'], 'a.txt') } })
  expect(fetchMock).not.toHaveFetched({ form: { f: new Class(['abd'], 'a.txt') } })
})

test('a file whose content cannot be read at once passes neither way', async () => {
  await post(formOf({ f: new File(['abc'], 'a.txt') }))
  const f = {
    name: 'a.txt',
    size: 3,
    stream() {},
    slice() {},
    arrayBuffer: () => new Promise(() => {}),
  }
  expect(() => expect(fetchMock).toHaveFetched({ form: { f } } as never)).toThrow(
    'cannot be compared',
  )
  expect(() => expect(fetchMock).not.toHaveFetched({ form: { f } } as never)).toThrow(
    'cannot be compared. Give the very file that was sent',
  )
})

test.each([
  expect.objectContaining({ b: [1], a: expect.any(String) }),
  expect.not.objectContaining({ a: 1 }),
  expect.arrayContaining(['a']),
  expect.stringContaining('a'),
  expect.stringMatching(/a/),
  expect.closeTo(5),
])('%p is printed as Jest prints it', async (json) => {
  await post('{"a":1}')
  const { format, plugins } = require('pretty-format')
  const printed = format(json, { min: true, plugins: [plugins.AsymmetricMatcher] })
  expect(missOf({ json })).toContain(`json: expected ${printed}`)
})

test.each([
  [{ a: 1 }, '{"a":1,"b":2}', true],
  [{ a: 2 }, '{"a":1,"b":2}', false],
  [[1], '[1,2]', false],
])('json %j against %s suggests objectContaining: %s', async (json, body, suggests) => {
  await post(body)
  expect(missOf({ json }).includes('expect.objectContaining')).toBe(suggests)
})

test('the empty body of a call that missed its routes names the nearest', async () => {
  fetchMock.route('GET /far/away').route('GET /usres')
  const { stack } = await rejectionOf((await fetch('/users')).json())
  expect(stack).toMatch(
    /No route matched GET \/users,.*\nNearest routes:\n {2}route 'GET \/usres' at messages.test.ts/,
  )
})

describe('secrets', () => {
  const SECRET = 'hunter2'
  const nested = JSON.stringify({
    user: { Password: SECRET },
    tokens: [{ a: SECRET }],
    kept: 'shown',
  })

  describe.each([
    ['a header', () => post('shown', { 'X-API-Key': SECRET, Cookie: SECRET })],
    ['a URL in a header', () => post('shown', { referer: `http://a.test/?sig=${SECRET}` })],
    ['a query', () => fetch(`/a?access%5Ftoken=a ${SECRET}&b=shown`)],
    ['JSON in a query', () => fetch(`/a?shown&v=${encodeURIComponent(nested)}`)],
    ['JSON', () => post(nested)],
    ['JSON in JSON', () => post(JSON.stringify({ payload: nested }))],
    ['broken JSON', () => post(`{"kept":"shown","clientSecret":"${SECRET}`)],
    [
      'a GraphQL argument',
      () => post(JSON.stringify({ query: `{ shown(password: "${SECRET}") }` })),
    ],
    ['a URL-encoded form', () => post(new URLSearchParams({ 'user[passwd]': SECRET, a: 'shown' }))],
    ['a multipart form', () => post(formOf({ API_KEY: SECRET, a: 'shown' }))],
  ])('in %s', (_name, send) => {
    test('are masked in every assertion, and the rest is not', async () => {
      await send()
      const nothing = expect.objectContaining({ none: 1 })
      const matchers = [
        '/a?c',
        /none/,
        { json: {} },
        { json: 1 },
        { text: 'x' },
        { form: nothing },
        { query: nothing },
        { headers: nothing },
      ]
      for (const matcher of matchers) expect(missOf(matcher)).not.toContain(SECRET)
      expect(matchOf()).not.toContain(SECRET)
      expect(matchOf()).toContain('shown')
    })

    test('are masked in refusals', async () => {
      fetchMock
        .enableMocks({ strict: true, allowNetwork: false })
        .route({ json: { none: 1 } })
        .route('/a?c')
      const refused = await rejectionOf(send())
      fetchMock.dontMock()
      expect(`${refused.stack}${(await rejectionOf(send())).stack}`).not.toContain(SECRET)
    })
  })

  test.each([
    [`http://ada:${SECRET}@a.test:port/`, {}],
    [`http://${SECRET}@a.test:port/`, {}],
    ['/', { headers: { authorization: `${SECRET}\n1` } }],
    ['/', { headers: ['authorization', SECRET] }],
    ['/', { headers: { [`authorization: ${SECRET}`]: '' } }],
  ])('are masked where fetch(%j, %j) is refused', async (url, init) => {
    const { message } = await rejectionOf(fetch(url, init as never))
    expect([message.includes('***'), message.includes(SECRET)]).toEqual([true, false])
  })

  test.each([
    { headers: { 'X-Api-Key': 'other' } },
    { headers: new Headers({ 'x-api-key': 'other' }) },
    '/a?token=other',
    /token=other/,
    { json: expect.objectContaining({ password: 'other' }) },
  ])('are shown where the matcher %p names them', async (matcher) => {
    await post(
      JSON.stringify({ password: SECRET, secret: 'unnamed' }),
      { 'x-api-key': SECRET },
      `/a?token=${SECRET}`,
    )
    expect(missOf(matcher)).toContain(SECRET)
    expect(missOf(matcher)).not.toContain('unnamed')
  })

  test.each(['max_tokens', 'token_type', 'author', 'secretary', 'key', 'design'])(
    '%s is none',
    async (name) => {
      await fetch(`/a?${name}=shown`)
      expect(matchOf()).toContain('shown')
    },
  )

  test.each(['GET', 'M-SEARCH'])(
    'the line that strict mode suggests for %s matches without them',
    async (method) => {
      fetchMock.enableMocks({ strict: true })
      const send = () => fetch(`/a?token=${SECRET}&page=2`, { method })
      const line = (await rejectionOf(send())).message.split('\n').at(-1)
      new Function(line)()
      expect([(await send()).status, line.includes('page=2')]).toEqual([200, true])
    },
  )
})

describe.each([
  [
    '2,000 query keys',
    () => fetch(`/a?${Array.from({ length: 2000 }, (_, i) => `key${i}=é`).join('&')}`),
  ],
  ['a long path', () => fetch(`/${'é'.repeat(100000)}`)],
  ['a long URL of another scheme', () => fetch(`blob:${'a'.repeat(1e6)}`)],
  [
    '2,000 headers',
    () =>
      post(
        '',
        Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`h${i}`, 'é'.repeat(100)])),
      ),
  ],
  ['a long list', () => post(JSON.stringify(Array.from({ length: 20000 }, String)))],
])('no message is over 8 KB for %s', (_name, send) => {
  const expectSmall = (message) => expect(Buffer.byteLength(message)).toBeLessThanOrEqual(8000)

  test('in an assertion', async () => {
    for (let call = 0; call < 11; call++) await send()
    for (const message of [missOf('/a?b'), missOf({ json: [] }), matchOf()]) expectSmall(message)
  })

  test('in a refusal, whose suggestion still matches', async () => {
    fetchMock.enableMocks({ strict: true, allowNetwork: false }).route('/a?b').dontMockOnce()
    expectSmall((await rejectionOf(send())).message)
    const { message } = await rejectionOf(send())
    expectSmall(message)
    new Function(message.split('\n').at(-1))()
    expect((await send()).status).toBe(200)
  })
})

test('an asymmetric matcher prints its keys in order', async () => {
  await post('1')
  expect(missOf({ json: expect.objectContaining({ b: 1, a: 2 }) })).toContain('{"a": 2, "b": 1}')
})

test('a secret is masked before the start that two long texts share is dropped', async () => {
  const start = `{"password":"${'a'.repeat(100)}`
  await post(`${start}hunter2"}`)
  expect(missOf({ text: `${start}"}`.replace('password', 'passwore') })).not.toContain('hunter2')
  await fetch('/a?token=a hunter2')
  expect(messageOf(() => expect(fetchMock).toHaveLastFetched(/none/))).not.toContain('hunter2')
})

test('a file is printed by its name, type and size', async () => {
  await post(formOf({ f: new File(['a'], 'a.txt', { type: 'a/b' }) }))
  expect(missOf({ form: { f: 'text' } })).toContain(
    'received File { name: "a.txt", type: "a/b", size: 1 }',
  )
})

test('the first line has no argument where none was given', () => {
  expect(messageOf(() => expect(fetchMock).toHaveFetched())).toMatch(
    /^expect\(fetchMock\).toHaveFetched\(\)\n/,
  )
})

test("strict mode's suggestion leaves out a password in a URL of another scheme", async () => {
  fetchMock.enableMocks({ strict: true, classes: 'cross-fetch' })
  const { message } = await rejectionOf(fetch('app://ada:hunter2@host/a'))
  expect(message).toContain("url: expect.stringContaining('app://ada:') }, {})")
})
