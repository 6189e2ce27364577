// Concurrent tests that share a server, or a pool of connections, each get their own reply.
const { once } = require('events')
const http = require('http')
const { text } = require('stream/consumers')
const supertest = require('supertest')
const undici = require('undici')

fetchMock.enableMocks({ concurrent: true, strict: true, undici: true })
const pause = () => new Promise((resolve) => setTimeout(resolve, 5))

// The server uses events, because a promise would carry the async context by itself.
const afterClose = {}
const server = http.createServer((request, response) => {
  if (afterClose[request.url]) {
    return response.on('close', () => afterClose[request.url](fetch('/name'))).write('a')
  }
  request.resume().on('end', async () => response.end(await (await fetch('/name')).text()))
})
let own
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  own = `http://127.0.0.1:${server.address().port}`
})
afterAll(() => {
  server.closeAllConnections()
  server.close()
})

const agent = new http.Agent({ keepAlive: true, maxSockets: 1 })
const limitedAgent = new undici.Agent({ connections: 1 })
// Nothing listens there, in case a call gets past the mock.
const pool = new undici.Pool('http://127.0.0.1:2', { connections: 1 })
const SHARED_OPTIONS = { method: 'GET', path: '/name' }

const CLIENTS = {
  supertest: async () => (await supertest(server).get('/')).text,
  async 'a streamed upload on a shared socket'() {
    const request = http.request(own, { method: 'POST', agent })
    request.write('a')
    await once(request, 'socket').then(pause)
    return text((await once(request.end('b'), 'response'))[0])
  },
  "Node's fetch": async () => (await fetchMock.realFetch(own)).text(),
  'a limited Agent, to the server': async () =>
    (await undici.request(own, { dispatcher: limitedAgent })).body.text(),
  'a limited Agent, to the mock': async () =>
    (await undici.fetch('http://127.0.0.1:2/name', { dispatcher: limitedAgent })).text(),
  'a limited Pool, to the mock': async () => (await pool.request(SHARED_OPTIONS)).body.text(),
}

describe.each(Object.keys(CLIENTS))('through %s', (client) => {
  test.concurrent.each(['Ada', 'Bob', 'Cy', 'Di'])('%s', async (name) => {
    fetchMock.route('GET /name', name, { delay: 2 })
    expect([await CLIENTS[client](), await CLIENTS[client]()]).toEqual([name, name])
    expect(fetchMock).toHaveFetchedTimes(2)
  })
})

test.concurrent.each(['Ada', 'Bob'])(
  "a call from the response's close belongs to %s",
  async (name) => {
    fetchMock.route('GET /name', name)
    const call = new Promise((resolve) => (afterClose[`/${name}`] = resolve))
    http.get(`${own}/${name}`, (message) => message.destroy())
    expect(await (await call).text()).toBe(name)
  },
)
