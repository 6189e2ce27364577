// Credentials stay off the disk, and data comes back unchanged. Every credential here is made up.
import { createFetchMock } from 'jest-fetch-mock/factory'
import { formOf, node } from '../support/platform'
import { post, useHarFile } from './support'

const har = useHarFile()
const S = 'q7Zr2LmX9vB4nT6yK1pW8sD3'
const UUID = '3f2b8c1e-7a4d-4e9b-b6c5-0d1e2f3a4b5c'
const base64 = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
const CLAIMS = `${base64({ alg: 'HS256' })}.${base64({ sub: 'ada' })}`

/** Runs the work while recording from `respond`, and gives what it returns on replay. */
async function roundTrip(respond, work, options = {}, replayOptions = options) {
  const realFetch = async (url) => {
    const reply = respond(String(url))
    return reply instanceof node.Response ? reply : new node.Response(reply)
  }
  const mock = Object.assign(createFetchMock(jest), { realFetch }).replay(har.path, {
    ...options,
    record: true,
  })
  await work(mock, true)
  await mock.flush()
  return work(createFetchMock(jest).replay(har.path, replayOptions), false)
}

const replayed = (text, options?) =>
  roundTrip(
    () => text,
    async (fetch) => (await fetch('/')).text(),
    options,
  )

test.each([
  '{ "errors": { "password": ["is too short"] } }',
  '{ "errors": { "password": "is too short", "token": "required" } }',
  '{ "data": { "changePassword": { "status": "OK", "__typename": "ChangePasswordV2Payload" } } }',
  '{ "token": { "symbol": "ETH", "decimals": 18, "address": "0xC02aaA39b223FE8D0A0e5C4F27eAD9083C756Cc2" } }',
  '{ "token_endpoint": "https://id.test/token", "refresh_token_expires_in": 86400, "reset_password_url": "/reset" }',
  '{ "items": [], "nextPageToken": "", "hasPassword": true, "token": null }',
  `{ "auth": { "user": { "id": "${UUID}", "email": "ada.lovelace.1815@a.test", "since": "2020-01-01T00:00:00Z" } } }`,
  `{ "key": "${UUID}", "code": "ERR_INVALID_ARGUMENT_42", "publicKey": "${S}", "sha": "${S}" }`,
  '{ "key": "uploads/2024/photo-123456.jpg", "tokens": ["ETH", "BTC"], "name": "password_policy", "value": "strict" }',
  '<script>if(a&&b.token==c){go(1)};token=read(a);x=a&&token</script>',
  `<Error><Code>NoSuchKey</Code><Key>a/b.txt</Key></Error><code>${S}</code>`,
  '<label>Password: <input type="password" name="password" value=""></label>',
  'Password: must be long\n?code=US&state=CA',
])('%s comes back unchanged', async (text) => {
  expect(await replayed(text)).toBe(text)
})

test.each([
  '{"access_token":"@"}',
  '{"token":{"value":"@"}}',
  '{"auth":{"list":["@"]}}',
  '{"errors":{"token":"@"}}',
  '{"key":"@"}',
  '{"sessionId":"@"}',
  '{"recovery_codes":["@"]}',
  '{"primaryKey":"@"}',
  '[{"name":"DB_PASSWORD","value":"@"}]',
  '{"token_endpoint":"https://id.test/?client_secret=@"}',
  '{"db":"postgres://ada:@@db.test/a"}',
  '{"db":"Server=a;AccountKey=@;Port=1"}',
  '{"payload":"{\\"password\\":\\"@\\"}"}',
  '{"note":"use Bearer @ here"}',
  '{"pem":"-----BEGIN RSA PRIVATE KEY-----\\n@\\n-----END RSA PRIVATE KEY-----"}',
  'data: {"token":"@"}\n\n',
  'access_token=@&scope=a',
  'A=1\nAPI_KEY=@\n',
  'db:\n  password: @\n',
  '<Credentials><SecretAccessKey>@</SecretAccessKey></Credentials>',
  '<wsse:Password Type="text">\n  @\n</wsse:Password>',
  '<a:SessionToken><![CDATA[@]]></a:SessionToken>',
  "<db user='ada' password='@'/>",
  '<input type="hidden" name="csrf_token" value="@">',
  '<meta name="csrf-token" content="@">',
  '<a href="/a?b=1&amp;token=@">',
  '<script>window.data = {"token":"@"}</script>',
])('the credential in the reply %j is replaced, and nothing else', async (template) => {
  expect(await replayed(template.replace('@', S))).toBe(template.replace('@', 'REDACTED'))
})

test.each([
  'sk_live_',
  'sk-proj-',
  'ghp_',
  'github_pat_',
  'glpat-',
  'xoxb-',
  'AIza',
  'ya29.',
  'npm_',
])('a value that starts with %s is a credential under any name', async (prefix) =>
  expect(await replayed(`{"a":"see ${prefix}${S}."}`)).toBe('{"a":"see REDACTED."}'),
)

test.each([
  ['a long key', (secret) => [`/a?key=${secret}`]],
  ['an OAuth code', (secret) => [`/callback?code=${secret}&state=1`]],
  ['an app ID', (secret) => [`/a?appid=${secret}`]],
  ['a session in the path', (secret) => [`/a;jsessionid=${secret}`]],
  ['x-functions-key', (secret) => ['/a', { headers: { 'x-functions-key': secret } }]],
  ['x-session-id', (secret) => ['/a', { headers: { 'x-session-id': secret } }]],
  ['a code verifier', (secret) => ['/a', post(new URLSearchParams({ code_verifier: secret }))]],
  ['a SAML response', (secret) => ['/a', post(formOf({ SAMLResponse: secret }))]],
  ['a key in JSON', (secret) => ['/a', post(JSON.stringify({ a: { key: secret } }))]],
  ['XML', (secret) => ['/a', post(`<a><Password>${secret}</Password></a>`)]],
])('%s in a request stays off the disk, and a dummy matches in its place', async (_name, make) => {
  const work = async (fetch, isLive) => (await fetch(...make(isLive ? S : 'dummy'))).text()
  expect(await roundTrip(() => 'hit', work)).toBe('hit')
  expect(har.text()).not.toContain(S)
})

test.each([
  [
    'a short OAuth code',
    ['/a', post(new URLSearchParams('grant_type=authorization_code&code=a1b2c'))],
    'a1b2c',
  ],
  ['a UUID as a key', [`/a?key=${UUID}`], UUID],
  ["a bot's token", [`https://api.test/bot1234567:${S}/getMe`], S],
  ['a webhook', [`https://hooks.slack.com/services/T1/B1/${S}`], S],
  ['a file', ['/a', post(formOf({ f: new Blob([`<a><Secret>${S}</Secret></a>`]) }))], S],
  ['all under a secret name', ['/a', post('{"auth":{"user":"ada"}}')], 'ada'],
])('%s in a request stays off the disk, and still matches', async (_name, args, secret) => {
  expect(
    await roundTrip(
      () => 'hit',
      async (fetch) => (await fetch(...args)).text(),
    ),
  ).toBe('hit')
  expect(har.text()).not.toContain(secret)
})

describe('a value that is known to be secret', () => {
  const useToken = async (fetch) => {
    const { token } = await (await fetch('/login')).json()
    const sent = encodeURIComponent(token)
    const replies = [
      await fetch(`/carts/${sent}`),
      await fetch(`/a?cursor=${sent}`),
      await fetch('/a', post(JSON.stringify([token]))),
    ]
    return Promise.all(replies.map((reply) => reply.text()))
  }

  test('is replaced wherever else it stands, and the call that sends the placeholder back matches', async () => {
    const token = `${S}/+=`
    const respond = (url) =>
      JSON.stringify(url.endsWith('login') ? { token } : { error: `${token} is bad` }).replace(
        '/',
        '\\/',
      )
    expect(await roundTrip(respond, useToken)).toEqual(Array(3).fill('{"error":"REDACTED is bad"}'))
    expect(har.text()).not.toContain(S)
  })

  test('that is too short to tell stays elsewhere, and the placeholder still matches', async () => {
    const respond = (url) => (url.endsWith('login') ? '{"token":"abc"}' : 'abc')
    expect(await roundTrip(respond, useToken)).toEqual(['abc', 'abc', 'abc'])
  })

  test('is replaced in what was recorded before, and matches where the test itself knows it', async () => {
    const work = async (fetch) => {
      const first = await (await fetch(`/keys/${S}`)).text()
      await fetch('/me', { headers: { authorization: `Basic ${btoa(`ada:${S}`)}` } })
      return first
    }
    expect(await roundTrip(() => `for ${S}`, work)).toBe('for REDACTED')
    expect(har.text()).not.toContain(S)
    await expect(createFetchMock(jest).replay(har.path)('/keys/new')).rejects.toThrow(
      'No recording',
    )
  })
})

test('a JWT keeps its header and claims in a reply, and nothing in a header of a request', async () => {
  const jwt = `${CLAIMS}.${S}`
  const respond = () =>
    node.Response.json(
      { id_token: jwt, other: jwt },
      { headers: { 'set-cookie': `a=${jwt}; Path=/` } },
    )
  const work = async (fetch) => {
    const response = await fetch('/', {
      headers: { authorization: `Bearer ${jwt}`, cookie: `a=${jwt}` },
    })
    return [await response.json(), response.headers.get('set-cookie')]
  }
  const unsigned = `${CLAIMS}.REDACTED`
  expect(await roundTrip(respond, work)).toEqual([
    { id_token: unsigned, other: unsigned },
    `a=${unsigned}; Path=/`,
  ])
  expect(har.entries()[0].request.headers.map(({ value }) => value)).toEqual([
    'REDACTED',
    'a=REDACTED',
  ])
})

test('redact takes values as well as names', async () => {
  const text =
    '{"cardNumber":{"a":1},"field":"cardNumber","who":"Ada Lovelace","n":4242,"m":142420,"s":"shipping"}'
  expect(
    await replayed(text, { redact: ['cardNumber', 'Ada Lovelace', '4242', 'pin', undefined] }),
  ).toBe(
    '{"cardNumber":{"a":"REDACTED"},"field":"cardNumber","who":"REDACTED","n":"REDACTED","m":142420,"s":"shipping"}',
  )
})

test('a token is found by its shape in a standard header too', async () => {
  const reply = () => new node.Response('', { headers: { vary: `Bearer ${S}` } })
  expect(await roundTrip(reply, async (fetch) => (await fetch('/')).headers.get('vary'))).toBe(
    'Bearer REDACTED',
  )
})

test('redact also takes the name of a standard header', async () => {
  const reply = () => new node.Response('', { headers: { expires: '1234', age: '5' } })
  const work = async (fetch) => Object.fromEntries((await fetch('/')).headers)
  expect(await roundTrip(reply, work, { redact: ['expires'] })).toMatchObject({
    expires: 'REDACTED',
    age: '5',
  })
})

test('a listed value in a URL matches its stand-in', async () => {
  const work = async (fetch, isLive) =>
    (
      await fetch(
        `https://${isLive ? 'acme-42' : 'test'}.api.test/${isLive ? 'acme-42' : 'test'}/a`,
      )
    ).text()
  expect(await roundTrip(() => 'hit', work, { redact: ['acme-42'] }, { redact: ['test'] })).toBe(
    'hit',
  )
  expect(har.text()).not.toContain('acme')
})

test('keep exempts a name, which then counts in a match', async () => {
  const work = async (fetch, isLive) =>
    Promise.all(
      (isLive ? ['ETH', 'BTC'] : ['BTC', 'ETH']).map(async (token) =>
        (await fetch(`/?token=${token}`)).text(),
      ),
    )
  const respond = (url) => JSON.stringify({ token: url.slice(-3), secret: 'a' })
  expect(await roundTrip(respond, work, { keep: ['token'] })).toEqual([
    '{"token":"BTC","secret":"REDACTED"}',
    '{"token":"ETH","secret":"REDACTED"}',
  ])
})
