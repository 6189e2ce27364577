import fetchMock from 'jest-fetch-mock'
import {
  detailsIn,
  formOf,
  matchOf,
  messageOf,
  missOf,
  rejectionOf,
  useMock,
} from '../support/platform'

useMock()

const post = (body, headers = {}, url = '/a') => fetch(url, { method: 'POST', body, headers })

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
    [`http://me@example.test:${SECRET}@a.test:port/`, {}],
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

test('a secret is masked before the start that two long texts share is dropped', async () => {
  const start = `{"password":"${'a'.repeat(100)}`
  await post(`${start}hunter2"}`)
  expect(missOf({ text: `${start}"}`.replace('password', 'passwore') })).not.toContain('hunter2')
  await fetch('/a?token=a hunter2')
  expect(messageOf(() => expect(fetchMock).toHaveLastFetched(/none/))).not.toContain('hunter2')
})

test("strict mode's suggestion leaves out a password in a URL of another scheme", async () => {
  fetchMock.enableMocks({ strict: true, classes: 'cross-fetch' })
  const { message } = await rejectionOf(fetch('app://ada:hunter2@host/a'))
  expect(message).toContain("url: expect.stringContaining('app://ada:') }, {})")
})

describe('masking in a body', () => {
  const encode = (times, text) =>
    Array(times)
      .fill(0)
      .reduce((inner) => `u=${encodeURIComponent(inner)}`, text)

  test.each([
    ['a=1&token=b c&d=e', 'a=1&token=***&d=e'],
    [`pwd=it's "a" #b&c=it's`, "pwd=***&c=it's"],
    ["see '/a?pwd=it's' and more", "see '/a?pwd=***' and more"],
    ['{"a":"b=1&pwd=c d"}', '{"a":"b=1&pwd=***"}'],
    ['see https://me@example.test:secret@api.test/', 'see https://me@example.test:***@api.test/'],
    ['see https://me:se/cr#et@api.test/a@b', 'see https://me:***@api.test/a@b'],
    ['see https://api.test:8443/a@b', 'see https://api.test:8443/a@b'],
    ['api+key=a&pwd%=b&sig=%', 'api+key=***&pwd%=b&sig=***'],
    ['see //a:@b and //ab@c/d@e', 'see //a:***@b and //***@c/d@e'],
    [
      '{"auth" : {"token":1,"b":[true,-1.5e+3]},"c":"d"}',
      '{"auth" : {"token":"***","b":[true,"***"]},"c":"d"}',
    ],
    ['{"pwd":12,"a":"b\\u0063"}', '{"pwd":"***","a":"b\\u0063"}'],
    ['{"a":"\\"\\"","pwd":"\\"b\\"c"}', '{"a":"\\"\\"","pwd":"***"}'],
    ['{"a":"pwd=b"}', '{"a":"pwd=***"}'],
    ['{"pwd\\x":"a","token\\x":"b"}', '{"pwd\\x":"a","token\\x":"***"}'],
    ['{"pwd\\":"a"}', '{"pwd\\":"a"}'],
    ['u=a%3Db+c%26pwd%3Dd', 'u=a%3Db%20c%26pwd%3D***'],
    ['f(pwd:"a", b: "c")', 'f(pwd:"***", b: "c")'],
    [
      '; name="pwd"\r\nA: b\r\nC: d\r\n\r\ne\r\n--f',
      '; name="pwd"\r\nA: b\r\nC: d\r\n\r\n***\r\n--f',
    ],
    ['; name="pwd"\r\n\r\ncut', '; name="pwd"\r\n\r\n***'],
    [encode(3, 'pwd=a'), encode(3, 'pwd=***')],
  ])('in %j are masked as %j', async (body, shown) => {
    await post(Buffer.from(body))
    expect(detailsIn(matchOf())).toBe(`\n${shown}`)
  })

  test.each([
    'X-Amz-Credential',
    'passphrase',
    'private_key',
    'refreshTokens',
    'x-auth',
    'credentials',
    'jwt',
  ])('include %s', async (name) => {
    await post(formOf({ [name]: 'hunter2' }))
    expect(matchOf()).not.toContain('hunter2')
  })

  test('are shown where a URL object names them', async () => {
    await fetch('/a?token=mine')
    expect(missOf(new URL('http://localhost/a?token=other'))).toContain('received "mine"')
  })
})

test.each([
  'GET /a?api_key=hunter2',
  '/a/:id?api_key=hunter2',
  /a\?api_key=hunter2/,
  new URL('http://localhost/a?api_key=hunter2'),
  { url: '/a', query: { api_key: 'hunter2' } },
  { url: '/a', query: { api_key: expect.stringContaining('hunter2') } },
  { headers: { authorization: 'Bearer hunter2' } },
  { json: { user: { password: 'hunter2' } } },
  { json: { tokens: ['hunter2'] } },
  { text: 'password=hunter2' },
])("a route's own secret is masked, as is the call's: %p", async (matcher) => {
  fetchMock.enableMocks({ strict: true }).route(matcher)
  const { message } = await rejectionOf(
    post('{"user":{},"tokens":["hunter3"]}', {}, '/a?api_key=hunter3'),
  )
  const messages = message + messageOf(() => expect(fetchMock).toHaveUsedAllMocks())
  expect(messages).toContain('***')
  expect(messages).not.toContain('hunter')
})

describe('a secret that misses its route', () => {
  const missFor = async (authorization) => {
    fetchMock.enableMocks({ strict: true }).route({ headers: { authorization: 'Bearer hunter2' } })
    return fetch('/', { headers: { authorization } }).catch(({ message }) => message)
  }

  test.each(['', 'undefined', 'null', 'Bearer', 'Bearer undefined', 'SSWS null'])(
    'is shown if it is %j',
    async (value) =>
      expect(await missFor(value)).toContain(`expected "***", received "${value}"\n`),
  )

  test.each(['Bearer other', 'hunter3', 'undefined1', 'null x'])(
    'differs if it is %j',
    async (value) => {
      expect(await missFor(value)).toContain('received "***", and the two secrets differ')
    },
  )
})

test('a missing secret is shown in a URL, a header and a body', async () => {
  const body = '{"token":null,"password":"","secret":"hunter2"}'
  await fetch('/?token=undefined&sig=hunter2', {
    method: 'POST',
    headers: { cookie: 'null' },
    body,
  })
  const message = matchOf()
  for (const text of ['token=undefined&sig=***', 'cookie: null', body.replace('hunter2', '***')]) {
    expect(message).toContain(text)
  }
})
