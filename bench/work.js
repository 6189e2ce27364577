// What one test file does. Each returns its figures by name, in the unit that rows.mjs gives.
const { readFileSync, rmSync, writeFileSync } = require('fs')
const { BODY, CALLS, fetchJson, URL } = require('./calls')
const { CONTENDERS, HTTP_CONTENDERS, node } = require('./contenders')
const { GROWTH } = require('./growth')

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1]

/** Node frees a Response's stream only after its finalizers have had a turn. */
const pause = () => new Promise((resolve) => node.setTimeout(resolve, 2))

async function milliseconds(work, times = 1) {
  const start = node.performance.now()
  for (let count = 0; count < times; count++) await work()
  return node.performance.now() - start
}

/** Microseconds for each piece of work, in its median batch. They take turns, as in a suite. */
async function perRun(works, batches, size) {
  const times = Object.entries(works).map(([name, work]) => ({ name, work, all: [] }))
  for (let batch = 0; batch < batches; batch++) {
    for (const { work, all } of times) {
      all.push(((await milliseconds(work, size)) * 1000) / size)
      await pause()
    }
  }
  return Object.fromEntries(times.map(({ name, all }) => [name, median(all)]))
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]))

async function heapMegabytes() {
  for (let pass = 0; pass < 3; pass++) {
    await pause()
    node.gc()
  }
  return process.memoryUsage().heapUsed / 2 ** 20
}

function writeHar(count, text) {
  const entries = Array.from({ length: count }, (_, index) => ({
    request: { method: 'GET', url: `http://api.test/r?id=${index + 1}`, headers: [] },
    response: {
      status: 200,
      headers: [{ name: 'content-type', value: 'application/json' }],
      content: { text },
    },
  }))
  writeFileSync('files/a.har', JSON.stringify({ log: { entries } }))
}

module.exports = {
  async file(contender, calls) {
    let close
    const time = await milliseconds(async () => {
      close = CONTENDERS[contender]()
      await milliseconds(() => fetchJson(URL), calls)
    })
    close?.()
    return { '': time }
  },

  async nodeHttp(contender) {
    const [https, { json }] = [require('https'), require('stream/consumers')]
    const get = async () => {
      const message = await new Promise((resolve, reject) =>
        https.get(URL, resolve).on('error', reject),
      )
      if ((await json(message)).id !== 1) throw new Error('The mock did not answer.')
    }
    let close
    const loading = await milliseconds(() => (close = HTTP_CONTENDERS[contender]()))
    const first = await milliseconds(get)
    const later = (await milliseconds(get, 20)) / 20
    close()
    return { loading, 'the first call': first, 'each later call': later }
  },

  async calls(contender) {
    CONTENDERS[contender]()
    const works = mapValues(CALLS, ({ args, reply = BODY }) => () => {
      fetchMock.resetMocks()
      fetchMock.once(reply)
      return fetchJson(...args())
    })
    const times = await perRun(works, 15, 250)
    const product = Object.values(times).reduce((all, time) => all * time)
    return { ...times, 'geometric mean': product ** (1 / Object.keys(times).length) }
  },

  async lookup(count) {
    const [urls, patterns, entries] = [1, 2, 3].map(() => require('jest-fetch-mock/factory')(jest))
    for (let route = 1; route <= count; route++) {
      urls.route(`http://api.test/r${route}/1`, BODY)
      patterns.route(`GET /r${route}/:id`, BODY)
    }
    writeHar(count, BODY)
    entries.replay('files/a.har')
    const calling = (mock, url) => async () => (await mock.mockClear()(url)).json()
    const last = `http://api.test/r${count}/1`
    const works = {
      'URL routes': calling(urls, last),
      'pattern routes': calling(patterns, last),
      'HAR entries': calling(entries, `http://api.test/r?id=${count}`),
    }
    // Adding 5,000 routes warms up the code and grows the heap, so both sizes get a longer warm-up.
    await perRun(works, 30, 400)
    return perRun(works, 21, 400)
  },

  async growth(size) {
    CONTENDERS[5]()
    const times = await perRun(
      mapValues(GROWTH, (prepare) => prepare(size)),
      size > 1 ? 5 : 15,
      1,
    )
    return mapValues(times, (time) => time / 1000)
  },

  async manyCalls(calls) {
    CONTENDERS[5]()
    await milliseconds(() => fetchJson(URL), 5000)
    fetchMock.resetMocks().mockResponse(BODY)
    const before = await heapMegabytes()
    const time = await milliseconds(() => fetchJson(URL), calls)
    const held = (await heapMegabytes()) - before
    fetchMock.resetMocks()
    return { ms: time, 'MB held': held, 'MB left after a reset': (await heapMegabytes()) - before }
  },

  /** The server runs in this process, as most do that tests record from. */
  async record(contender) {
    const body = JSON.stringify({ id: 1, rows: Array(4).fill(JSON.parse(BODY)) })
    const server = require('http').createServer((_request, response) => response.end(body))
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    const { port } = server.address()
    const mock = require('jest-fetch-mock').enableMocks()
    const run = async (calls) => {
      rmSync('files/a.har', { force: true })
      if (contender === 'record') mock.resetMocks().replay('files/a.har', { record: true })
      if (contender === 'dontMock') mock.dontMock()
      const send = contender === 'no mock' ? mock.realFetch : mock
      for (let call = 0; call < calls; call++)
        await (await send(`http://127.0.0.1:${port}/r/${call}`)).json()
      await mock.flush()
    }
    await run(100)
    mock.resetMocks()
    const before = await heapMegabytes()
    const time = await milliseconds(() => run(1000))
    const held = (await heapMegabytes()) - before
    mock.resetMocks()
    server.closeAllConnections()
    server.close()
    return { ms: time, 'MB held': held, 'MB left after a reset': (await heapMegabytes()) - before }
  },

  /** Declares the tests, each of which logs in, and returns the work of one more that gives the figure. */
  recordTests(count) {
    const mock = require('jest-fetch-mock').enableMocks()
    const rows = Array(4).fill(JSON.parse(BODY))
    let token, start
    mock.realFetch = async () => Response.json({ token, rows })
    beforeAll(() => {
      rmSync('files/a.har', { force: true })
      start = node.performance.now()
    })
    beforeEach(() => void mock.resetMocks().replay('files/a.har', { record: true }))
    for (let index = 0; index < count; index++) {
      test(`test ${index}`, async () => {
        token = node.crypto.randomUUID()
        for (let call = 0; call < 10; call++) await (await mock(`${URL}/${call}`)).json()
      })
    }
    return async () => {
      await mock.flush()
      return { ms: node.performance.now() - start }
    }
  },

  async replayRedacted(count) {
    const mock = require('jest-fetch-mock').enableMocks()
    const token = 'q7Zr2LmX9vB4nT6yK1pW8sD3'
    const run = async () => {
      for (let call = 0; call < count; call++) {
        await mock(`http://api.test/carts/${token}/items/${call}`, {
          headers: { 'x-token': token },
        })
      }
    }
    rmSync('files/a.har', { force: true })
    mock.realFetch = async () => new Response(BODY)
    mock.replay('files/a.har', { record: true })
    await run().then(mock.flush)
    mock.resetMocks().replay('files/a.har')
    return { ms: await milliseconds(run) }
  },

  async replayPolling(count) {
    const entry = {
      request: { method: 'GET', url: URL },
      response: { status: 200, content: { text: BODY } },
    }
    writeFileSync('files/a.har', JSON.stringify({ log: { entries: Array(count).fill(entry) } }))
    require('jest-fetch-mock').enableMocks().replay('files/a.har')
    return { ms: await milliseconds(() => fetchJson(URL), count) }
  },

  async loadHar(contender) {
    CONTENDERS[5]()
    const times = []
    for (let run = 0; run < 5; run++) {
      writeHar(5000, JSON.stringify({ id: 1, rows: Array(18).fill(JSON.parse(BODY)), run }))
      const replay = () => (fetchMock.resetMocks().replay('files/a.har'), fetchJson('/r?id=5000'))
      times.push(
        await milliseconds(
          contender === 'replay' ? replay : () => JSON.parse(readFileSync('files/a.har', 'utf8')),
        ),
      )
    }
    return { 'read, parse and first call': median(times) }
  },
}
