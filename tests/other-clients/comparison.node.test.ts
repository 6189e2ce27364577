// Sends the same random requests to a real server and to the mock, and compares what the client sees.
import http from 'http'
import { Readable } from 'stream'
import { brotliCompressSync, gzipSync } from 'zlib'
import fc from 'fast-check'
import fetchMock from 'jest-fetch-mock'
import { Client } from 'undici'
import { seeded } from '../support/effort'
import { turn, useMock } from '../support/platform'
import { useServer } from '../support/server'
import { farUrl, lookup as lookUpNow } from './httpClient'

// A real look-up takes a turn.
const lookup = (name, options, done) => void setImmediate(lookUpNow, name, options, done)

const server = useServer()
const { realFetch } = fetchMock
useMock()

const halves = (bytes) => [bytes.subarray(0, 3), bytes.subarray(3)]
// A body is its chunks, and perhaps its encoding.
const BODIES = {
  none: [[]],
  text: [[Buffer.from('{"é":1}')]],
  bytes: [[Buffer.from([0, 255, 13, 10, 13, 10])]],
  large: [[Buffer.alloc(200_000, 'a')]],
  chunks: [halves(Buffer.from('in chunks'))],
  gzip: [[gzipSync('packed')], 'gzip'],
  'gzip in chunks': [halves(gzipSync('packed')), 'gzip'],
  'brotli in chunks': [halves(brotliCompressSync('packed '.repeat(9))), 'br'],
}
const HEADERS = [{}, { 'X-Case': 'café' }, { 'Set-Cookie': ['a=1', 'b=2'] }, { 'x-empty': '' }]

const exchanges = fc.record({
  method: fc.constantFrom('GET', 'HEAD', 'POST', 'PUT', 'DELETE', 'PATCH', 'TRACE', 'PROPFIND'),
  path: fc.constantFrom('/', '/a%20b?c=d&c=e', '//a'),
  sentHeaders: fc.constantFrom(...HEADERS),
  sentBody: fc.constantFrom(...Object.keys(BODIES)),
  status: fc.constantFrom(200, 201, 204, 302, 304, 404, 500),
  headers: fc.constantFrom(...HEADERS, { Trailer: 'x-end' }),
  body: fc.constantFrom(...Object.keys(BODIES)),
  failure: fc.constantFrom('', '', '', '', 'ECONNREFUSED', 'ECONNRESET', 'in the body'),
})

const encodingOf = (name) => BODIES[name][1] && { 'Content-Encoding': BODIES[name][1] }
const isBodiless = ({ method, status }) => method === 'HEAD' || [204, 304].includes(status)
const describeRequest = (method, headers, body) =>
  [method, headers['x-case'], headers['content-encoding'], body.toString('hex')].join()

function sentBy({ sentHeaders, sentBody, method }) {
  const [chunks] = BODIES[sentBody]
  // Node's server, which is the oracle here, cannot read such a request's body without a length.
  const needsLength = chunks.length && !/^P/.test(method)
  const length = needsLength && { 'Content-Length': String(Buffer.concat(chunks).length) }
  return { chunks, headers: { ...sentHeaders, ...encodingOf(sentBody), ...length } }
}

const CLIENTS = {
  http: (origin, exchange) =>
    new Promise<object>((resolve) => {
      const { chunks, headers } = sentBy(exchange)
      const [seen, events, received] = [{}, [], []]
      const { method, path } = exchange
      const agent = new http.Agent({ keepAlive: true, lookup })
      const request = http.request(origin, { method, path, headers, agent })
      const watch = (emitter, who, names) =>
        names.forEach((name) =>
          emitter.on(name, (given) => events.push(`${who} ${name} ${given?.code ?? ''}`)),
        )
      watch(request, 'request', ['socket', 'finish', 'response', 'error'])
      request.on('socket', (socket) => watch(socket, 'socket', ['lookup', 'connect']))
      request.on('response', (message) => {
        const { statusCode: status, statusMessage, rawHeaders } = message
        Object.assign(seen, { status, statusMessage, rawHeaders })
        watch(message, 'response', ['end', 'aborted', 'error'])
        message.on('data', (chunk) => received.push(chunk))
      })
      request.on('close', async () => {
        await turn()
        agent.destroy()
        resolve({ ...seen, events, body: Buffer.concat(received).toString('hex') })
      })
      for (const chunk of chunks.slice(0, -1)) request.write(chunk)
      request.end(chunks.at(-1))
    }),

  async undici(origin, exchange) {
    const { chunks, headers } = sentBy(exchange)
    const client = new Client(origin, { connect: { lookup } })
    const [seen, events] = [{}, []]
    client.on('connect', () => events.push('connect'))
    try {
      const { method, path } = exchange
      const body = chunks.length > 1 ? Readable.from(chunks) : chunks[0]
      const response = await client.request({
        method,
        path,
        headers,
        body,
        responseHeaders: 'raw',
      } as never)
      Object.assign(seen, { status: response.statusCode, rawHeaders: response.headers })
      Object.assign(seen, { body: Buffer.from(await response.body.arrayBuffer()).toString('hex') })
    } catch (error) {
      events.push(`error ${error.code}`)
    }
    await client.destroy()
    return { ...seen, events }
  },
}

function replyHeaders(exchange) {
  // Node's server throws for this header on a reply without a body.
  const dropsTrailer = exchange.headers.Trailer && isBodiless(exchange)
  return { ...(!dropsTrailer && exchange.headers), ...encodingOf(exchange.body) }
}

function serveForReal(exchange, requests) {
  server.handle = ({ method, headers, body }, response) => {
    requests.push(describeRequest(method, headers, body))
    if (exchange.failure === 'ECONNRESET') return response.socket.resetAndDestroy()
    const [chunks] = BODIES[exchange.body]
    response.statusCode = exchange.status
    for (const header of Object.entries(replyHeaders(exchange))) response.setHeader(...header)
    if (exchange.failure && !isBodiless(exchange)) {
      // A FIN arrives after the data, while a reset could overtake it.
      return response.write(chunks[0] ?? Buffer.from('a'), () => response.socket.end())
    }
    for (const chunk of chunks.slice(0, -1)) response.write(chunk)
    response.end(chunks.at(-1) ?? Buffer.alloc(0))
  }
}

function serveMocked(exchange, requests) {
  const [chunks] = BODIES[exchange.body]
  async function* breaking() {
    yield chunks[0] ?? 'a'
    await turn()
    throw new Error('broken')
  }
  const whole = chunks.length > 1 ? Readable.from(chunks) : chunks[0]
  const body = exchange.failure && !isBodiless(exchange) ? breaking() : whole
  const networkError = exchange.failure.startsWith('E') && exchange.failure
  fetchMock.once(body, { status: exchange.status, headers: replyHeaders(exchange), networkError })
  return async () => {
    if (exchange.failure === 'ECONNREFUSED') return
    for (const request of fetchMock.requests()) {
      const body = Buffer.from(await request.arrayBuffer())
      requests.push(describeRequest(request.method, Object.fromEntries(request.headers), body))
    }
  }
}

const withoutHeader = (pattern) => (seen) => {
  seen.rawHeaders &&= seen.rawHeaders.filter(
    (_item, index, all) => !pattern.test(all[index - (index % 2)]),
  )
}

/** Each difference that is on purpose, whom it concerns, and how to leave it out. */
const DEPARTURES: [string, RegExp, (seen) => void][] = [
  ['a mock sends no date, and that of a server changes', /./, withoutHeader(/^date$/i)],
  [
    'undici says what it wants only once it is connected',
    /undici/,
    (seen) => seen.events.includes('error ECONNREFUSED') && (seen.events = seen.events.slice(-1)),
  ],
  [
    'the headers about the connection come last',
    /mocked/,
    (seen) => {
      const names = (seen.rawHeaders ?? []).filter((item) => /^(Connection|Keep-Alive)$/.test(item))
      withoutHeader(/^(connection|keep-alive)$/i)(seen)
      seen.names = names
    },
  ],
]

test.each(
  ['http', 'undici'].flatMap((client) => [
    [client, 'mocked'],
    [client, 'let through'],
  ]),
)(
  'through %s, %s, a client sees what it sees of a real server',
  async (client, way) => {
    async function play(exchange, isReal) {
      const requests = []
      fetchMock.resetMocks().enableMocks({ [client]: !isReal }).realFetch = realFetch
      let noteRequests = async () => {}
      if (isReal || way === 'let through') serveForReal(exchange, requests)
      else noteRequests = serveMocked(exchange, requests)
      if (way === 'let through') fetchMock.dontMock()
      const origin = exchange.failure === 'ECONNREFUSED' ? 'http://far.test:2' : farUrl(server)
      const seen = await CLIENTS[client](origin, exchange)
      expect(fetchMock).toHaveFetchedTimes(isReal ? 0 : 1)
      await noteRequests()
      for (const [, concerns, leaveOut] of DEPARTURES) {
        if (concerns.test(`${client}, ${way}`)) leaveOut(seen)
      }
      return { ...seen, requests }
    }
    await fc.assert(
      fc.asyncProperty(exchanges, async (exchange) => {
        const real = await play(exchange, true)
        expect(await play(exchange, false)).toEqual(real)
        if (!exchange.failure) expect(real).toHaveProperty('status', exchange.status)
      }),
      seeded(500),
    )
  },
  120000,
)
