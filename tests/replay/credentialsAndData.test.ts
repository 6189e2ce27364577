// Each rule that finds a credential is weighed here against data that looks like one. All values are made up.
import { brotliCompressSync, brotliDecompressSync, gunzipSync, gzipSync } from 'zlib'
import { createFetchMock } from 'jest-fetch-mock/factory'
import { formOf, node } from '../support/platform'
import { entry, post, useHarFile } from './support'

const har = useHarFile()
const [A, B] = ['q7Zr2LmX9vB4nT6yK1pW8sD3', 'Xk29vLq8Zr4Tn7Bw1Ym5Hc6d']
const HEX = '6e1295ed6c29495e54cc05947f18c8af'
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } })
const json = async (call) => (await call).json()

/** Runs the work while the replies are served in turn and recorded, and gives what it returns on replay. */
async function roundTrip(replies, work, options = {}) {
  const realFetch = async () => new node.Response(...[replies.shift() ?? ''].flat())
  const mock = Object.assign(createFetchMock(jest), { realFetch })
  await work(mock.replay(har.path, { ...options, record: true }))
  await mock.flush()
  return work(createFetchMock(jest).replay(har.path, options))
}

const SCRIPT = 'text/javascript'

test.each([
  ['data', '{"key":"@"}', 'reports/2024/01/summary'],
  ['data', '{"code":"@"}', 'SUMMER-2024-SALE-15'],
  ['data', '{"key":"@"}', 'order-2024-000123-eu'],
  ['data', '{"sessionKey":"@"}', 'user:1234:profile:v2'],
  ['data', '{"productCode":"@"}', 'shirt_blue_XL_2024Q1'],
  ['data', '{"key":"@"}', `photos/${HEX}`],
  ['data', `{"rows":[{"id":"${HEX}","key":"@"}]}`, HEX],
  ['data', '<ListBucketResult><Contents><Key>@</Key></Contents></ListBucketResult>', HEX],
  ['data', '{"password":{"policy":"@"}}', 'strict'],
  ['data', '{"token":{"type":"@"}}', 'bearer'],
  ['data', '{"title":{"S":"@"}}', A],
  ['data', 'var config = { "token": "@" }; start(config)', A, SCRIPT],
  ['a credential', '{"key":"@"}', HEX],
  ['a credential', '{"code":"@"}', 'A1B2-C3D4-E5F6-G7H8'],
  ['a credential', '{"session":"@"}', 'sess_81726354091827364550'],
  ['a credential', '{"key":"@"}', 'wJalrXUtnFEMI/K7MDENG/bPxRfiCY42'],
  ['a credential', '{"accessKey":"@"}', `photos/${HEX}`],
  ['a credential', '{"password":"@"}', 'correct-horse-battery-42'],
  ['a credential', '{"id":"a","apiKey":"@"}', HEX],
  ['a credential', '<Settings><Key>@</Key></Settings>', HEX],
  ['a credential', '{"password":{"S":"@"}}', 'pw'],
  ['a credential', '{"fields":{"secret":{"stringValue":"@"}}}', 'hunter2'],
  ['data', '{"backup_codes_url":"@"}', 'settings'],
  ['data', '{"backup_codes":[{"label":"@"}]}', 'first'],
  ['data', '{"token":"@"}', A, 'application/zip'],
  ['a credential', '{"token":"@"}', A, 'application/vnd.zipcodes+json'],
  ['a credential', '{"token":"@"}', A, 'application/vnd.subscription; profile=css'],
  ['a credential', '{"backup_codes":["@"]}', '1234-5678'],
  ['a credential', '{"recoveryCodes":[{"code":"@"}]}', 'abcde-fghij'],
  ['a credential', '{"mfa":{"recovery_code":"@"}}', '12345678'],
  ['a credential', '{"access_token":"@"}', A, SCRIPT],
  ['a credential', '/**/ callback({"access_token":"@"});', A, 'application/javascript'],
])('it is %s in %s, with %s', async (kind, template, value, type = 'application/json') => {
  const reply = [template.replace('@', value), { headers: { 'content-type': type } }]
  const text = await roundTrip([reply], async (fetch) => (await fetch('/')).text())
  expect(text).toBe(template.replace('@', kind === 'data' ? value : 'REDACTED'))
})

test('a password that the request lost is found wherever the reply echoes it under that name', async () => {
  const echo = '{"password":{"current":"pw1","policy":"strict"}}'
  const work = (fetch) => json(fetch('/', post('{"password":{"next":"pw1"}}')))
  expect(await roundTrip([echo], work)).toEqual({
    password: { current: 'REDACTED', policy: 'strict' },
  })
})

describe('different secrets', () => {
  test('under one name get a placeholder each, which the same value keeps', async () => {
    const replies = [A, B, A].map((token) => JSON.stringify({ token, link: `/t/${token}` }))
    const work = async (fetch) => [
      await json(fetch('/')),
      await json(fetch('/')),
      await json(fetch('/')),
    ]
    expect(await roundTrip(replies, work)).toEqual(
      ['REDACTED', 'REDACTED-2', 'REDACTED'].map((token) => ({ token, link: `/t/${token}` })),
    )
  })

  test('differ too if only their use shows them to be secret', async () => {
    const work = async (fetch) => {
      const values = [await json(fetch('/')), await json(fetch('/'))]
      for (const value of values) await fetch('/use', bearer(value.handle))
      return values
    }
    const replies = [A, B].map((handle) => JSON.stringify({ handle }))
    expect(await roundTrip(replies, work)).toEqual([
      { handle: 'REDACTED' },
      { handle: 'REDACTED-2' },
    ])
  })

  test('lead to their own entries, in any order', async () => {
    let order = [0, 1]
    const work = async (fetch) => {
      const logins = [await json(fetch('/login')), await json(fetch('/login'))]
      const names = []
      for (const index of order)
        names[index] = await json(fetch('/me', bearer(logins[index].token)))
      order = [1, 0]
      return names
    }
    const replies = [`{"token":"${A}"}`, `{"token":"${B}"}`, '"Ada"', '"Bob"']
    expect(await roundTrip(replies, work)).toEqual(['Ada', 'Bob'])
  })

  test.each([
    ['a query', (token) => [`/me?token=${token}`]],
    ['JSON', (token) => ['/me', post(JSON.stringify({ token }))]],
    ['a form', (token) => ['/me', post(new URLSearchParams({ token }))]],
    ['a multipart form', (token) => ['/me', post(formOf({ token }))]],
    ['gzipped JSON', (token) => ['/me', post(gzipSync(JSON.stringify({ token })))]],
    ['both at once', (token, other) => [`/me?from_token=${token}&to_token=${other}`]],
  ])('lead to their own entries when they are sent back in %s', async (_name, request) => {
    let order = [0, 1]
    const work = async (fetch) => {
      const tokens = [(await json(fetch('/login'))).token, (await json(fetch('/login'))).token]
      const names = []
      for (const i of order) names[i] = await json(fetch(...request(tokens[i], tokens[1 - i])))
      order = [1, 0]
      return names
    }
    const replies = [`{"token":"${A}"}`, `{"token":"${B}"}`, '"Ada"', '"Bob"']
    expect(await roundTrip(replies, work)).toEqual(['Ada', 'Bob'])
  })

  test('differ if the request had them under different names', async () => {
    const work = async (fetch) => json(fetch('/', post(JSON.stringify({ token: A, secret: B }))))
    expect(await roundTrip([JSON.stringify([A, B])], work)).toEqual(['REDACTED', 'REDACTED-2'])
  })

  test("keep their order beside one of the test's own", async () => {
    const work = async (fetch) => {
      const denied = await json(fetch('/me', bearer('an-expired-token-1')))
      const { token } = await json(fetch('/login'))
      return [denied, await json(fetch('/me', bearer(token)))]
    }
    expect(await roundTrip(['"no"', `{"token":"${A}"}`, '"Ada"'], work)).toEqual(['no', 'Ada'])
  })
})

test.each([A, `eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhIn0.${A}`])(
  'under a name in keep, %s stays whole once it is sent on',
  async (token) => {
    const work = async (fetch) => {
      const reply = await json(fetch('/login'))
      await fetch('/me', bearer(reply.token))
      return reply
    }
    expect(await roundTrip([JSON.stringify({ token })], work, { keep: ['token'] })).toEqual({
      token,
    })
    expect(har.entries()[1].request.headers).toEqual([{ name: 'authorization', value: 'REDACTED' }])
  },
)

describe('a placeholder in a path', () => {
  const replaying = (path) =>
    createFetchMock(jest).replay(
      har.write({ ...entry(`GET ${path}`, 'found'), _test: { file: 'a', name: 'b' } }),
    )

  test.each(['reports/2024/01/summary', 'wJalrXUtnFEMI/K7MDENG/bPxRfiCY42'])(
    'matches %s',
    async (value) => {
      expect(await (await replaying('/files/REDACTED/meta')(`/files/${value}/meta`)).text()).toBe(
        'found',
      )
    },
  )

  test.each([`${A}/items`, `archive/${A}`, `${A}/17`, 'popular/items'])(
    'does not swallow the rest of %s',
    async (rest) => {
      await expect(replaying('/carts/REDACTED')(`/carts/${rest}`)).rejects.toThrow(
        /REDACTED stands for a value that was treated as a secret.* FETCH_MOCK_RECORD=all/,
      )
    },
  )
})

test.each([
  ['gzip', gzipSync, gunzipSync, { 'content-encoding': 'gzip' }],
  ['gzip with no header', gzipSync, gunzipSync, { 'content-type': 'application/gzip' }],
  ['brotli', brotliCompressSync, brotliDecompressSync, { 'content-encoding': 'br' }],
])('a request body in %s is redacted, and obeys ignore', async (_name, pack, unpack, headers) => {
  let at = 0
  const send = (fetch, id = 1) => {
    const body = pack(JSON.stringify({ id, at: ++at, password: 'pw', note: 'Ada Lovelace' }))
    return json(fetch('/', post(body, headers)))
  }
  const options = { redact: ['Ada Lovelace'], ignore: ['at'] }
  expect(await roundTrip(['"hit"'], send, options)).toBe('hit')
  const saved = unpack(Buffer.from(har.entries()[0].request.postData.text, 'base64'))
  expect(String(saved)).toBe('{"id":1,"at":1,"password":"REDACTED","note":"REDACTED"}')
  await expect(send(createFetchMock(jest).replay(har.path, options), 2)).rejects.toThrow(
    'json.id: expected 1, received 2',
  )
})
