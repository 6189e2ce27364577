// What a failed assertion or a refusal says, word for word.
import { inspect } from 'util'
import fetchMock from 'jest-fetch-mock'
import {
  detailsIn,
  formOf,
  matchOf,
  messageOf,
  missOf,
  openStream,
  rejectionOf,
  useMock,
} from '../support/platform'

useMock()

const post = (body, headers = {}) =>
  fetch('/a', { method: 'POST', body, headers, duplex: 'half' } as never)
const list = (length, make) => Array.from({ length }, (_, index) => make(index))
const fields = (length) => Object.fromEntries(list(length, (index) => [`k${index}`, '1']))
const nest = (depth, value, wrap: (inner) => unknown) => list(depth, () => 0).reduce(wrap, value)

test.each([
  ['toHaveFetched', [], '()', 'a call'],
  ['toHaveFetchedTimes', [1], '(n)', '1 call'],
  ['toHaveFetchedTimes', [2, '/a'], '(n, matcher)', '2 calls matching "/a"'],
  ['toHaveLastFetched', ['/a'], '(matcher)', 'the last call matching "/a"'],
  ['toHaveNthFetched', [3, '/a'], '(n, matcher)', 'call 3 matching "/a"'],
  [
    'toHaveFetched',
    ['/a', { method: 'PUT' }],
    '(matcher)',
    'a call matching { url: "/a", method: "PUT" }',
  ],
  [
    'toHaveFetched',
    [{ url: '/a', text: '' }, { text: 'b' }],
    '(matcher)',
    'a call matching [{ url: "/a", text: "" }, { text: "b" }]',
  ],
])('%s(...%j) with no call', (name, args, signature, wanted) => {
  const message = messageOf(() => expect(fetchMock)[name](...args))
  expect(message).toContain(`expect(fetchMock).${name}${signature}\n\nExpected: ${wanted}\n`)
})

test('no call at all comes with advice', () => {
  expect(missOf()).toMatchSnapshot()
})

test('.not has no advice on making a call', () => {
  expect(messageOf(() => expect(fetchMock).not.toHaveFetchedTimes(0))).toMatch(
    /Received: no calls$/,
  )
})

test('nor has a test whose call was refused', async () => {
  await rejectionOf(fetch('/', { body: '' }))
  expect(missOf()).toMatch(/Received: no calls\n\nRefused before sending/)
})

test('too many matches have no nearest call', async () => {
  for (const url of ['/a', '/b', '/a']) await fetch(url)
  expect(messageOf(() => expect(fetchMock).toHaveFetchedTimes(1, '/a'))).not.toContain('Nearest')
})

test('too few have the latest of the nearest calls that missed', async () => {
  for (const url of ['/b', '/b', '/a']) await fetch(url)
  expect(messageOf(() => expect(fetchMock).toHaveFetchedTimes(2, '/a'))).toContain(
    'Nearest: call 2,',
  )
})

test('the list of calls ends with the last where none is nearest', async () => {
  for (let call = 0; call < 12; call++) await fetch('/a')
  const message = messageOf(() => expect(fetchMock).toHaveFetchedTimes(1))
  expect(message.match(/\d+(?=\. GET)/g).join()).toBe('3,4,5,6,7,8,9,10,11,12')
})

describe('toHaveUsedAllMocks', () => {
  const linesOf = (assertion) =>
    messageOf(() => assertion.toHaveUsedAllMocks())
      .split('\n')
      .slice(2)

  test('names one queued reply', () => {
    expect(linesOf(expect(fetchMock.once('')))).toEqual([
      'Left over:',
      '  1 queued reply was never used',
    ])
  })

  test('counts the routes that it does not list', () => {
    for (let route = 0; route < 100; route++) fetchMock.hold()
    expect(linesOf(expect(fetchMock)).join('\n')).toMatch(
      /^Left over:\n( {2}hold \(any call\) was never used\n)+ {2}and \d+ more routes$/,
    )
  })

  test('counts a route that is used up as used', async () => {
    await fetchMock.routeOnce('/a')('/a')
    expect(linesOf(expect(fetchMock).not)).toEqual([
      'Expected a mock to be left over, but all were used.',
    ])
  })
})

test.each([
  ['/a?b=1', 'query "b": expected "1", received none'],
  ['POST /a?token=1', 'query "token": expected "1", received none'],
  [{ url: '/a?b=1', query: {} }, 'query "b": expected "1", received none'],
  [
    'PUT http://b.test',
    'method: expected "PUT", received "POST"\norigin: expected "http://b.test", received "http://localhost"\npath: expected "/", received "/a"',
  ],
  [{ headers: { a: '1' } }, 'header "a": expected "1", received none'],
  [
    { headers: expect.objectContaining({ a: '1' }) },
    'headers: expected ObjectContaining {"a": "1"}, received {}',
  ],
  [{ json: 1 }, 'body is empty, not JSON'],
  [{ form: {} }, 'body is not a form (its content type is not set)'],
  [{ operation: 'A' }, 'operation is missing: the call is not GraphQL'],
  ['/b*/c', 'path: expected "/b*/c", received "/a"'],
  ['POST /b/:id', 'path: expected "/b/:id", received "/a"'],
  [/\/:id/, 'url: expected /\\/:id/, received "/a"'],
])('a POST with no body misses %p', async (matcher, details) => {
  await post(null)
  expect(detailsIn(missOf(matcher))).toBe(details)
})

test('variables that an asymmetric matcher refuses', async () => {
  await post('{"operationName":"A"}')
  expect(detailsIn(missOf({ variables: expect.objectContaining({ a: 1 }) }))).toBe(
    'variables: expected ObjectContaining {"a": 1}, received {}',
  )
})

describe('a body', () => {
  const diffOf = (matcher) => detailsIn(missOf(matcher)).split('+ Received\n\n')[1]

  test('of JSON has each place named', async () => {
    await post('{"a-b":1,"1a":1,"c":[1]}')
    expect(detailsIn(missOf({ json: { 'a-b': 2, '1a': 2, c: [2] } })).match(/^json\S+/gm)).toEqual([
      'json["a-b"]:',
      'json["1a"]:',
      'json.c[0]:',
    ])
  })

  test('of JSON has a diff, where a matcher that passed is no difference', async () => {
    await post('{"a":[1,{"b":2,"token":"c"}],"d":{},"e":"1970-01-01T00:00:00.000Z"}')
    const json = {
      a: [expect.any(Number), { b: 3, token: expect.any(String) }],
      d: [],
      e: new Date(0),
      f: undefined,
    }
    expect(diffOf({ method: 'PUT', json })).toBe(`@@ -2,10 +2,10 @@
    "a": Array [
      1,
      Object {
-       "b": 3,
+       "b": 2,
        "token": "c",
      },
    ],
-   "d": Array [],
+   "d": Object {},
    "e": "1970-01-01T00:00:00.000Z",
  }`)
  })

  test.each([
    [{ a: list(11, () => 1) }, { a: list(12, () => 1) }, false],
    [{ a: [{}] }, { a: [{ b: 1 }] }, true],
  ])(
    'of JSON that has more than %j suggests objectContaining only for keys',
    async (json, sent, suggests) => {
      await post(JSON.stringify(sent))
      expect(missOf({ json }).includes('objectContaining')).toBe(suggests)
    },
  )

  test('of JSON that is a list where an object is expected has a diff', async () => {
    await post('[1]')
    expect(detailsIn(missOf({ json: { a: 1 } }))).toMatch(/\n\n.*Comparing two different types/)
  })

  test('of JSON keeps a matcher that failed, and masks secrets in lists', async () => {
    await post('[{"a":1,"token":"b"}]')
    expect(diffOf({ json: [{ a: expect.any(String) }] })).toMatch(
      /- +"a": Any<String>,\n\+ +"a": 1,\n\+ +"token": "\*\*\*",/,
    )
  })

  test('of text has a diff, with three lines around a change', async () => {
    await post('1\n2\n3\n4\n5\n6')
    expect(diffOf({ method: 'PUT', text: '1\n2\n3\n4\n5\nsix' })).toBe(
      '@@ -3,4 +3,4 @@\n  3\n  4\n  5\n- six\n+ 6',
    )
  })

  test.each([
    ['that matches', { method: 'PUT', text: '[1]' }],
    ['of JSON that matches', { method: 'PUT', json: [1] }],
    ['against an asymmetric matcher', { text: expect.stringContaining('2') }],
    ['with very many differences', { json: list(5000, () => 1) }],
  ])('%s has no diff', async (_name, matcher) => {
    await post('[1]')
    expect(detailsIn(missOf(matcher))).not.toContain('\n\n')
  })

  test.each([
    ['lists', (inner) => [inner]],
    ['objects', (a) => ({ a })],
  ])('of %s is followed 50 levels deep', async (_name, wrap) => {
    const hasDiff = async (depth) => {
      await fetchMock.mockClear()('/a', {
        method: 'POST',
        body: JSON.stringify(nest(depth, 1, wrap)),
      })
      return missOf({ json: nest(depth, 2, wrap) }).includes('- Expected')
    }
    expect([await hasDiff(50), await hasDiff(51)]).toEqual([true, false])
  })

  test('that has not ended says so', async () => {
    await post(openStream().stream)
    expect(detailsIn(matchOf())).toBe('\n(not read to its end)')
  })

  test('that is cut gains no colour code', async () => {
    await post(Buffer.alloc(5000, 'a'))
    expect(() => expect(fetchMock).not.toHaveFetched()).toThrow('aaa… (cut short)')
  })

  test('is not cut inside a colour code, and its colour is ended', async () => {
    for (let shift = 0; shift < 6; shift++) {
      await post(Buffer.from('a'.repeat(shift) + '\x1b[31mb'.repeat(1000)))
      expect(() => expect(fetchMock).not.toHaveLastFetched({})).toThrow(/[bm].\[0m… \(cut short\)/)
    }
  })

  test.each(['a', '日'])('of many %s is cut within 2 KB, between characters', async (character) => {
    await post(Buffer.from(character.repeat(5000)))
    const details = detailsIn(matchOf())
    expect(details).toMatch(new RegExp(`^\\n${character}+… \\(cut short\\)$`))
    expect(Buffer.byteLength(details)).toBeLessThan(2000)
  })

  test('that starts as expected for a long while is shown from near the difference', async () => {
    await post(`${'a'.repeat(1000)}c`)
    expect(missOf({ text: `${'a'.repeat(1000)}b` })).toMatch(/expected "…a+b", received "…a+c"/)
  })
})

test.each([
  [new URL('http://a.test/?token=b'), '"http://a.test/?token=***"'],
  [new Blob(['a'], { type: 'a/b' }), 'Blob { name: undefined, type: "a/b", size: 1 }'],
  [new Map([['token', 'a']]), '{ token: "***" }'],
  [{ a: Object.assign(() => {}, { [inspect.custom]: () => 'mine' }) }, '{ a: [Function] }'],
  [{ asymmetricMatch() {}, toString: () => 'Mine' }, 'Mine'],
])('the bad argument %p is shown as %s', (xhr, shown) => {
  expect(messageOf(() => fetchMock.enableMocks({ xhr } as never)).split('Received: ')[1]).toBe(
    shown,
  )
})

test("React Native's file is shown with its uri", async () => {
  const form = { _parts: [['f', { uri: 'file:///a', name: 'a' }]], getParts() {} }
  await post(form)
  expect(missOf({ form: { f: '' } })).toContain('size: 0, uri: "file:///a" }')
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
    /No route matched GET \/users,.*\nNearest routes:\n {2}route 'GET \/usres' at assertionMessages.test.ts/,
  )
})

test('an asymmetric matcher prints its keys in order', async () => {
  await post('1')
  expect(missOf({ json: expect.objectContaining({ b: 1, a: 2 }) })).toContain('{"a": 2, "b": 1}')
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

test('many differences are counted, not listed', async () => {
  await post('{}')
  expect(missOf({ query: fields(100), json: fields(100) })).toMatch(
    /and \d+ more differences\n.*and \d+ more differences in the JSON/s,
  )
})
