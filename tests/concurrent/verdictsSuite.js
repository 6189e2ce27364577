// Random test files with hooks, nested blocks, plain tests, a shared server and strict mode. Many of
// the tests are meant to fail. compareVerdicts.js runs this with and without the variable AT_ONCE.
const { once } = require('events')
const http = require('http')
const { text: readText } = require('stream/consumers')
const fc = require('fast-check')

const AT_ONCE = !!process.env.AT_ONCE
fetchMock.enableMocks({ concurrent: AT_ONCE, strict: true })
fetchMock.defaultRoute('GET /file', 'file')

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))
const direct = (path) =>
  fetch(`http://api.test${path}`).then(
    (response) => response.text(),
    () => 'refused',
  )

const server = http.createServer(async ({ url }, response) => response.end(await direct(url)))
const agent = new http.Agent({ keepAlive: true, maxSockets: 2 })
const viaServer = (path) =>
  new Promise((resolve) => {
    const options = { host: '127.0.0.1', port: server.address().port, path, agent }
    http.get(options, (message) => resolve(readText(message)))
  })

beforeAll(async () => {
  fetchMock.defaultRoute('GET /hook', 'hook')
  await once(server.listen(0, '127.0.0.1'), 'listening')
})
afterAll(() => {
  agent.destroy()
  server.close()
})

// Each step gets a word and a path that belong to its test.
const STEPS = {
  route: (word, path) => void fetchMock.route(`GET ${path}`, word),
  routeOnce: (word, path) => void fetchMock.routeOnce(`GET ${path}`, word, { override: true }),
  ...Object.fromEntries(
    Object.entries({ direct, viaServer }).flatMap(([name, send]) => [
      [`${name}: own`, async (word, path) => expect(await send(path)).toBe(word)],
      [`${name}: swallowed`, (_word, path) => send(path)],
      [`${name}: file`, async () => expect(await send('/file')).toBe('file')],
      [`${name}: hook`, async () => expect(await send('/hook')).toBe('hook')],
    ]),
  ),
  noCall: (_word, path) => expect(fetchMock).not.toHaveFetched(`GET ${path}`),
  allUsed: () => expect(fetchMock).toHaveUsedAllMocks(),
}

const step = fc.tuple(fc.constantFrom('route', ...Object.keys(STEPS)), fc.nat(3))
const { item } = fc.letrec((tie) => ({
  test: fc.record({
    steps: fc.array(step, { minLength: 1, maxLength: 4 }),
    isPlain: fc.nat(3).map((number) => number === 0),
  }),
  block: fc.record({
    hooks: fc.subarray(['beforeAll', 'afterAll', 'beforeEach', 'afterEach']),
    items: fc.array(tie('item'), { minLength: 2, maxLength: 5 }),
  }),
  item: fc.oneof({ maxDepth: 2 }, tie('test'), tie('test'), tie('block')),
}))

function declare({ steps, isPlain, hooks, items }, name) {
  if (items) {
    return describe(`block ${name}`, () => {
      for (const hook of hooks) {
        globalThis[hook](async () => {
          fetchMock.defaultRoute(`GET /${hook}/${name}`, name)
          expect(await viaServer(`/${hook}/${name}`)).toBe(name)
        })
      }
      items.forEach((inner, index) => declare(inner, `${name}.${index}`))
    })
  }
  const isConcurrent = AT_ONCE && !isPlain
  // Jest 29 runs plain tests beside concurrent ones, which would then see their routes.
  const path = isPlain ? `/plain/${name}` : '/same'
  const declareTest = isConcurrent ? test.concurrent : test
  declareTest(`test ${name}`, async () => {
    fetchMock.resetMocks()
    try {
      for (const [kind, wait] of steps) {
        await pause(wait)
        await STEPS[kind](name, path)
      }
    } finally {
      fetchMock.resetMocks()
    }
  })
}

const ITEMS = fc.sample(item, { seed: 42, numRuns: process.env.CI ? 150 : 40 })
ITEMS.forEach((each, index) => declare(each, String(index)))
