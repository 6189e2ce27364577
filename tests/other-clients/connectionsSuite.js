// The three rules for how clients connect, for each client and agent:
// 1. A mocked or refused call opens no real connection, not even to a proxy.
// 2. A call that passes through or is recorded behaves as it does without the mock.
// 3. A WebSocket, or a tunnel that the user opens, is left alone.
// The global NEIGHBOUR names another mock to run beside, and UNDICI a copy of undici.
const { fork } = require('child_process')
const { once } = require('events')
const { mkdtempSync, readFileSync, rmSync } = require('fs')
const http = require('http')
const https = require('https')
const net = require('net')
const { tmpdir } = require('os')
const { text } = require('stream/consumers')
const tls = require('tls')
const { runInThisContext } = require('vm')
const KeepAliveAgent = require('agentkeepalive')
const axios = require('axios')
const { HttpProxyAgent } = require('http-proxy-agent')
const { HttpsProxyAgent } = require('https-proxy-agent')
const createProxyAgent5 = require('https-proxy-agent-5')
const WebSocketOfWs = require('ws')
const undici = require(globalThis.UNDICI || 'undici')

// Without a name, some agents send the IP address as the server's name, which Node 26 refuses.
const UNTRUSTED = { servername: 'far.test' }
const TRUSTED = {
  ...UNTRUSTED,
  ca: readFileSync(`${__dirname}/selfSigned.pem`),
  checkServerIdentity() {},
}
const folder = mkdtempSync(`${tmpdir()}/fetch-mock-`)
let network, ports, proxy, stopNeighbour

const viaHttp = (createOptions) => (url, trust) =>
  new Promise((resolve, reject) => {
    const client = url.startsWith('https') ? https : http
    const options = { ...trust, ...createOptions(trust) }
    client.get(url, options, (message) => resolve(text(message))).on('error', reject)
  })
const viaAgent = (createAgent) => viaHttp((trust) => ({ agent: createAgent(trust) }))
const viaAxios = async (url, trust) => {
  const agents = { httpAgent: new http.Agent(), httpsAgent: new https.Agent(trust) }
  const options = { ...agents, proxy: { protocol: 'http', host: '127.0.0.1', port: ports.proxy } }
  return (await axios.get(url, options)).data
}
const viaUndici = (createDispatcher) => async (url, trust) => {
  const dispatcher = createDispatcher(trust)
  try {
    return await (await undici.request(url, { dispatcher })).body.text()
  } finally {
    await dispatcher.destroy()
  }
}
const viaConnector = (connect) =>
  viaUndici((trust) => new undici.Agent({ connect: (to, done) => connect(to, done, trust) }))

function connectAndListen(connect, done) {
  const socket = connect(() => done(null, socket.off('error', done))).once('error', done)
}

class OwnConnectionAgent extends https.Agent {
  createConnection(options) {
    return tls.connect(options)
  }
}

const proxyAgent = viaUndici((requestTls) => new undici.ProxyAgent({ uri: proxy, requestTls }))
const envProxyAgent = viaUndici(
  (requestTls) => new undici.EnvHttpProxyAgent({ httpProxy: proxy, noProxy: '', requestTls }),
)

// Each row has a name, the scheme of the server and a function that sends one request.
const CLIENTS = [
  ['http.Agent', 'http', viaAgent(() => new http.Agent())],
  ['https.Agent', 'https', viaAgent((trust) => new https.Agent(trust))],
  ['agentkeepalive', 'http', viaAgent(() => new KeepAliveAgent())],
  ['agentkeepalive', 'https', viaAgent((trust) => new KeepAliveAgent.HttpsAgent(trust))],
  ['an own createConnection', 'https', viaAgent((trust) => new OwnConnectionAgent(trust))],
  ['http-proxy-agent 7', 'http', viaAgent(() => new HttpProxyAgent(proxy))],
  ['https-proxy-agent 5', 'https', viaAgent(() => createProxyAgent5(proxy))],
  ['https-proxy-agent 7', 'https', viaAgent(() => new HttpsProxyAgent(proxy))],
  // nock 14 and msw 2 throw ERR_INVALID_URL for this request, before it can reach the mock.
  ...(globalThis.NEIGHBOUR ? [] : [["axios's proxy", 'http', viaAxios]]),
  ["axios's proxy", 'https', viaAxios],
  ['undici.Agent', 'http', viaUndici(() => new undici.Agent())],
  ['undici.Agent', 'https', viaUndici((connect) => new undici.Agent({ connect }))],
  ['undici.ProxyAgent', 'http', proxyAgent],
  ['undici.ProxyAgent', 'https', proxyAgent],
  ...(undici.EnvHttpProxyAgent ? [['undici.EnvHttpProxyAgent', 'https', envProxyAgent]] : []),
  [
    'net.connect(options, listener)',
    'http',
    viaConnector(({ hostname: host, port }, done) =>
      connectAndListen((listener) => net.connect({ host, port }, listener), done),
    ),
  ],
  [
    'net.createConnection(port, otherHost)',
    'http',
    // 127.1 is another spelling of 127.0.0.1.
    viaConnector(({ port }, done) =>
      connectAndListen((listener) => net.createConnection(Number(port), '127.1', listener), done),
    ),
  ],
  [
    'tls.connect(port, host, options, listener)',
    'https',
    viaConnector(({ hostname, port }, done, trust) =>
      connectAndListen((listener) => tls.connect(Number(port), hostname, trust, listener), done),
    ),
  ],
]

// These open a real connection before the mock sees the request, as the manual says.
const EAGER_CLIENTS = [
  [
    'a connector that waits first',
    'https',
    viaConnector((to, done, trust) => setTimeout(undici.buildConnector(trust), 1, to, done)),
  ],
  [
    'a connector with a handshake of its own',
    'http',
    viaConnector(({ host }, done) => {
      const socket = net.connect(ports.proxy, '127.0.0.1')
      socket.write(`CONNECT ${host} HTTP/1.1\r\nhost: ${host}\r\n\r\n`)
      socket.once('readable', () => done(null, socket.read() && socket))
    }),
  ],
]

const CASES = {
  'a reply': ['/ok', TRUSTED],
  'a dropped connection': ['/drop', TRUSTED],
  'an untrusted certificate': ['/ok', UNTRUSTED],
}

const NEIGHBOURS = {
  nock() {
    const nock = require('nock')
    nock('http://theirs.test').get('/').reply(200)
    return () => nock.restore()
  },
  msw() {
    const server = require('msw/node').setupServer()
    server.listen({ onUnhandledRequest: 'bypass' })
    return () => server.close()
  },
}

async function takeLog() {
  network.send('log')
  return (await once(network, 'message'))[0]
}

/** Sends one request, and returns its result with what the network saw. */
async function observe(scheme, send, [path, trust] = CASES['a reply']) {
  const url = `${scheme}://127.0.0.1:${ports[scheme]}${path}`
  const result = await send(url, trust).catch((error) => ({ code: error.code }))
  return { result, log: await takeLog() }
}

const withoutMock = {}

beforeAll(async () => {
  network = fork(`${__dirname}/network.js`, { execArgv: [] })
  ports = (await once(network, 'message'))[0]
  proxy = `http://127.0.0.1:${ports.proxy}`
  for (const [name, scheme, send] of [...CLIENTS, ...EAGER_CLIENTS]) {
    for (const [title, request] of Object.entries(CASES)) {
      withoutMock[[name, scheme, title]] = await observe(scheme, send, request)
    }
  }
  stopNeighbour = NEIGHBOURS[globalThis.NEIGHBOUR]?.()
}, 60000)
beforeEach(() => {
  fetchMock.resetMocks().enableMocks({ http: true, undici: true, allowNetwork: true })
})
afterAll(() => {
  stopNeighbour?.()
  network.disconnect()
  rmSync(folder, { recursive: true })
})

describe.each([...CLIENTS, ...EAGER_CLIENTS])('%s over %s', (name, scheme, send) => {
  const isEager = EAGER_CLIENTS.some(([eager]) => eager === name)
  const withoutRequest = () =>
    isEager
      ? withoutMock[[name, scheme, 'a reply']].log.filter((line) => !line.startsWith('server'))
      : []

  test('is mocked', async () => {
    fetchMock.route(`GET ${scheme}://127.0.0.1:${ports[scheme]}/ok`, 'mocked')
    expect(await observe(scheme, send)).toEqual({ result: 'mocked', log: withoutRequest() })
  })

  test('is refused', async () => {
    fetchMock.enableMocks({ allowNetwork: false }).dontMock()
    const result = { code: 'FETCH_MOCK_REFUSED' }
    expect(await observe(scheme, send)).toEqual({ result, log: withoutRequest() })
  })

  describe.each(Object.keys(CASES))('with %s', (title) => {
    const expected = () => {
      const { result, log } = withoutMock[[name, scheme, title]]
      if (title === 'a reply') expect(result).toBe('real')
      const hasConnected = log.some((line) => line.startsWith('server'))
      return { result, log: hasConnected ? [...withoutRequest(), ...log] : log }
    }

    test('passes through', async () => {
      fetchMock.dontMock()
      expect(await observe(scheme, send, CASES[title])).toEqual(expected())
    })

    test('is recorded, and replays the same', async () => {
      const file = `${folder}/${encodeURIComponent(expect.getState().currentTestName)}.har`
      fetchMock.replay(file, { record: true })
      const recorded = await observe(scheme, send, CASES[title])
      expect(recorded).toEqual(expected())
      await fetchMock.flush()
      fetchMock.resetMocks().replay(file)
      expect((await observe(scheme, send, CASES[title])).result).toEqual(recorded.result)
    })
  })
})

test('a connection from before the option keeps its TLS settings', async () => {
  const client = new undici.Client(`https://127.0.0.1:${ports.https}`, { connect: TRUSTED })
  const send = async () => (await client.request({ path: '/ok', method: 'GET' })).body.text()
  fetchMock.enableMocks({ undici: false })
  await send()
  fetchMock.enableMocks({ undici: true }).dontMock()
  expect(await send()).toBe('real')
  expect(fetchMock).toHaveFetchedTimes(1)
  await client.close()
  await takeLog()
})

describe('under allowNetwork: false', () => {
  const NodesWebSocket = runInThisContext('globalThis.WebSocket')
  const plain = () => `ws://127.0.0.1:${ports.http}`
  const secure = () => `wss://127.0.0.1:${ports.https}`
  const viaProxy = () => ({
    dispatcher: new undici.ProxyAgent({ uri: proxy, requestTls: TRUSTED }),
  })
  const WEBSOCKETS = [
    ['undici', () => new undici.WebSocket(plain())],
    ['undici and a proxy', () => new undici.WebSocket(secure(), viaProxy())],
    ...(NodesWebSocket ? [['Node', () => new NodesWebSocket(plain())]] : []),
  ]
  // nock and msw handle the handshake of ws and a CONNECT of http themselves.
  const testAlone = globalThis.NEIGHBOUR ? () => {} : test

  beforeEach(() => void fetchMock.enableMocks({ allowNetwork: false }))
  afterEach(async () => {
    expect(fetchMock).not.toHaveFetched()
    await takeLog()
  })

  async function expectEcho(socket) {
    const next = (type) => new Promise((resolve) => socket.addEventListener(type, resolve))
    await next('open')
    socket.send('a')
    expect((await next('message')).data).toBe('echo a')
    socket.close(1000)
    expect((await next('close')).code).toBe(1000)
  }

  async function expectTunnel(socket) {
    socket.end('GET /ok HTTP/1.0\r\n\r\n')
    expect(await text(socket)).toMatch(/^HTTP\/1.1 200 [^]*real$/)
  }

  test.each(WEBSOCKETS)('a WebSocket of %s is left alone', (_name, open) => expectEcho(open()))

  testAlone('a WebSocket of ws and a proxy is left alone', () =>
    expectEcho(new WebSocketOfWs(secure(), { ...TRUSTED, agent: new HttpsProxyAgent(proxy) })),
  )

  test('a tunnel of undici is left alone', async () => {
    const { socket } = await new undici.Client(proxy).connect({ path: `127.0.0.1:${ports.http}` })
    await expectTunnel(socket)
  })

  testAlone('a tunnel of http is left alone', async () => {
    const request = http.request(proxy, { method: 'CONNECT', path: `127.0.0.1:${ports.http}` })
    await expectTunnel((await once(request.end(), 'connect'))[1])
  })
})
