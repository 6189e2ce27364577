import fetchMock from 'jest-fetch-mock'
import { formOf, node, textOf, textsOf, underEachClasses } from '../support/platform'

const API = 'http://api.test'
const post = (body, headers = {}) => ({ method: 'POST', body, headers })

// A matcher, a call that it matches, and a call that it does not.
const CASES = [
  ['/api/a', '/api/a', '/api/a/'],
  ['/api/a', 'http://localhost/api/a', `${API}/api/a`],
  ['http://localhost/api/a', '/api/a', '/api/a?b'],
  ['api/a', '/api/a', '/b/api/a'],
  [API, API, `${API}:81`],
  [new URL(`${API}/a`), 'HTTP://API.test:80/a', `${API}/A`],
  ['/a#top', '/a#bottom', '/b#top'],
  ['/a?x=1&y=a b', '/a?y=a+b&x=1', '/a?x=1'],
  ['/a?x=1&x=2', '/a?x=1&x=2#', '/a?x=2&x=1'],
  ['/a?x=1&y=1&x=2', '/a?x=1&x=2&y=1', '/a?x=2&y=1&x=1'],
  ['getting there', 'getting there', '/there'],
  ['/café', '/caf%c3%a9', '/cafe'],
  ['/a?q=%7B%22a%22:1%7D', '/a?q={"a":1}', '/a?q={}'],
  ['/a%2Fb', '/a%2fb', '/a/b'],
  ['/100%', '/100%', '/100'],
  ['get /users/:id', `${API}/users/1?x#y`, '/users/1/posts'],
  ['GET /users/:id/', '/users/1', '/users/'],
  ['GET /users', '/users/', '/Users'],
  ['GET /', API, '/a'],
  ['GET /a#top', '/a', '/b'],
  ['PATCH /a', ['/a', { method: 'patch' }], '/a'],
  [`* ${API}:8080/files/*`, [`${API}:8080/files/a/b`, post('')], `${API}/files/a`],
  [`GET ${API}:80`, `${API}/`, 'https://api.test/'],
  ['GET *', '/any/thing', ['/', post('')]],
  ['GET /a.b/(c)+', '/a.b/(c)+', '/axb/cc'],
  ['GET /v1/files:copy', '/v1/files:copy', '/v1/files:move'],
  ['GET /img/:name.png', '/img/a.b.png', '/img/a.jpg'],
  ['GET /caf%C3%A9/日本', '/café/%E6%97%A5%E6%9C%AC', '/café'],
  ['GET /s?b=2&a=1', '/s?a=1&c=3&b=2', '/s?a=1'],
  [/^\/api/, '/api/a', `${API}/api`],
  [/^http:\/\/localhost\/a/gy, '/a', '/b'],
  [(request) => request.method === 'POST', ['/', post('')], '/'],
  [{ method: '*', url: '/a' }, ['/a', post('')], '/b'],
  [{ url: '/a', method: 'GET' }, '/a', '/a?b'],
  [{ query: { a: [] } }, '/', '/?a'],
  [{ query: { a: ['1', '2'] } }, '/?a=1&a=2', '/?a=1&a=3'],
  [{ query: { a: ['1'] } }, '/?a=1', '/?a=1&a=2'],
  [{ query: { a: expect.any(Array) }, url: '/a' }, '/a?a=1', '/b?a=1'],
  [{ query: { a: '1\n' } }, '/?a=1%0A', '/?a=1%0D%0A'],
  [{ headers: { a: ['1', '2'], b: ' 3 ' } }, ['/', post('', { a: '1, 2', b: '3' })], '/'],
  [
    { headers: { asymmetricMatch: (headers) => 'X-A' in headers } },
    ['/', post('', { 'x-a': '' })],
    '/',
  ],
  [
    { headers: { asymmetricMatch: (headers) => `${headers}` && Object.hasOwn(headers, 'A') } },
    ['/', post('', { a: '' })],
    '/',
  ],
  [{ headers: { a: '' } }, ['/', post('', { a: ' \t ' })], '/'],
  [' GET   /a ', '/a', '/b'],
  ['GET a', '/a', '/b'],
  ['PURGE /a', ['/a', { method: 'PURGE' }], '/a'],
  [`PURGE ${API}`, [API, { method: 'PURGE' }], API],
  ['M-SEARCH *', ['/a', { method: 'M-SEARCH' }], '/a'],
  ['forget a/b', 'forget a/b', ['/a/b', { method: 'forget' }]],
  ['/a GET /b', '/a GET /b', '/b'],
  ['GET /to/http://a.test', '/to/http://a.test', 'http://a.test'],
  ['GET s3://a/b', 's3://a/b', '/b'],
  ['GET /a?b=cd', '/a?b=cd', '/a?b=c'],
  ['GET /a/{bc}?', '/a', '/b'],
  ['GET */', '/a', ['/a', post('')]],
  [{ method: 'post' }, ['/', post('')], '/'],
  [{ url: expect.stringContaining('/a'), method: expect.stringMatching(/^G/) }, '/a', '/b'],
  [{ url: expect.not.stringContaining('localhost') }, API, '/a'],
  [{ url: '/s', query: { page: 2, on: true } }, '/s?on=true&q=x&page=2', '/s?page=2'],
  [{ query: { tag: ['a', 'b'] } }, '/?tag=a&x&tag=b', '/?tag=a'],
  [{ query: { tag: 'b' } }, '/?tag=a&tag=b', '/?tag=a'],
  [{ query: { tag: expect.arrayContaining(['b']) } }, '/?tag=b', '/?tag=a&tag=c'],
  [{ query: { a: undefined } }, '/?b', '/?a'],
  [{ query: new URLSearchParams('a=1&a=2') }, '/?a=1&a=2', '/?a=2'],
  [{ query: expect.objectContaining({ a: '1' }) }, '/?a=1', '/?a=2'],
  [{ query: JSON.parse('{"__proto__":"a"}') }, '/?__proto__=a', '/'],
  [{ query: { constructor: expect.anything() } }, '/?constructor', '/'],
  [
    { headers: { 'X-Team': 'blue' } },
    ['/', post('', { 'x-TEAM': 'blue', b: 'c' })],
    ['/', post('', { 'x-team': 'Blue' })],
  ],
  [
    { headers: { a: '1, 2' } },
    [
      '/',
      post('', [
        ['a', '1'],
        ['A', '2'],
      ]),
    ],
    '/',
  ],
  [{ headers: expect.objectContaining({ 'X-A': '1' }) }, ['/', post('', { 'x-a': '1' })], '/'],
  [{ headers: { 'content-type': expect.stringContaining('text/plain') } }, ['/', post('x')], '/'],
]

const BODY_CASES = [
  [
    { json: { a: [1, { b: expect.any(String) }] } },
    '{"a":[1,{"b":"x"}]}',
    '{"a":[1,{"b":"x"}],"c":1}',
  ],
  [{ json: { a: 1, b: undefined } }, '\uFEFF{ "a": 1.0 }', 'not json'],
  [{ json: { at: new Date(0) } }, '{"at":"1970-01-01T00:00:00.000Z"}', ''],
  [{ json: null }, 'null', '{}'],
  [{ json: [] }, '[]', '{}'],
  [{ json: {} }, '{}', '{"__proto__":{}}'],
  [{ json: JSON.parse('{"__proto__":{"a":1}}') }, '{"__proto__":{"a":1}}', '{}'],
  [{ json: expect.objectContaining({ a: [1] }) }, '{"a":[1],"b":2}', '{"a":[2]}'],
  [{ text: 'é' }, Buffer.from('é'), 'é '],
  [{ text: '' }, '', 'x'],
  [{ text: '\uFEFFa' }, '\uFEFFa', 'a'],
  [{ form: { a: 'b c' } }, new URLSearchParams('a=b c&d=e'), 'a=b+c'],
  [
    { form: { a: 'one\ntwo', n: 1 } },
    formOf({ a: 'one\ntwo', n: '1', z: '' }),
    formOf({ a: 'one' }),
  ],
  [
    { form: { f: new File(['a'], 'a.txt') } },
    formOf({ f: new File(['a'], 'a.txt') }),
    formOf({ f: new File(['a'], 'b.txt') }),
  ],
  [
    { form: { f: expect.any(File) } },
    formOf({ f: new node.Blob(['a']) }, node.FormData),
    formOf({ f: 'a' }),
  ],
].map(([matcher, hit, miss]) => [matcher, ['/', post(hit)], ['/', post(miss)]])

const send = (call) => textOf(...([call].flat(1) as [string]))

underEachClasses(() => {
  test.each([...CASES, ...BODY_CASES])(
    'case %#, %p, holds for routes, history and assertions',
    async (matcher, hit, miss) => {
      fetchMock.route(matcher as never, 'hit')
      expect([await send(hit), await send(miss), await send(hit)]).toEqual(['hit', '', 'hit'])
      expect(fetchMock.requests(matcher as never)).toHaveLength(2)
      expect(fetchMock).toHaveNthFetched(1, matcher as never)
      expect(fetchMock).not.toHaveNthFetched(2, matcher as never)
    },
  )

  test.each(CASES)('case %#, %p, holds for the If methods', async (matcher, hit, miss) => {
    fetchMock.mockIf(matcher as never, 'hit')
    expect([await send(hit), await send(miss)]).toEqual(['hit', 'real'])
  })

  test('params are decoded once', async () => {
    fetchMock.route({ url: 'GET /:a/:__proto__/*' }, (_request, { params }) =>
      Object.entries(params).join(' '),
    )
    expect(await textsOf('/a%2Fb/%C3%A9/c/d', '/%2525/%zz/')).toEqual([
      'a,a/b __proto__,é *,c/d',
      'a,%25 __proto__,%zz *,',
    ])
  })
})

test('JSON of any depth is matched, and a miss in it is explained', async () => {
  const nested = (leaf) => `${'{"a":'.repeat(5000)}${leaf}${'}'.repeat(5000)}`
  await fetch('/', { method: 'POST', body: nested(1) })
  expect(fetchMock).toHaveFetched({ json: JSON.parse(nested(1)) })
  expect(() => expect(fetchMock).toHaveFetched({ json: JSON.parse(nested(2)) })).toThrow(
    'json.a.a.a',
  )
})
