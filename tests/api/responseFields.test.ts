// The fields of a response, at their limits and in copies.
import { PassThrough, Readable } from 'stream'
import fetchMock from 'jest-fetch-mock'
import {
  inJsdom,
  node,
  openStream,
  rejectionOf,
  textOf,
  textsOf,
  turn,
  underEachClasses,
  webStream,
} from '../support/platform'

const NodeFetchResponse = jest.requireActual('node-fetch').Response

underEachClasses((isCrossFetch) => {
  test.each([
    [199, false],
    [299, true],
    [599, false],
    [600, false],
  ])('status %i is served, and ok is %s', async (status, ok) => {
    expect(await fetchMock.once('', { status })('/')).toMatchObject({ status, ok })
  })

  test.each(['a\nb', '\nb', 'a\n', ''])('the status text %j is served', async (statusText) => {
    expect((await fetchMock.once('', { statusText })('/')).statusText).toBe(statusText)
  })

  test('a counter under 1 is no redirect, and 300 is not ok', async () => {
    expect(await fetchMock.once('', { counter: -1, status: 300 })('/')).toMatchObject({
      redirected: false,
      ok: false,
    })
  })

  test('headers that are not given leave the outer ones', async () => {
    const response = await fetchMock.once(() => ({ status: 201 }), { headers: { a: '1' } })('/')
    expect(response.headers.get('a')).toBe('1')
  })

  test('null in an init counts as not given', async () => {
    fetchMock.defaultResponseInit = {
      status: 404,
      statusText: 'Gone',
      url: '/b',
      networkError: false,
    }
    const nulls = { status: null, statusText: null, url: null, headers: null, delay: null }
    const response = await fetchMock.enableMocks({ strict: true }).once('', nulls)('/')
    expect(response).toMatchObject({ status: 404, statusText: 'Gone', url: '/b' })
  })

  test('a default network error holds for a reply with another init', async () => {
    fetchMock.defaultResponseInit = { networkError: true }
    const { cause } = await rejectionOf(fetchMock.once('', { status: 201 })('/a'))
    expect(cause.message).toBe('The reply to GET /a has networkError set.')
  })

  test('a text reply keeps other headers beside the content type that text has anyway', async () => {
    const headers = { 'Content-Type': 'text/plain;charset=UTF-8', a: '1' }
    expect((await fetchMock.once('', { headers })('/')).headers.get('a')).toBe('1')
  })

  test('text keeps a byte-order mark that is not at its start', async () => {
    expect(await (await fetchMock.once('"\uFEFF"')('/')).json()).toBe('\uFEFF')
  })

  describe('the copy of a given Response', () => {
    const copyOf = async (given) => (await fetchMock.mockResponse(given)('/a'), fetch('/b'))

    test('has its url and redirected', async () => {
      const given = new NodeFetchResponse('', { url: '/c', counter: 1 })
      for (const response of [await copyOf(given), given])
        expect(response).toMatchObject({ url: '/c', redirected: true })
    })

    test('has its type', async () => {
      expect((await copyOf(node.Response.error())).type).toBe('error')
    })

    test("has its class's type where the given one has none of its own", async () => {
      const types = [
        await copyOf(new node.Response('')),
        await copyOf(new NodeFetchResponse('')),
      ].map(({ type }) => type)
      expect(types).toEqual([new Response().type, new Response().type])
    })

    test('has no body if that had none', async () => {
      expect((await copyOf(new node.Response())).body).toBeNull()
    })

    test('has its content type', async () => {
      expect((await copyOf(new node.Response('a'))).headers.get('content-type')).toMatch(
        'text/plain',
      )
    })

    test('has no content type if that had lost its own', async () => {
      const given = new node.Response('a')
      given.headers.delete('content-type')
      expect((await copyOf(given)).headers.has('content-type')).toBe(false)
    })

    test.each(['arrayBuffer', 'blob', 'buffer', 'bytes', 'formData', 'text'])(
      'has its own %s()',
      async (name) => {
        const given = Object.defineProperty(new Response(''), name, { value: () => 'mine' })
        expect((await copyOf(given))[name]()).toBe('mine')
      },
    )

    test.each([
      ['has been read', (given) => given.text()],
      ['is being read', (given) => given.body.getReader()],
    ])('is refused if that %s', async (_name, use) => {
      const given = new node.Response('a')
      await use(given)
      await expect(copyOf(given)).rejects.toThrow('can be read only once')
    })

    test('is refused if that has a Node stream, which stays its body', async () => {
      const stream = new PassThrough()
      expect((await fetchMock.mockResponse(new NodeFetchResponse(stream))('/')).body).toBe(stream)
      await expect(fetch('/')).rejects.toThrow('can be read only once')
    })
  })

  test("a given Response keeps the user's getter for url", async () => {
    const given = Object.defineProperty(new Response(''), 'url', {
      get: () => '',
      configurable: true,
    })
    expect((await fetchMock.once(given)('/a')).url).toBe('')
  })

  test('fetchMock.Response gives back a Response that it is given', () => {
    const given = new Response('')
    expect(fetchMock.Response(given as never)).toBe(given)
  })

  test('a stream that is being read is refused as a reply', async () => {
    const stream = webStream('a')
    stream.getReader()
    await expect(fetchMock.once(stream)('/')).rejects.toThrow('can be read only once')
  })

  test('an object with some of the methods of a Response is JSON', async () => {
    fetchMock.once({ status: 1, clone() {} }).once({ status: 2, text() {} })
    expect(await textsOf('/', '/')).toEqual(['{"status":1}', '{"status":2}'])
  })

  test.each([
    [
      'a circular object',
      () => {
        const given = { self: {} }
        return (given.self = given)
      },
      '[object Object]',
    ],
    ['an object whose JSON is nothing', () => ({ toJSON() {} }), ''],
    ['a function from a function', () => () => () => {}, ''],
  ])('%s is served as %j', async (_name, make, text) => {
    expect(await (await fetchMock.once(make() as never, { status: 201 })('/')).text()).toBe(text)
  })

  describe('a Node stream', () => {
    test('can be cloned, and one end read alone', async () => {
      const response = await fetchMock.once(
        Readable.from(Array(8).fill(Buffer.alloc(65536)), { objectMode: false }),
      )('/')
      expect(await response.clone().text()).toHaveLength(8 * 65536)
    })

    test('cannot be cloned once it is used', async () => {
      const response = await fetchMock.once(Readable.from(['a']))('/')
      await response.text()
      expect(() => response.clone()).toThrow()
    })

    test('that fails does so for a clone too, however late that is read', async () => {
      const stream = new PassThrough()
      const response = await fetchMock.once(stream)('/')
      const clone = response.clone()
      stream.destroy(new Error('cut'))
      await expect(response.text()).rejects.toThrow('cut')
      await expect(clone.text()).rejects.toThrow('cut')
    })

    test('that fails before it is served fails its reader', async () => {
      const stream = new PassThrough({ objectMode: true })
      fetchMock.once(stream)
      stream.destroy(new Error('cut'))
      await turn()
      await expect(textOf()).rejects.toThrow('cut')
    })

    test('is destroyed when its body is cancelled', async () => {
      const stream = new PassThrough({ objectMode: true })
      const { body } = (await fetchMock.once(stream)('/')) as never as Record<string, never>
      await (isCrossFetch ? (body as Readable).destroy() : (body as ReadableStream).cancel())
      await turn()
      expect(stream.destroyed).toBe(true)
    })

    test('of the old style passes its error on', async () => {
      const stream = new (require('stream').Stream)()
      const text = (await fetchMock.once(stream)('/')).text()
      await turn()
      stream.emit('error', new Error('cut'))
      await expect(text).rejects.toThrow('cut')
    })
  })

  test.each([
    [
      'web',
      () => {
        const { stream, cancel } = openStream()
        return [stream, () => cancel.mock.calls.length > 0]
      },
    ],
    [
      'Node',
      () => {
        const stream = new PassThrough()
        return [stream, () => stream.destroyed]
      },
    ],
  ])('the %s stream of a redirect that is followed is closed', async (_name, make) => {
    const [stream, isClosed] = make()
    await fetchMock
      .enableMocks({ followRedirects: true })
      .once(stream, { status: 302, headers: { location: '/b' } })('/')
    await turn()
    expect(isClosed()).toBe(true)
  })

  test('an iterable without return() can be cancelled', async () => {
    const endless = { [Symbol.asyncIterator]: () => ({ next: async () => ({ value: 'a' }) }) }
    for (const reply of [endless, fetchMock.sse(endless as never)]) {
      await expect((await fetchMock.once(reply)('/')).body.cancel()).resolves.toBeUndefined()
    }
  })

  test('cancelling an event stream ends its generator', async () => {
    const ended = jest.fn()
    function* events() {
      try {
        yield { data: 'a', retry: 0 }
      } finally {
        ended()
      }
    }
    const reader = (await fetchMock.once(fetchMock.sse(events()))('/')).body.getReader()
    expect(String(Buffer.from((await reader.read()).value))).toBe('retry: 0\ndata: a\n\n')
    await reader.cancel()
    expect(ended).toHaveBeenCalled()
  })

  test("a given Response's stream can be cloned, and a byte stream's empty chunk is passed over", async () => {
    const response = await fetchMock.once(new node.Response(webStream('', 'a')))('/')
    expect([await response.clone().text(), await response.text()]).toEqual(['a', 'a'])
  })
})

describe("under 'auto'", () => {
  beforeEach(() => void fetchMock.resetMocks().enableMocks({ classes: 'auto' }))

  test.each([
    [null, ''],
    ['a/b;  c=d; e=f', 'a/b;c=d;e=f'],
  ])('blob() of the content type %j has the type %j', async (type, expected) => {
    const response = await fetchMock.once(Buffer.from('a'), {
      headers: type ? { 'content-type': type } : {},
    })('/')
    expect((await response.blob()).type).toBe(expected)
  })

  test('a Blob has bytes(), and an empty one has no chunk', async () => {
    const [full, empty] = [
      await (await fetchMock.once('a')('/')).blob(),
      await (await fetch('/')).blob(),
    ]
    expect([[...(await full.bytes())], (await empty.stream().getReader().read()).done]).toEqual([
      [97],
      true,
    ])
  })

  test('getSetCookie() has no other header', async () => {
    const headers = { 'x-set-cookie': 'a', 'set-cookie2': 'b' }
    expect((await fetchMock.once('', { headers })('/')).headers.getSetCookie()).toEqual([])
  })

  test.each([
    ['text', () => 'a'],
    ['a Node stream', () => Readable.from(['a'])],
  ])('the body of %s is one stream', async (_name, make) => {
    const response = await fetchMock.once(make())('/')
    const { body } = response
    body.getReader().releaseLock()
    expect([response.body === body, (await response.body.getReader().read()).done]).toEqual([
      true,
      false,
    ])
  })

  test('leaving a loop over the body early lets it go', async () => {
    const { body } = await fetchMock.once('a')('/')
    for await (const chunk of body[Symbol.asyncIterator]()) if (chunk) break
    expect(body.locked).toBe(false)
  })

  test('a body that is held by a Response of Node has buffer() only where its class has', async () => {
    const response = new Response(webStream('a'))
    expect(await response['buffer']?.()).toEqual(inJsdom ? Buffer.from('a') : undefined)
  })

  test('a Request made of one with a Node stream, and that one, can each be read alone', async () => {
    const chunks = Array(8).fill(Buffer.alloc(65536))
    const first = new Request('/', {
      method: 'PUT',
      body: Readable.from(chunks),
      duplex: 'half',
    } as never)
    expect(await new Request(first).text()).toHaveLength(8 * 65536)
  })

  test('an addition can be spied on', async () => {
    const response = await fetch('/')
    jest.spyOn(response, 'clone').mockReturnValue('mine' as never)
    expect([response.clone(), Reflect.deleteProperty(response, 'url')]).toEqual(['mine', true])
  })

  test('json() of a Request fails as that of a Response does', async () => {
    const messages = [
      new Request('http://a.test', { method: 'POST', body: '{' }),
      new Response('{'),
    ]
    const [first, second] = await Promise.all(
      messages.map((message) => rejectionOf(message.json())),
    )
    expect(first.message.split('reason:').at(-1)).toBe(second.message.split('reason:').at(-1))
  })

  test.each([
    'ReadableStream',
    'WritableStream',
    'TransformStream',
    'ByteLengthQueuingStrategy',
    'CountQueuingStrategy',
    'DecompressionStream',
    'TextEncoder',
    'TextDecoder',
    'TextEncoderStream',
    'TextDecoderStream',
  ])("the global %s is Node's", (name) => {
    expect(globalThis[name]).toBe(node[name])
  })

  test("CompressionStream is filled in under 'native' alone", () => {
    expect(typeof CompressionStream).toBe(inJsdom ? 'undefined' : 'function')
    fetchMock.enableMocks({ classes: 'native' })
    expect(CompressionStream).toBe(node.CompressionStream)
  })
})

describe("under 'native'", () => {
  beforeEach(() => void fetchMock.resetMocks().enableMocks({ classes: 'native' }))

  test.each([
    ['text', () => 'a=1'],
    ['bytes', () => Buffer.from('a=1')],
    ['a query', () => new URLSearchParams('a=1')],
  ])('%s in a Request is seen in the tick of the call', (_name, make) => {
    fetch(new Request('/', { method: 'POST', body: make() }))
    expect(fetchMock).toHaveFetched({ text: 'a=1' })
  })

  test("a Request takes Node's Blob without duplex, but no stream", async () => {
    expect(await new Request('/', { method: 'POST', body: new node.Blob(['a']) }).text()).toBe('a')
    expect(() => new Request('/', { method: 'POST', body: webStream('a') })).toThrow('duplex')
  })

  test('a Request stays pure once it is sent', async () => {
    const request = new Request('/', { method: 'POST', body: 'a' })
    await fetch(request)
    expect([request, new Response('')].map((message) => 'buffer' in message)).toEqual([
      false,
      false,
    ])
  })
})

test.each([
  [true, 'ECONNREFUSED'],
  ['ECONNRESET', 'ECONNRESET'],
])('networkError: %p has the code %s', async (networkError, code) => {
  fetchMock.once('', { networkError }).once(() => ({ networkError }))
  for (let call = 0; call < 2; call++) {
    await expect(fetch('/')).rejects.toMatchObject({ message: 'fetch failed', cause: { code } })
  }
})
