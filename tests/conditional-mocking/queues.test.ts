import fetchMock from 'jest-fetch-mock'
import { node, rejectionOf, textOf, textsOf, useMock } from '../support/platform'

useMock()

describe('the two mock functions', () => {
  test('are Jest mocks, and fetch has its name', () => {
    expect(jest.isMockFunction(fetchMock)).toBe(true)
    expect(jest.isMockFunction(fetchMock.isMocking)).toBe(true)
    expect(fetchMock.getMockName()).toBe('fetch')
  })

  test('answer 200 with an empty body when nothing is set up', async () => {
    const response = await fetch('/')
    expect([response.status, await response.text()]).toEqual([200, ''])
  })

  test("record the caller's own arguments, and ask isMocking once", async () => {
    const [url, init] = [new URL('http://api.test/'), { method: 'post', body: 'x' }]
    await fetch(url, init)
    expect(fetchMock.mock.calls).toHaveLength(1)
    expect(fetchMock.mock.calls[0][0]).toBe(url)
    expect(fetchMock.mock.calls[0][1]).toBe(init)
    expect(init).toEqual({ method: 'post', body: 'x' })
    expect(fetchMock.isMocking.mock.calls).toEqual([[url, init]])
  })

  test("share one queue between once and Jest's own methods", async () => {
    fetchMock
      .once('a')
      .mockResolvedValueOnce(new Response('b'))
      .mockResponses('c', ['d', { status: 201 }])
      .mockImplementationOnce(async () => new Response('e'))
      .mockResponse('standing')
    expect(await textsOf(1, 2, 3, 4, 5, 6)).toEqual(['a', 'b', 'c', 'd', 'e', 'standing'])
  })

  test('leave what an implementation returns or throws alone', () => {
    const value = Promise.resolve(new Response())
    fetchMock.mockReturnValueOnce(value).mockImplementationOnce(() => {
      throw new Error('mine')
    })
    expect(fetch('/')).toBe(value)
    expect(() => fetch('/')).toThrow('mine')
  })

  test('let an implementation call the one that it replaced', async () => {
    const original = fetchMock.mockResponse((request) => request.url).getMockImplementation()
    fetchMock.mockImplementation(async (url) => original(`${url}/more`))
    expect(await textOf('http://api.test/a')).toBe('http://api.test/a/more')
  })

  test('have methods that work unbound and chain', async () => {
    const { once, dontMock, resetMocks, enableMocks, disableMocks } = fetchMock
    expect(dontMock()).toBe(fetchMock)
    expect(once('a')).toBe(fetchMock)
    expect(await textOf()).toBe('a')
    expect([resetMocks, enableMocks, disableMocks].map((hook) => hook.length)).toEqual([0, 0, 0])
  })
})

describe('whether a call is mocked', () => {
  test.each([
    ['once overrules the standing rule', (m) => m.dontMock().once('a'), ['a', 'real', 'real']],
    [
      'mockResponseOnce does not',
      (m) => m.dontMock().mockResponseOnce('a'),
      ['real', 'real', 'real'],
    ],
    [
      'a queued rule spends a reply',
      (m) => m.dontMockOnce().once('a').once('b'),
      ['real', 'b', ''],
    ],
    [
      'chains',
      (m) => m.onlyMockOnceIf('/x').once('a').onlyMockOnceIf('/y').once('b'),
      ['a', 'b', ''],
    ],
    ['a standing rule leaves the queue', (m) => m.dontMockOnce().doMock('a'), ['real', 'a', 'a']],
    ['an empty reply counts', (m) => m.mockResponse('a').doMockOnce(''), ['', 'a', 'a']],
    ['no reply leaves the reply', (m) => m.mockResponse('a').mockOnce(), ['a', 'a', 'a']],
    [
      'your own rule',
      (m) => m.isMocking.mockImplementation((url) => url === '/y'),
      ['real', '', 'real'],
    ],
    [
      'your own queued rule',
      (m) => m.once('a').isMocking.mockReturnValueOnce(false),
      ['real', '', ''],
    ],
  ])('%s', async (_name, setUp, expected) => {
    setUp(fetchMock)
    expect(await textsOf('/x', '/y', '/z')).toEqual(expected)
  })

  test.each([
    [
      ['doMockIf', 'mockIf', 'onlyMockIf'],
      ['real', 'a', 'real'],
    ],
    [
      ['dontMockIf', 'neverMockIf'],
      ['a', 'real', 'a'],
    ],
    [
      ['doMockOnceIf', 'mockOnceIf', 'onlyMockOnceIf'],
      ['real', '', ''],
    ],
    [
      ['dontMockOnceIf', 'neverMockOnceIf'],
      ['a', '', ''],
    ],
  ])('%j', async (names, expected) => {
    for (const name of names) {
      fetchMock.resetMocks()[name]('/y', 'a')
      expect(await textsOf('/x', '/y', '/z')).toEqual(expected)
    }
  })

  test('isMocking gives a boolean, whatever a predicate gives', () => {
    fetchMock.mockIf((request) => request.url.match(/yes/) as never)
    expect([fetchMock.isMocking('/yes'), fetchMock.isMocking('/no')]).toEqual([true, false])
  })

  test('a rejection, an abort, an implementation and a route do not ask', async () => {
    fetchMock.dontMock().route('/', 'route').mockRejectOnce('no').mockAbortOnce()
    fetchMock.mockResolvedValueOnce(new Response('own'))
    expect(await rejectionOf(fetch('/'))).toBe('no')
    expect(await rejectionOf(fetch('/'))).toMatchObject({ name: 'AbortError' })
    expect(await textsOf('/', '/')).toEqual(['own', 'route'])
    expect(fetchMock.isMocking).not.toHaveBeenCalled()
  })

  test("a function given to mockReject gets fetch's arguments and decides", async () => {
    fetchMock.mockReject(async (...args) => Promise.reject(args))
    expect(await rejectionOf(fetch('/a', { method: 'PUT' }))).toEqual(['/a', { method: 'PUT' }])
    fetchMock.mockReject(async () => new Response('after all'))
    expect(await textOf()).toBe('after all')
  })
})

describe('resets', () => {
  beforeEach(async () => {
    await fetch('/')
    fetchMock
      .mockResponse('standing')
      .mockResponseOnce('queued')
      .route('/route', 'route')
      .dontMock()
  })

  test.each([
    ['resetMocks', () => fetchMock.resetMocks(), ['', '']],
    ['mockReset', () => fetchMock.mockReset(), ['route', 'real']],
    ['mockRestore', () => fetchMock.mockRestore(), ['route', 'real']],
    ['jest.resetAllMocks', () => jest.resetAllMocks(), ['route', '']],
    ['mockClear', () => fetchMock.mockClear(), ['real', 'real']],
  ])('%s forgets the calls and leaves a working fetch', async (_name, reset, expected) => {
    reset()
    expect(fetchMock).not.toHaveBeenCalled()
    expect(fetchMock.requests()).toEqual([])
    expect(await textsOf('/route', '/other')).toEqual(expected)
    expect(fetchMock.getMockName()).toBe('fetch')
  })

  test('resetting isMocking alone leaves the replies', async () => {
    fetchMock.isMocking.mockReset()
    expect(await textsOf('/', '/')).toEqual(['queued', 'standing'])
  })

  test('a rule that was queued before a reset does not hold once back', async () => {
    fetchMock.dontMockOnce()
    jest.resetAllMocks()
    fetchMock.dontMock().once('a')
    expect(await textOf()).toBe('a')
  })

  test('options, realFetch and defaultResponseInit outlive resetMocks', async () => {
    const { realFetch } = fetchMock
    fetchMock.defaultResponseInit = { status: 202 }
    fetchMock.enableMocks({ allowNetwork: false }).resetMocks()
    expect(fetchMock.realFetch).toBe(realFetch)
    expect((await fetch('/')).status).toBe(202)
    await expect(fetchMock.dontMock()('/')).rejects.toThrow('allowNetwork is false')
  })
})

describe("Jest's own API", () => {
  test('has mockRejectedValueOnce in the same queue', async () => {
    fetchMock.mockRejectedValueOnce('mine').once('next')
    expect([await fetch('/').catch(String), await (await fetch('/')).text()]).toEqual([
      'mine',
      'next',
    ])
  })

  test('chains on the mock itself', () => {
    expect([fetchMock.mockClear(), fetchMock.mockImplementation(fetch)]).toEqual([
      fetchMock,
      fetchMock,
    ])
  })

  test.each(['mockReset', 'mockRestore'])('has the default back after %s', (name) => {
    fetchMock[name]()
    expect([fetchMock.getMockName(), fetchMock.isMocking.getMockName(), fetchMock.name]).toEqual([
      'fetch',
      'isMocking',
      'fetch',
    ])
  })

  test('works on isMocking, which can be asked outside a call', () => {
    const asked = []
    fetchMock.dontMock().isMocking.withImplementation(
      () => true,
      () => void asked.push(fetchMock.isMocking('/')),
    )
    expect([...asked, fetchMock.isMocking('/')]).toEqual([true, false])
  })

  test('lets an implementation pass on another init', async () => {
    const original = fetchMock.mockResponse(({ method }) => method).getMockImplementation()
    fetchMock.mockImplementation((input) => original(input, { method: 'PUT' }))
    expect(await (await fetch('/')).text()).toBe('PUT')
  })

  test('leaves a result that is no promise alone, though an upload is being read', () => {
    const body = new node.Blob(['a'])
    expect(fetchMock.mockReturnValue(1 as never)('/', { method: 'POST', body })).toBe(1)
  })
})

test.each([false, 0])('doMock(%p) sets no reply', async (reply) => {
  expect(await (await fetchMock.mockResponse('standing').doMock(reply as never)('/')).text()).toBe(
    'standing',
  )
})

test.each([
  ...['doMockOnceIf', 'mockOnceIf', 'onlyMockOnceIf'].map((name) => [name, '/a']),
  ...['dontMockOnceIf', 'neverMockOnceIf'].map((name) => [name, '/b']),
])('the reply that %s is given serves one call', async (name, matcher) => {
  fetchMock[name](matcher, 'once')
  expect(await textsOf('/a', '/a')).toEqual(['once', ''])
})

test('a call inside withImplementation leaves the queue as it is', async () => {
  fetchMock.once('queued')
  await fetchMock.withImplementation(
    async () => new Response('own'),
    async () => expect(await textOf()).toBe('own'),
  )
  expect(fetchMock).not.toHaveUsedAllMocks()
  expect(await textOf()).toBe('queued')
  expect(fetchMock).toHaveUsedAllMocks()
})
