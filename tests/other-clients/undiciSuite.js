// The option undici. undici.node.test.ts runs this, and the stacks run it with each copy of undici.
const { once } = require('events')
const { mkdtempSync, rmSync } = require('fs')
const http = require('http')
const net = require('net')
const { tmpdir } = require('os')
const { PassThrough } = require('stream')
const { text } = require('stream/consumers')
const { runInThisContext } = require('vm')
const { Worker } = require('worker_threads')
const undici = require(globalThis.UNDICI || 'undici')

const nodesFetch = runInThisContext('fetch')
// Nothing listens there, should a call get past the mock.
const API = 'https://127.0.0.1:2'
const get = async (url, options) => (await undici.request(url, options)).body.text()

// A server in another thread is not one of the test's own, and so counts as the network.
const FAR_SERVER = `const server = require('http').createServer((request, response) => {
  response.write('real ')
  request.pipe(response)
}).listen(0, '127.0.0.1', () => require('worker_threads').parentPort.postMessage(server.address().port))`

let worker, far
beforeAll(async () => {
  worker = new Worker(FAR_SERVER, { eval: true })
  far = `http://127.0.0.1:${(await once(worker, 'message'))[0]}`
})
afterAll(() => worker.terminate())
beforeEach(() => {
  fetchMock.resetMocks().enableMocks({ undici: true, strict: false, allowNetwork: true })
})

const post = { method: 'POST', body: '{"a":1}' }
const through = (dispatcher) =>
  dispatcher.request({ origin: API, path: '/a', ...post }).then(({ body }) => body.text())

test.each([
  ['request', () => get(`${API}/a`, post)],
  ['fetch', async () => (await undici.fetch(`${API}/a`, post)).text()],
  ["Node's fetch", async () => (await nodesFetch(`${API}/a`, post)).text()],
  ['a Client', () => through(new undici.Client(API))],
  ['a Pool', () => through(new undici.Pool(API))],
  ['an Agent', () => through(new undici.Agent())],
  [
    'stream',
    async () => {
      const sink = new PassThrough()
      return (await Promise.all([text(sink), undici.stream(`${API}/a`, post, () => sink)]))[0]
    },
  ],
])('%s is answered', async (_name, send) => {
  fetchMock.route({ url: `POST ${API}/a`, json: { a: 1 } }, 'mocked')
  expect([await send(), await send()]).toEqual(['mocked', 'mocked'])
  expect(fetchMock).toHaveFetchedTimes(2, { json: { a: 1 } })
})

test.each([1, 3])(
  'calls that queue on one client, %d at a time, are each answered once',
  async (pipelining) => {
    const client = new undici.Client(API, { pipelining })
    fetchMock.mockResponse(({ url }) => url.slice(-1))
    const send = async (last) =>
      (await client.request({ path: `/${last}`, method: 'GET', blocking: false })).body.text()
    expect(await Promise.all([...'abcd'].map(send))).toEqual([...'abcd'])
    expect(fetchMock).toHaveFetchedTimes(4)
  },
)

test('strict mode, allowNetwork and a network error reject it', async () => {
  fetchMock.enableMocks({ strict: true, allowNetwork: false })
  await expect(get(far)).rejects.toThrow('strict mode is on')
  fetchMock.dontMock()
  await expect(get(far)).rejects.toThrow('allowNetwork is false')
  fetchMock.once('', { networkError: 'ECONNRESET' })
  await expect(nodesFetch(far)).rejects.toMatchObject({ cause: { code: 'ECONNRESET' } })
})

test('an abort ends a held call', async () => {
  const [hold, controller] = [fetchMock.hold(), new AbortController()]
  const call = get(API, { signal: controller.signal })
  const { signal } = await hold.request
  controller.abort()
  await expect(call).rejects.toMatchObject({ name: 'AbortError' })
  if (!signal.aborted) await once(signal, 'abort')
})

test('a call that is let through is seen once, and its connection serves no other', async () => {
  fetchMock.dontMock()
  expect(await (await fetch(far, post)).text()).toBe('real {"a":1}')
  expect(await get(far, post)).toBe('real {"a":1}')
  expect(fetchMock).toHaveFetchedTimes(2)
  fetchMock.doMock('mocked')
  expect([await (await nodesFetch(far)).text(), await get(far)]).toEqual(['mocked', 'mocked'])
  await expect(fetchMock.dontMock()(API)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } })
})

test('a connection from before the option does not get past it, and none of ours outlives it', async () => {
  const client = new undici.Client(far)
  const send = async () => (await client.request({ path: '/', ...post })).body.text()
  const texts = []
  for (const isOn of [false, true, true, false]) {
    fetchMock.enableMocks({ undici: isOn }).route({ json: { a: 1 } }, 'mocked')
    texts.push(await send())
  }
  await client.close()
  expect(texts).toEqual(['real {"a":1}', 'mocked', 'mocked', 'real {"a":1}'])
})

test('http: true alone leaves undici real', async () => {
  fetchMock.enableMocks({ undici: false, http: true })
  expect(await get(far)).toBe('real ')
  fetchMock.enableMocks({ http: false })
})

test("the test's own server and other sockets are left alone", async () => {
  const server = http.createServer((_request, response) => response.end('own'))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const mocked = get(API)
  const socket = net.connect({ host: '127.0.0.1', port: Number(new URL(far).port) })
  socket.end('GET / HTTP/1.0\r\n\r\n')
  expect(await text(socket)).toContain('real')
  expect([await mocked, await get(`http://127.0.0.1:${server.address().port}`)]).toEqual([
    '',
    'own',
  ])
  expect(fetchMock).toHaveFetchedTimes(1)
  server.closeAllConnections()
  server.close()
})

test('a call is recorded and replayed', async () => {
  const folder = mkdtempSync(`${tmpdir()}/fetch-mock-`)
  fetchMock.replay(`${folder}/a.har`, { record: true })
  await get(far, post)
  await fetchMock.flush()
  fetchMock.resetMocks().enableMocks({ allowNetwork: false }).replay(`${folder}/a.har`)
  expect(await get(far, post)).toBe('real {"a":1}')
  rmSync(folder, { recursive: true })
})
