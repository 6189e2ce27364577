// What one test file does. Each returns a measurement, in the unit that run.mjs gives its row.
const { BODY, CONTENDERS, node, URL } = require('./contenders')

const now = () => node.performance.now()

async function fetchMany(count, url = URL) {
  const { fetch } = globalThis
  const start = now()
  for (let call = 0; call < count; call++) {
    if ((await (await fetch(url)).json()).id !== 1) throw new Error('The mock did not answer.')
  }
  return now() - start
}

/** Node frees a Response's stream only after its finalizers have had a turn. */
const pause = () => new Promise((resolve) => node.setTimeout(resolve, 5))

const BATCHES = 21

/** Microseconds a call, in the median batch. No collection is forced, which would undo the JIT's work. */
async function perCall(clear, url, size = 2000) {
  const times = []
  for (let batch = 1; batch <= BATCHES; batch++) {
    times.push(await fetchMany(size, url))
    clear(batch === BATCHES)
    await pause()
  }
  return (times.sort((a, b) => a - b)[BATCHES >> 1] * 1000) / size
}

async function heapMegabytes() {
  for (let pass = 0; pass < 3; pass++) {
    await pause()
    node.gc()
  }
  return process.memoryUsage().heapUsed / 2 ** 20
}

module.exports = {
  async file(contender, calls) {
    const start = now()
    const clear = CONTENDERS[contender]()
    await fetchMany(calls)
    const elapsed = now() - start
    clear(true)
    return elapsed
  },

  call: (contender) => perCall(CONTENDERS[contender](), URL, /msw/.test(contender) ? 200 : 2000),

  routes(count, kind) {
    const clear = CONTENDERS[5]()
    fetchMock.resetMocks()
    for (let route = 1; route <= count; route++) {
      fetchMock.route(kind === 'URL' ? `http://api.test/r${route}/1` : `GET /r${route}/:id`, BODY)
    }
    return perCall(clear, `http://api.test/r${count}/1`)
  },

  async growth(calls) {
    await perCall(CONTENDERS[5]())
    fetchMock.resetMocks().mockResponse(BODY)
    const before = await heapMegabytes()
    const ms = await fetchMany(calls)
    const held = (await heapMegabytes()) - before
    fetchMock.resetMocks()
    return { ms, held, left: (await heapMegabytes()) - before }
  },
}
