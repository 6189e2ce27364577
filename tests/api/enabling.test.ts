import { inJsdom, node } from '../support/platform'
import fetchMock, * as namespace from 'jest-fetch-mock'
import createFetchMock from 'jest-fetch-mock/factory'

const NAMES = ['fetch', 'Request', 'Response', 'Headers', 'ReadableStream', 'XMLHttpRequest']
const globals = () => NAMES.map((name) => globalThis[name])

afterEach(() => void fetchMock.enableMocks({ classes: 'auto', xhr: false }).disableMocks())

test('importing defines fetchMock and fills in what is missing, but does not enable', () => {
  expect(globalThis.fetchMock).toBe(fetchMock)
  expect(jest.isMockFunction(fetch)).toBe(false)
  expect(Response).toBe(inJsdom ? jest.requireActual('node-fetch').Response : node.Response)
  expect(fetchMock.usingNativeFetch).toBe(!inJsdom)
  expect(String(new Headers())).toBe('[object Headers]')
})

test('every way to import gives one instance, also after resetModules', () => {
  jest.resetModules()
  const required = require('jest-fetch-mock')
  for (const each of [
    required,
    required.default,
    required.fetchMock,
    namespace.default,
    namespace.fetchMock,
  ]) {
    expect(each).toBe(fetchMock)
  }
  expect(namespace.enableFetchMocks()).toBe(fetchMock)
  expect(namespace.disableFetchMocks()).toBe(fetchMock)
})

test.each(['auto', 'native', 'cross-fetch'] as const)(
  'disableMocks undoes classes: %s',
  (classes) => {
    const before = globals()
    fetchMock.enableMocks({ classes }).enableMocks({ xhr: true })
    expect(fetch).toBe(fetchMock)
    expect(Request).toBe(fetchMock.Request)
    expect(require('node-fetch')).toBe(fetchMock)
    expect(require('node-fetch').FetchError).toBe(jest.requireActual('node-fetch').FetchError)

    fetchMock.disableMocks()
    globals().forEach((value, index) => expect(value).toBe(before[index]))
    expect(require('node-fetch')).not.toBe(fetchMock)
    expect(globalThis.fetchMock).toBe(fetchMock)
  },
)

test('disableMocks leaves a real fetch after the mock was assigned by hand', () => {
  globalThis.fetch = fetchMock
  fetchMock.enableMocks().disableMocks()
  expect(jest.isMockFunction(fetch)).toBe(false)
})

test('a class that the user installs later is left in place', () => {
  const original = Request
  fetchMock.enableMocks()
  const mine = (globalThis.Request = class extends original {})
  fetchMock.enableMocks().disableMocks()
  expect(Request).toBe(mine)
  globalThis.Request = original
})

test("classes: 'cross-fetch' has node-fetch's extras", async () => {
  fetchMock.enableMocks({ classes: 'cross-fetch' })
  fetchMock.once((request) => request.body as never, {
    headers: [
      ['a', '1'],
      ['a', '2'],
    ],
  })
  const response = await fetch('/', { method: 'POST', body: 'x' })
  expect([await response['buffer'](), response.headers['raw']().a]).toEqual([
    Buffer.from('x'),
    ['1', '2'],
  ])
  expect(fetchMock.usingNativeFetch).toBe(false)
})

test("classes: 'native' takes the environment's Blob, FormData and signal, and gives them back", async () => {
  fetchMock.enableMocks({ classes: 'native' })
  const controller = new AbortController()
  const form = new FormData()
  form.append('file', new File(['x'], 'a.txt'))
  const request = new Request(
    new Request('/a', { method: 'POST', body: form, signal: controller.signal }),
  )
  controller.abort()
  expect(request).toBeInstanceOf(node.Request)
  expect(request.clone().signal.aborted).toBe(true)
  expect((await request.formData()).get('file')).toBeInstanceOf(File)

  const blob = await new Response(new Blob(['x'], { type: 'a/b' })).blob()
  expect(blob).toBeInstanceOf(Blob)
  expect(blob).toMatchObject({ size: 1, type: 'a/b' })
  expect(new Response(new URLSearchParams('a=1')).headers.get('content-type')).toMatch('urlencoded')
  expect([ReadableStream, TextDecoderStream]).toEqual([node.ReadableStream, node.TextDecoderStream])
})

test('factory instances share nothing and change nothing', async () => {
  const { realFetch, usingNativeFetch } = fetchMock.resetMocks().enableMocks()
  const before = globals()
  const [a, b] = [
    createFetchMock(jest, { strict: true }),
    createFetchMock.createFetchMock({ fn: jest.fn }),
  ]
  a.once('a')
  expect([await (await b('/')).text(), await (await a('/')).text()]).toEqual(['', 'a'])
  expect(fetchMock).not.toHaveFetched()
  expect(b).toHaveFetchedTimes(1)
  expect([b.realFetch, b.usingNativeFetch]).toEqual([realFetch, usingNativeFetch])
  expect(globals()).toEqual(before)
})

test('a matcher of the same name is left alone', () => {
  expect.extend({ toHaveUsedAllMocks: () => ({ pass: true, message: () => '' }) })
  fetchMock.enableMocks()
  expect('not a mock').toHaveUsedAllMocks()
})

test('the three classes come from one family', async () => {
  const response = await fetchMock.enableMocks()('/')
  expect(response.headers).toBeInstanceOf(Headers)
  expect(fetchMock.Headers).toBe(Headers)
  const headers = new Headers()
  headers.set('Range', '0-9')
  expect(new Request('/', { headers }).headers.get('range')).toBe('0-9')
})

test('without a global Headers, a new mock is not native, even while another is enabled', () => {
  fetchMock.enableMocks()
  const original = Object.getOwnPropertyDescriptor(globalThis, 'Headers')
  delete globalThis.Headers
  const { usingNativeFetch } = createFetchMock(jest)
  Object.defineProperty(globalThis, 'Headers', original)
  expect(usingNativeFetch).toBe(false)
})

test('a mocked redirect is served as it is by default', async () => {
  const mock = createFetchMock(jest).once('', { status: 302, headers: { location: '/b' } })
  expect((await mock('/a')).status).toBe(302)
})

test('it passes for an ES module, as a stand-in for one must', () => {
  expect(fetchMock['__esModule']).toBe(true)
})

test('a class that the user installed before is left in place', () => {
  const original = Response
  const mine = (globalThis.Response = class extends original {})
  fetchMock.enableMocks()
  const current = Response
  fetchMock.disableMocks()
  globalThis.Response = original
  expect(current).toBe(mine)
})

test('a global that the user has is not replaced by a stream class', () => {
  const original = Object.getOwnPropertyDescriptor(globalThis, 'TextEncoder')
  const mine = (globalThis.TextEncoder = class {} as never)
  fetchMock.enableMocks()
  const current = TextEncoder
  if (original) Object.defineProperty(globalThis, 'TextEncoder', original)
  else delete globalThis.TextEncoder
  expect(current).toBe(mine)
})

test('disableMocks takes away a fetch that was put over the mock', () => {
  const real = fetch
  fetchMock.enableMocks()
  globalThis.fetch = jest.fn()
  fetchMock.disableMocks()
  expect(fetch).toBe(real)
})

test.each([
  ["the user's own mock", jest.fn(), true],
  ['none', undefined, false],
])('where fetch was %s, disableMocks leaves one', (_name, before, isMock) => {
  const real = fetch
  globalThis.fetch = before
  fetchMock.disableMocks()
  const after = [typeof fetch, jest.isMockFunction(fetch)]
  globalThis.fetch = real
  expect(after).toEqual(['function', isMock])
})

test('an enabled mock of the factory is the global fetchMock, until another is enabled', () => {
  const mock = createFetchMock(jest).enableMocks()
  const current = globalThis.fetchMock
  mock.disableMocks()
  expect(current).toBe(mock)
})

test("a mock's classes are the globals only while it is enabled", () => {
  const mock = createFetchMock(jest, { classes: 'cross-fetch' })
  const { Headers } = jest.requireActual('node-fetch')
  expect([mock.Headers, mock.enableMocks().disableMocks().Headers]).toEqual([Headers, Headers])
})

test('a property of the mock can be assigned', () => {
  const mock = createFetchMock(jest)
  Object.assign(mock, { Headers: 'mine' })
  expect([mock.Headers, mock['fetch']]).toEqual(['mine', mock])
})

test('a wrapped class is the same at each read', () => {
  fetchMock.enableMocks()
  const first = globalThis.Request
  expect(globalThis.Request).toBe(first)
})

/** Runs the work while the globals are these. */
function among(replacements, work) {
  const originals = Object.keys(replacements).map(
    (name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)] as const,
  )
  Object.assign(globalThis, replacements)
  try {
    return work()
  } finally {
    for (const [name, original] of originals) Object.defineProperty(globalThis, name, original)
  }
}

test("'native' is Node's classes where the globals are node-fetch's", () => {
  const { Request, Response, Headers } = jest.requireActual('node-fetch')
  const mock = among({ Request, Response, Headers, fetch: () => {} }, () =>
    createFetchMock(jest, { classes: 'native' }),
  )
  expect([mock.Headers, mock.usingNativeFetch]).toEqual([node.Headers, true])
})

test("a fetch beside Node's classes gets the caller's own init, whatever the body", async () => {
  const { Request, Response, Headers } = node
  const [fetch, init] = [jest.fn(), { method: 'PUT', body: new node.URLSearchParams() }]
  await among({ Request, Response, Headers, fetch }, () => createFetchMock(jest)).dontMock()(
    '/',
    init,
  )
  expect(fetch.mock.lastCall[1]).toBe(init)
})

test('a class that the global object only inherits is still there once enabled', () => {
  const seen = among({ Request }, () => {
    const inherited = Object.getPrototypeOf(globalThis)
    inherited.Request = Request
    delete globalThis.Request
    const { url } = new (fetchMock.enableMocks().Request)('http://a.test/')
    fetchMock.disableMocks()
    delete inherited.Request
    return url
  })
  expect(seen).toBe('http://a.test/')
})
