// A request of Node's http is a call like any other, and its client cannot tell.
import { once } from 'events'
import http from 'http'
import net from 'net'
import { Readable } from 'stream'
import { text } from 'stream/consumers'
import { pipeline } from 'stream/promises'
import type { TLSSocket } from 'tls'
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'zlib'
import fetchMock from 'jest-fetch-mock'
import { createFetchMock } from 'jest-fetch-mock/factory'
import { openStream, rejectionOf, turn, useMock } from '../support/platform'
import { open, send } from './httpClient'

const API = 'https://api.test'
const post = (body, type = 'application/json') => ({
  method: 'POST',
  body,
  headers: { 'content-type': type },
})

useMock({ http: true })

describe('it is a call', () => {
  test('for routes, the history and assertions', async () => {
    fetchMock.route({ url: 'POST /users/:id', json: { a: 1 } }, (_request, { params }) => ({
      status: 201,
      body: params,
    }))
    expect(await send(`${API}/users/7?b=2`, post('{"a":1}'))).toMatchObject({
      status: 201,
      text: '{"id":"7"}',
      headers: { 'content-type': 'application/json', 'content-length': '10' },
    })
    expect(fetchMock).toHaveFetched({ url: `POST ${API}/users/7`, query: { b: 2 }, json: { a: 1 } })
    expect(fetchMock).toHaveBeenCalledWith(
      `${API}/users/7?b=2`,
      expect.objectContaining({
        body: '{"a":1}',
        headers: { 'content-type': 'application/json', 'content-length': '7' },
      }),
    )
  })

  test('in one queue with fetch, in the order made', async () => {
    fetchMock.mockResponses('a', 'b', 'c', 'd')
    await fetch('/first')
    const sent = [send(API, post('x'.repeat(100000))), send(API, post('1')), send(API)]
    expect((await Promise.all(sent)).map(({ text }) => text)).toEqual(['b', 'c', 'd'])
  })

  test('for a hold, which an abort ends', async () => {
    fetchMock.hold()
    const hold = fetchMock.hold()
    const request = http.get('http://api.test/').on('error', () => {})
    const sent = send(API)
    await turn()
    request.destroy()
    await turn()
    hold.respond('late')
    expect((await sent).text).toBe('late')
    expect(await rejectionOf(fetchMock.mock.results[0].value)).toHaveProperty('name', 'AbortError')
  })

  test('for strict mode and allowNetwork', async () => {
    fetchMock.enableMocks({ strict: true, allowNetwork: false })
    await expect(send(`${API}/a`)).rejects.toThrow(`Nothing is set up to answer GET ${API}/a`)
    fetchMock.dontMock()
    await expect(send(`${API}/a`)).rejects.toThrow('allowNetwork is false')
  })

  test.each([
    [{ host: 'api.test', port: 8080, path: '/a?b' }, 'http://api.test:8080/a?b'],
    [{ host: '::1', port: 1, path: '//a' }, 'http://[::1]:1//a'],
    [{ host: 'proxy.test', path: 'https://api.test/a' }, 'https://api.test/a'],
    [{ socketPath: '/no/such.sock', path: '/a' }, 'http://localhost/a'],
  ])('whose URL, for %j, is %s', async (options, url) => {
    await once(http.get(options), 'response')
    expect(fetchMock.mock.calls[0][0]).toBe(url)
  })

  test('even with a body on GET', async () => {
    fetchMock.route(
      { json: { a: 1 } },
      async (request) => request.method + (await request.clone().text()) + (await request.json()).a,
    )
    const headers = { 'content-length': 7 }
    expect((await send(API, { body: '{"a":1}', headers })).text).toBe('GET{"a":1}1')
  })

  test('even with a method that fetch refuses', async () => {
    fetchMock.once((request) => request.method)
    expect((await send(API, { method: 'TRACE' })).text).toBe('TRACE')
  })

  test.each([
    ['gzip', gzipSync],
    ['br', brotliCompressSync],
  ])('whose body matches through %s', async (encoding, encode) => {
    fetchMock.route({ json: { a: 1 } }, 'matched')
    const options = { method: 'POST', headers: { 'content-encoding': encoding } }
    expect((await send(API, { ...options, body: encode('{"a":1}') as never })).text).toBe('matched')
    expect(fetchMock).toHaveFetched({ text: '{"a":1}' })
  })

  test.each([
    ['its own createConnection', () => ({ createConnection: () => net.connect(1, '127.0.0.1') })],
    [
      'an agent that is no http.Agent',
      () => ({ agent: { addRequest: (request) => request.destroy() } }),
    ],
    ['no agent', () => ({ agent: false })],
  ])('with %s', async (_name, options) => {
    fetchMock.once('seen')
    expect((await send('http://127.0.0.1:1/', options())).text).toBe('seen')
  })

  test('of the mock that turned the option on last', async () => {
    const other = createFetchMock(jest).enableMocks({ http: true }).mockResponse('other')
    fetchMock.mockResponse('main')
    const first = await send(API)
    other.disableMocks()
    expect([first.text, (await send(API)).text]).toEqual(['other', 'main'])
  })
})

describe('no request vanishes', () => {
  test('with a method that Node does not know', async () => {
    fetchMock.route('LIST /keys', 'listed')
    expect((await send(`${API}/keys`, { method: 'LIST' })).text).toBe('listed')
  })

  test('with a body but no length, at once or in parts', async () => {
    fetchMock.mockResponse((request) => request.text())
    expect((await send(API, { method: 'DELETE', body: 'whole' })).text).toBe('whole')
    const inParts = await open(API, { method: 'DELETE' }, (request) => {
      request.write('a', () => void turn().then(() => request.end('b')))
    })
    expect(await text(inParts)).toBe('ab')
  })

  test('with a length that is none, which fails with that cause', async () => {
    await expect(send(API, { method: 'POST', headers: { 'content-length': 'x' } })).rejects.toThrow(
      'The request POST / cannot be read, because its content-length is not one whole number.',
    )
  })

  test('with an upgrade that is no WebSocket', async () => {
    fetchMock.enableMocks({ allowNetwork: false }).dontMock()
    const headers = { connection: 'upgrade', upgrade: 'h2c' }
    await expect(send('http://127.0.0.1:1/', { headers })).rejects.toThrow('allowNetwork is false')
  })
})

test('a list of values is a header each for http, and stays joined for fetch', async () => {
  const headers = { 'Set-Cookie': ['a=1', 'b=2'], 'X-Odd': 'c' }
  fetchMock
    .once('', { headers })
    .once(() => ({ body: '' }), { headers })
    .once('', { headers })
  const lines = ['Set-Cookie', 'a=1', 'Set-Cookie', 'b=2', 'X-Odd', 'c']
  expect((await open(API)).rawHeaders.slice(0, 6)).toEqual(lines)
  expect((await open(API)).headers['set-cookie']).toEqual(['a=1', 'b=2'])
  expect((await fetch(API)).headers.get('set-cookie')).toBe('a=1,b=2')
})

test('a status text cannot add a header', async () => {
  fetchMock.once('', { statusText: 'OK\r\nx-added: 1' })
  expect((await send(API)).headers).not.toHaveProperty('x-added')
})

describe('a failure', () => {
  test.each([
    ['networkError', () => fetchMock.once('', { networkError: true })],
    ['a delayed networkError', () => fetchMock.once('', { networkError: true, delay: 5 })],
    ['mockReject', () => fetchMock.mockReject(Object.assign(new Error(), { code: 'ENOTFOUND' }))],
  ])('to connect, from %s, comes without connect or finish', async (_name, setUp) => {
    const seen = jest.fn()
    setUp()
    await rejectionOf(
      open(API, {}, (request) => {
        request
          .end()
          .on('finish', seen)
          .on('socket', (socket) => socket.on('connect', seen))
      }),
    )
    expect(seen).not.toHaveBeenCalled()
  })

  test.each([
    [true, 'ECONNREFUSED'],
    ['ECONNRESET', 'ECONNRESET'],
  ])('from networkError: %p has the code %s', async (networkError, code) => {
    fetchMock.once('', { networkError })
    await expect(send(API)).rejects.toMatchObject({ code, message: expect.stringContaining(code) })
  })

  test('from mockReject is that error', async () => {
    const error = new Error('mine')
    fetchMock.mockRejectOnce(error)
    await expect(send(API)).rejects.toBe(error)
  })

  test('names an answer that is no Response', async () => {
    fetchMock.mockResolvedValueOnce({ ok: true } as never)
    await expect(send(API)).rejects.toThrow("of Node's http or undici must be a Response")
  })

  test('in the body breaks the connection', async () => {
    const { stream, controller } = openStream('a')
    fetchMock.once(stream)
    const message = await open(API)
    controller.error(new Error('broken'))
    await expect(text(message)).rejects.toMatchObject({ code: 'ECONNRESET' })
  })
})

describe('the client', () => {
  test('reads a stream as it comes, and its leaving cancels that', async () => {
    const source = new Readable({ read() {} })
    fetchMock.once(source)
    const message = await open(API)
    source.push('a')
    expect(String(await once(message, 'data'))).toBe('a')
    message.destroy()
    await new Promise((resolve) => source.on('error', () => {}).once('close', resolve))
    expect(source.readableEnded).toBe(false)
  })

  test('can leave an endless reply on a timer', async () => {
    fetchMock.once(
      Readable.from(
        (function* () {
          for (;;) yield 'a'
        })(),
      ),
    )
    const message = (await open(API)).resume()
    await turn()
    expect(message.destroy().complete).toBe(false)
  })

  test('is told to continue, and uploads megabytes', async () => {
    const options = { method: 'PUT', headers: { expect: '100-continue' } }
    const chunks = Array.from({ length: 48 }, (_, index) => Buffer.alloc(65536, index))
    await open(
      API,
      options,
      (request) => void request.on('continue', () => Readable.from(chunks).pipe(request)),
    )
    expect(Buffer.concat(chunks).equals(fetchMock.mock.calls[0][1].body as never)).toBe(true)
  })

  test('gets a reply before it ends an upload, if it waits for one', async () => {
    let request
    fetchMock.once('early')
    const message = await open(API, { method: 'POST' }, (made) => void (request = made).write('a'))
    request.end('b')
    expect(await text(message)).toBe('early')
  })

  test('follows its own redirects', async () => {
    fetchMock
      .enableMocks({ followRedirects: true })
      .once('', { status: 302, headers: { location: '/b' } })
    expect(await send(API)).toMatchObject({ status: 302, headers: { location: '/b' } })
  })

  test('can use a keep-alive agent again and again', async () => {
    const agent = new http.Agent({ keepAlive: true, maxSockets: 1 })
    fetchMock.mockResponse(({ url }) => url.at(-1))
    for (const last of 'abc')
      expect((await send(`http://api.test/${last}`, { agent })).text).toBe(last)
  })

  test('sees its socket connect', async () => {
    const events = []
    await open(API, {}, (request) => {
      request.end().on('socket', (socket) => {
        for (const name of ['lookup', 'connect', 'secureConnect'])
          socket.on(name, () => events.push(name))
      })
    })
    expect(events).toEqual(['lookup', 'connect', 'secureConnect'])
  })

  test("can ask a secure socket for its connection's details", async () => {
    const socket = (await open(API)).socket as TLSSocket
    expect([socket.getProtocol(), socket.getCipher().version, socket.isSessionReused()]).toEqual([
      'TLSv1.3',
      'TLSv1.3',
      false,
    ])
  })

  test('keeps the content-encoding of brotli in several chunks', async () => {
    const packed = brotliCompressSync('packed '.repeat(9))
    const headers = { 'content-encoding': 'br' }
    fetchMock.once(Readable.from([packed.subarray(0, 5), packed.subarray(5)]), { headers })
    fetchMock.once(Readable.from(['{"plain":', '1}']), { headers })
    expect(await send(API)).toMatchObject({ headers, bytes: packed })
    expect((await send(API)).headers).not.toHaveProperty('content-encoding')
  })

  const withTimeout = (timeout) =>
    open(
      API,
      { timeout },
      (request) => void request.end().on('timeout', () => request.destroy(new Error('too slow'))),
    )

  test.each([false, true])('times out in real time, with fake timers: %p', async (isFake) => {
    if (isFake) jest.useFakeTimers()
    fetchMock.hold()
    await expect(withTimeout(10)).rejects.toThrow('too slow')
  })

  test('follows fake timers for a delay and for its timeout', async () => {
    jest.useFakeTimers()
    fetchMock.mockResponse('', { delay: 60000 })
    const sent = Promise.allSettled([withTimeout(30000), withTimeout(90000)])
    await jest.advanceTimersByTimeAsync(60000)
    expect((await sent).map(({ status }) => status)).toEqual(['rejected', 'fulfilled'])
  })

  test.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['deflate', deflateRawSync],
    ['br', brotliCompressSync],
  ])('is told of %s only if the body is so encoded', async (encoding, encode) => {
    const headers = { 'content-encoding': encoding, 'content-length': '3' }
    fetchMock.once('{"plain":1}', { headers }).once(encode('packed'), { headers })
    const [plain, packed] = [await send(API), await send(API)]
    expect([plain.headers['content-encoding'], plain.text]).toEqual([undefined, '{"plain":1}'])
    expect([packed.headers['content-encoding'], packed.bytes]).toEqual([encoding, encode('packed')])
  })
})

test('an upload that pauses is read to its end, though the reply ignores it', async () => {
  const rest = Buffer.alloc(1024 * 1024)
  let request
  const options = { method: 'POST', agent: new http.Agent({ keepAlive: true }) }
  const message = await open('http://api.test', options, (made) => void (request = made).write('a'))
  for (let start = 0; start < rest.length; start += 65536) {
    request.write(rest.subarray(start, start + 65536))
  }
  await once(request.end(), 'finish')
  await text(message)
  await fetchMock.flush()
  expect(fetchMock.sent()[0].bytes).toHaveLength(rest.length + 1)
})

test.each(['\r\n', '\r\n\r\n'])('%j before the request line is ignored', async (start) => {
  fetchMock.route('GET /a', 'found')
  const message = await open(`${API}/a`, {}, (request) => {
    request.on('socket', (socket) => socket.write(start)).end()
  })
  expect(await text(message)).toBe('found')
})

describe('a piped upload that gets its reply early', () => {
  useMock({ http: true })
  const MEGABYTE = Buffer.alloc(2 ** 20)
  const SOURCES = {
    async *'pauses until the reply, and then sends 3 MB'(replied) {
      yield 'a'
      await replied
      yield* Array(3).fill(MEGABYTE)
    },
    'sends 70 MB': () => Array(70).fill(MEGABYTE),
  }

  test('is refused if it is too large for a route on the body', async () => {
    fetchMock.route({ text: 'a' })
    const request = http.request('http://api.test/', { method: 'POST' })
    await expect(pipeline(Readable.from(Array(260).fill(MEGABYTE)), request)).rejects.toThrow(
      'is over the limit of 256 MB for a route that matches on the body',
    )
  }, 60000)

  describe.each([true, false])('with keepAlive: %s', (keepAlive) => {
    test.each(Object.keys(SOURCES))('finishes if it %s', async (name) => {
      fetchMock.once('early')
      const request = http.request('http://api.test/', {
        method: 'POST',
        agent: new http.Agent({ keepAlive }),
      })
      const closed = once(request, 'close')
      const replied = once(request, 'response').then(([message]) => text(message))
      await pipeline(Readable.from(SOURCES[name](replied)), request)
      expect(await replied).toBe('early')
      await closed
    })
  })
})
