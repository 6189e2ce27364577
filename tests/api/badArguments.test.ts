import fetchMock, { createFetchMock } from 'jest-fetch-mock'
import { textsOf, useMock } from '../support/platform'

useMock()

const circular = { self: {} }
circular.self = circular

// Earlier releases accept these, or fail only the call that meets them.
const MISTAKES = [
  ['mockIf', [42], /a URL, a pattern .* or \{ url, method.* Received: 42/],
  ['dontMockOnceIf', [undefined, 'x'], /a RegExp.* Received: undefined/],
  ['mockIf', [async () => true], /returns a promise.*json/],
  ['mockOnceIf', ['/a', 'x', { status: 1000 }], /0 to 999. Received: 1000/],
  ['doMock', ['x', { status: 1.5 }], /0 to 999. Received: 1.5/],
  ['once', ['x', { status: [404] }], /0 to 999. Received: \[404\]/],
  ['once', ['x', 404], /an object such as \{ status: 404 \}. Received: 404/],
  ['once', ['x', { delay: -1 }], /milliseconds.* Received: -1/],
  ['once', ['x', { headers: 'a: b' }], /pairs or a Headers. Received: "a: b"/],
  ['once', ['x', { headers: { 'a b': 'c' } }], /token.* Received: "a b"/],
  ['once', ['x', { headers: { a: 'b\r\nc: d' } }], /header "a" must be Latin-1 text on one line/],
  ['mockResponse', [circular], /An object body must be fit for JSON.*circular/s],
  ['mockResponse', [Symbol('s')], /A body must be text, JSON.* Received: Symbol\(s\)/],
  [
    'mockResponses',
    ['fine', [1, 2, 3]],
    /An array must be \[reply, init\?\].* Received: \[1, 2, 3\]/,
  ],
  ['route', ['http://'], /A URL matcher must be a valid URL.* Received: "http:\/\/"/],
  ['route', ['/', 'x', { times: 0 }], /from 1 up. Received: 0/],
  ['routeOnce', ['/', 'x', { override: 'yes' }], /override must be true or false. Received: "yes"/],
  ['once', ['x', { delay: 2 ** 31 }], /delay must be .* to 2147483647/],
  ['once', ['x', { delay: '1' }], /delay must be .* Received: "1"/],
  ['route', ['/', 'x', { times: 1.5 }], /times must be a whole number/],
  ['route', ['/', 'x', { times: '1' }], /times must be a whole number/],
  ['enableMocks', ['strict'], /options must be an object .* Received: "strict"/],
  ['enableMocks', [{ stric: 1 }], /Unknown option "stric"/],
]

const OURS_ALONE = [
  ['mockIf', [{ json: {} }], /synchronous.*route/],
  ['route', [{ path: '/a' }], /no field "path"/],
  ['route', [{ url: 1 }], /url must be a URL.* Received: 1/],
  ['route', [{ method: 'G T' }], /method must be an HTTP method .* Received: "G T"/],
  ['route', [{ query: 'a=b' }], /query must be an object.* Received: "a=b"/],
  ['route', [{ headers: { a: /b/ } }], /headers "a" must be .*stringMatching.* Received: \/b\//],
  ['route', [{ text: 1 }], /text must be a string.* Received: 1/],
  ['route', ['GET https://a.test:port/a'], /origin must be such as/],
  ['hold', [null], /Received: null/],
  ['requests', [[]], /Received: \[\]/],
  ['sse', ['text'], /events must be .*iterable.* Received: "text"/],
  ['sse', [[1]], /An event must be a string or \{ data/],
  ['sse', [[{ id: 1 }]], /An event must be/],
  ['sse', [[{ data: () => {} }]], /data must be a string or a JSON value/],
  ['sse', [[{ data: '', retry: -1 }]], /retry must be a whole number of milliseconds/],
  ['sse', [[{ data: '', retry: 1.5 }]], /retry must be/],
  ['sse', [[{ data: '', id: {} }]], /id must be a string or number with no line break/],
  ['route', [{ method: 1 }], /method must be/],
  ['route', [{ query: /a/ }], /query must be an object/],
  ['route', [{ url: 'http://' }], /valid URL/],
  ['route', [{ operation: 1 }], /operation must be a name/],
  ['route', [{ variables: 1 }], /variables must be an object of names and values/],
  [
    'enableMocks',
    [{ strict: true, stric: 1 }],
    /"stric".*classes, strict, allowNetwork, followRedirects, xhr/,
  ],
  ['enableMocks', [{ classes: 'node' }], /'auto', 'native' or 'cross-fetch'. Received: "node"/],
  ['enableMocks', [{ allowNetwork: '/a' }], /list of matchers. Received: "\/a"/],
  ['enableMocks', [{ xhr: 1 }], /true or false. Received: 1/],
]

async function expectRefused(method, args, message) {
  const call = () => fetchMock[method](...args)
  expect(call).toThrow(TypeError)
  expect(call).toThrow(`fetchMock.${method}: `)
  expect(call).toThrow(message)
  expect(fetchMock).toHaveUsedAllMocks()
  fetchMock.enableMocks({ strict: false })
  expect(await textsOf('/', '/b')).toEqual(['', ''])
}

test.each(OURS_ALONE)('%s(%p) is a TypeError that changes nothing', expectRefused)

describe.each(MISTAKES)('%s(%p)', (method: string, args: unknown[], message) => {
  test('is accepted', () => expect(fetchMock[method](...args)).toBe(fetchMock))

  test('is a TypeError that changes nothing under strict', () => {
    fetchMock.enableMocks({ strict: true })
    return expectRefused(method, args, message)
  })
})

test.each([
  ['once', ['', { status: '404', delay: 0 }]],
  ['once', ['', 200]],
  ['mockResponses', [[''], ['', {}]]],
  ['route', ['/', '', { times: 1 }]],
  ['enableMocks', [{ xhr: undefined }]],
])('%s(...%j) is not a mistake', (method, args) => {
  expect(fetchMock.enableMocks({ strict: true })[method](...args)).toBe(fetchMock)
})

test.each([
  [
    () => () => {},
    'The reply function for GET /: The result must be a body, a Response or { body, ...init }',
  ],
  [() => ({ body() {} }), 'The reply function for GET /: A body must be'],
])('the result of %s is refused under strict', async (reply, message) => {
  await expect(fetchMock.enableMocks({ strict: true }).once(reply as never)('/')).rejects.toThrow(
    message,
  )
})

test('fetchMock.Response names itself, in the stack too', () => {
  const make = () => fetchMock.enableMocks({ strict: true }).Response('', 404 as never)
  expect(make).toThrow(
    expect.objectContaining({
      stack: expect.stringContaining('TypeError: fetchMock.Response: init must be'),
    }),
  )
})

test("the user's own error is not reworded", async () => {
  await fetch('/')
  const predicate = () => JSON.parse('{')
  expect(() => fetchMock.requests(predicate)).toThrow(/^(?!fetchMock)/)
})

test('a matcher that was tolerated fails the call that meets it', async () => {
  await expect(fetchMock.mockIf(42 as never)('/')).rejects.toThrow('A matcher must be')
})

test.each([
  [['/', 'POST'], "The argument after the matcher must be more fields, as in { method: 'POST' }"],
  [['/', {}, {}], 'Whatever follows the matcher and one object of fields must be left out'],
])('toHaveFetched(...%j) says what may follow', (args, message) => {
  expect(() => expect(fetchMock).toHaveFetched(...(args as [string]))).toThrow(message)
})

test("a hold's reply tolerates nothing", () => {
  expect(() => fetchMock.hold().respond('x', 404 as never)).toThrow('hold.respond: init must be')
})

test('an assertion takes no async predicate', () => {
  expect(() => expect(fetchMock).toHaveFetched((async () => true) as never)).toThrow('a promise')
})

test('bad headers fail the call that gets them, also through a description', async () => {
  const init = { headers: { 'a b': 'c' } }
  fetchMock
    .once('x', init)
    .once(() => ({ body: 'x' }), init)
    .once(() => ({ headers: {} }), init)
  await expect(fetch('/')).rejects.toThrow('A header name must be')
  await expect(fetch('/')).rejects.toThrow('A header name must be')
  expect((await fetch('/')).ok).toBe(true)
})

test.each([undefined, {}, { fn: 1 }, { fn() {} }, { fn: () => () => {} }])(
  'createFetchMock(%p)',
  (given) => {
    expect(() => createFetchMock(given as never)).toThrow(TypeError)
    expect(() => createFetchMock(given as never)).toThrow(/^createFetchMock: .*fn\(\)/)
  },
)

test('a predicate that turns out to return a promise rejects the call under strict', async () => {
  fetchMock.enableMocks({ strict: true })
  fetchMock.route((() => Promise.reject(new Error('unseen'))) as never)
  await expect(fetch('/')).rejects.toThrow(/returns a promise.*json/)
})

test('a bad defaultResponseInit is named by the call that meets it under strict', async () => {
  fetchMock.enableMocks({ strict: true }).once('')
  fetchMock.defaultResponseInit = { status: -1 }
  await expect(fetch('/')).rejects.toThrow('fetchMock.defaultResponseInit: status must be')
})

test('the Jest matchers name themselves', () => {
  expect(() => expect(jest.fn()).toHaveFetched()).toThrow(
    'toHaveFetched: The value given to expect() must be fetchMock',
  )
  expect(() => expect(undefined).toHaveUsedAllMocks()).toThrow('toHaveUsedAllMocks: The value')
  expect(() => expect(fetchMock).not.toHaveFetched(1 as never)).toThrow('toHaveFetched: A matcher')
  expect(() => expect(fetchMock).toHaveNthFetched(0, '/')).toThrow(
    'n must be a whole number from 1 up. Received: 0',
  )
  expect(() => expect(fetchMock).toHaveFetchedTimes('/' as never)).toThrow('from 0 up')
})
