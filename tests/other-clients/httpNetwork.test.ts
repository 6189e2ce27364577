// Requests of Node's http that reach a real server.
import { once } from 'events'
import { readFileSync } from 'fs'
import http from 'http'
import https from 'https'
import net from 'net'
import { text } from 'stream/consumers'
import { gunzipSync, gzipSync } from 'zlib'
import fetchMock from 'jest-fetch-mock'
import { useHarFile } from '../replay/support'
import { turn, useMock } from '../support/platform'
import { useServer } from '../support/server'
import { farUrl, lookup, open, send } from './httpClient'

const server = useServer()
const har = useHarFile()
const { realFetch } = fetchMock
useMock({ http: true })
beforeEach(() => void (fetchMock.realFetch = realFetch))

async function listening(other, use) {
  await once(other.listen(0, '127.0.0.1'), 'listening')
  try {
    return await use(other.address().port)
  } finally {
    other.close()
    other.closeAllConnections()
  }
}

describe('a server of this process', () => {
  test('is reached, and its own call takes the reply', async () => {
    fetchMock.enableMocks({ strict: true, allowNetwork: false }).once('from the API')
    server.handle = async (_request, response) =>
      response.end((await send('https://api.test/')).text)
    expect((await send(server.url)).text).toBe('from the API')
    expect(fetchMock.mock.calls.map(([url]) => url)).toEqual(['https://api.test/'])
  })

  test("is reached through a client's own connection", async () => {
    const createConnection = (options) => net.connect(options)
    expect((await send(server.url, { createConnection })).text).toBe('server')
  })

  test('is reached after unref(), and not once it has closed', async () => {
    const other = http.createServer((_request, response) => response.end('other')).unref()
    fetchMock.mockResponse('mock')
    let url
    const reached = await listening(other, (port) => send((url = `http://127.0.0.1:${port}`)))
    expect([reached.text, (await send(url)).text]).toEqual(['other', 'mock'])
    expect((await send(url, { socketPath: null })).text).toBe('mock')
  })
})

describe('a call that passes through', () => {
  beforeEach(() => void fetchMock.dontMock())

  test('keeps its agent, and arrives as it would without the mock', async () => {
    server.handle = (_request, response) => {
      response.writeHead(302, {
        location: '/b',
        'content-encoding': 'gzip',
        trailer: 'x-end',
        date: 'now',
      })
      response.addTrailers({ 'x-end': '1' })
      response.end(gzipSync('packed'))
    }
    const options = { method: 'POST', body: 'a', headers: { 'X-A': ['1', '2'] }, auth: 'a:b' }
    const go = () =>
      send(`${farUrl(server)}/a/../b?c`, { ...options, agent: new http.Agent({ lookup }) })
    const mocked = await go()
    expect(fetchMock).toHaveFetchedTimes(1)
    fetchMock.disableMocks()
    expect(mocked).toEqual(await go())
    expect([String(gunzipSync(mocked.bytes)), mocked.trailers]).toEqual([
      'packed',
      { 'x-end': '1' },
    ])
    expect(server.seen[0]).toEqual(server.seen[1])
  })

  test('gets a 103 response, and sends two headers that differ only in case', async () => {
    server.handle = (_request, response) => {
      response.writeEarlyHints({ link: '</a.css>; rel=preload' })
      response.end(String(response.req.rawHeaders.slice(2, 6)))
    }
    const hints = []
    const headers = ['host', 'far.test', 'X-A', '1', 'x-a', '2']
    const message = await open(farUrl(server), { lookup, headers }, (request) => {
      request.end().on('information', (hint) => hints.push([hint.statusCode, hint.headers.link]))
    })
    expect([hints, await text(message)]).toEqual([[[103, '</a.css>; rel=preload']], 'X-A,1,x-a,2'])
  })

  test('keeps its TLS settings', async () => {
    const [psk, tls] = [
      Buffer.from('shared'),
      { ciphers: 'PSK+HIGH', maxVersion: 'TLSv1.2' } as const,
    ]
    const secure = https.createServer({ ...tls, pskCallback: () => psk }, (_request, response) =>
      response.end('secure'),
    )
    const options = {
      ...tls,
      lookup,
      pskCallback: () => ({ psk, identity: 'me' }),
      checkServerIdentity: () => {},
    }
    expect(
      (await listening(secure, (port) => send(`https://far.test:${port}`, options))).text,
    ).toBe('secure')
    expect(fetchMock).toHaveFetchedTimes(1)
  })

  test('shows the real certificate, and that it is not trusted', async () => {
    const pem = readFileSync(`${__dirname}/fixtures/selfSigned.pem`)
    const secure = https.createServer({ key: pem, cert: pem }, (_request, reply) => reply.end())
    const seen = []
    const look = (socket) => {
      const [short, long] = [socket.getPeerCertificate(), socket.getPeerCertificate(true)]
      seen.push(socket.authorized, socket.authorizationError, short.subject.CN, long.subject.CN)
    }
    await listening(secure, (port) =>
      open(`https://far.test:${port}`, { lookup, rejectUnauthorized: false }, (request) => {
        request.end().on('socket', (socket) => socket.on('secureConnect', () => look(socket)))
      }),
    )
    expect(seen).toEqual([false, 'DEPTH_ZERO_SELF_SIGNED_CERT', 'far.test', 'far.test'])
  })

  test('is not aborted once it has finished, so its connection is used again', async () => {
    const agent = new http.Agent({ lookup, keepAlive: true })
    server.handle = (_request, response) => response.end(String(response.socket.remotePort))
    const ports = new Set()
    for (let call = 0; call < 3; call++) {
      ports.add((await send(farUrl(server), { agent })).text)
      await turn()
    }
    agent.destroy()
    expect(ports.size).toBe(1)
    expect(fetchMock.mock.calls.map(([, init]) => init.signal.aborted)).toEqual([
      false,
      false,
      false,
    ])
  })

  test('can be switched to another protocol', async () => {
    const other = http.createServer().on('upgrade', (_request, socket) => {
      socket.write('HTTP/1.1 101 Switching\r\nconnection: upgrade\r\nupgrade: echo\r\n\r\n')
      socket.pipe(socket)
    })
    const echoed = await listening(other, async (port) => {
      const headers = { connection: 'upgrade', upgrade: 'echo' }
      const [, socket] = await once(
        http.get(`http://far.test:${port}`, { lookup, headers }),
        'upgrade',
      )
      socket.write('ping')
      return once(socket, 'data').finally(() => socket.destroy())
    })
    expect(String(echoed)).toBe('ping')
  })

  test('fails as the real connection does', async () => {
    server.handle = (_request, response) => response.destroy()
    await expect(send(farUrl(server), { lookup })).rejects.toMatchObject({ code: 'ECONNRESET' })
  })

  test('streams an upload that waits for the reply', async () => {
    const echo = http.createServer((request, response) => request.pipe(response))
    const echoed = await listening(echo, async (port) => {
      let request
      const message = await open(
        `http://far.test:${port}`,
        { method: 'POST', lookup },
        (made) => void (request = made).write('a'),
      )
      request.end('b')
      return text(message)
    })
    expect(echoed).toBe('ab')
  })

  test('ends its connection when the client leaves', async () => {
    const closed = new Promise((resolve) => {
      server.handle = (_request, response) =>
        response.once('close', () => resolve(response.writableEnded)).write('a')
    })
    ;(await open(farUrl(server), { lookup })).destroy()
    expect(await closed).toBe(false)
  })

  test('through node-fetch is seen once, redirects included', async () => {
    fetchMock.enableMocks({ classes: 'cross-fetch' })
    server.handle = ({ url }, response) =>
      response.writeHead(url === '/' ? 302 : 200, { location: '/b' }).end(url)
    const response = await fetch(farUrl(server), { agent: new http.Agent({ lookup }) } as never)
    expect(await response.text()).toBe('/b')
    expect(fetchMock).toHaveFetchedTimes(1)
  })
})

describe('a compressed reply', () => {
  async function recordAndReplay(plain, headers) {
    const packed = gzipSync(plain, { level: 1 })
    server.handle = (_request, response) =>
      response.setHeader('content-encoding', 'gzip').end(packed)
    const go = async () => {
      const reply = await send(farUrl(server), { lookup, headers })
      return [reply.headers['content-encoding'], reply.bytes]
    }
    fetchMock.replay(har.path, { record: true })
    expect(await go()).toEqual(['gzip', packed])
    await fetchMock.flush()
    expect(har.entries()[0].response).not.toHaveProperty('_partial')
    fetchMock.resetMocks().replay(har.path)
    const replayed = await go()
    expect(server.seen).toHaveLength(1)
    return { packed, replayed }
  }

  test("that was not run for replays as the server's own bytes, and decoded for fetch", async () => {
    const { packed, replayed } = await recordAndReplay('plain', {})
    expect(replayed).toEqual(['gzip', packed])
    expect(await (await fetch(farUrl(server))).text()).toBe('plain')
  })

  test('that was asked for is saved only once, and replays decoded', async () => {
    const { replayed } = await recordAndReplay('plain', { 'accept-encoding': 'gzip, br' })
    expect(replayed).toEqual([undefined, Buffer.from('plain')])
  })

  test('that held a secret replays decoded, without it', async () => {
    const { replayed } = await recordAndReplay('{"token":"abc"}', {})
    expect(replayed).toEqual([undefined, Buffer.from('{"token":"REDACTED"}')])
    expect(har.text()).not.toContain('_encoded')
  })
})

test.each([
  ['disableMocks()', () => fetchMock.disableMocks()],
  ['http: false', () => fetchMock.enableMocks({ http: false })],
])('%s leaves http alone', async (_name, turnOff) => {
  turnOff()
  expect((await send(farUrl(server), { lookup })).text).toBe('server')
  expect(fetchMock).not.toHaveFetched()
})

test("a WebSocket handshake is not the mock's", async () => {
  await send(farUrl(server), { lookup, headers: { upgrade: 'websocket' } })
  expect([server.seen.length, fetchMock.mock.calls.length]).toEqual([1, 0])
})
