// The option concurrent. concurrent.node.test.ts runs this, and the stacks do on Jest 29 and Vitest.
const http = require('http')
const { text: readText } = require('stream/consumers')
const { runInThisContext } = require('vm')
const fc = require('fast-check')

const { realFetch } = fetchMock
fetchMock.enableMocks({
  concurrent: true,
  http: true,
  undici: true,
  xhr: true,
  followRedirects: true,
})
fetchMock.defaultRoute('GET /default', 'default')
fetchMock.realFetch = async () => new Response('real')

// Nothing listens there, should a call get past the mock.
const API = 'http://127.0.0.1:2'
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))
const text = async (path) => (await fetch(API + path)).text()
const overHttp = (url) =>
  new Promise((resolve, reject) =>
    http.get(url, (message) => resolve(readText(message))).on('error', reject),
  )

const CLIENTS = {
  fetch: text,
  http: (path) => overHttp(API + path),
  ...(typeof XMLHttpRequest === 'undefined'
    ? { undici: async (path) => (await nodesFetch(API + path)).text() }
    : {
        xhr: (path) =>
          new Promise((resolve, reject) => {
            const xhr = new XMLHttpRequest()
            xhr.open('GET', API + path)
            Object.assign(xhr, {
              onload: () => resolve(xhr.response),
              onerror: () => reject(new Error('xhr')),
            }).send()
          }),
      }),
}
const nodesFetch = globalThis.vi ? realFetch : runInThisContext('fetch')

// A step gets a word that only its test has, and gives what it saw.
const STEPS = {
  once: (word) => void fetchMock.once(word),
  mockResponse: (word) => void fetchMock.mockResponse(word),
  route: (word) => void fetchMock.route('GET /a', word),
  routeOnce: (word) => void fetchMock.routeOnce('GET /b', word, { delay: 2 }),
  redirect: () => void fetchMock.route('GET /b', '', { status: 302, headers: { location: '/a' } }),
  hold: (word) => fetchMock.hold('GET /a').respond(word),
  mockIf: (word) => void fetchMock.mockIf(/\/a$/, word),
  mockRejectOnce: (word) => void fetchMock.mockRejectOnce(new Error(word)),
  mockResolvedValueOnce: (word) => void fetchMock.mockResolvedValueOnce(new Response(word)),
  mockImplementation: (word) => void fetchMock.mockImplementation(async () => new Response(word)),
  mockClear: () => void fetchMock.mockClear(),
  mockReset: () => void fetchMock.mockReset(),
  resetMocks: () => void fetchMock.resetMocks(),
  flush: () => fetchMock.flush(),
  history: () => [
    fetchMock.mock.calls.map(([url]) => url),
    fetchMock.mock.results.length,
    fetchMock.sent().length,
  ],
  verdict() {
    try {
      expect(fetchMock).toHaveUsedAllMocks()
      return 'used'
    } catch (error) {
      return error.message
    }
  },
  ...Object.fromEntries(
    Object.entries(CLIENTS).flatMap(([name, send]) =>
      ['/a', '/b', '/default'].map((path) => [
        `${name} ${path}`,
        () => send(path).catch(({ message }) => message),
      ]),
    ),
  ),
}

const step = fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(3))
const PLANS = fc.sample(fc.array(step, { minLength: 8, maxLength: 20 }), {
  seed: 42,
  numRuns: process.env.CI ? 100 : 20,
})

async function play(plan, word) {
  const seen = []
  for (const [name, wait] of [...plan, ['history'], ['verdict']]) {
    if (wait) await pause(wait)
    seen.push([name, await STEPS[name](word)])
  }
  return seen
}

describe('random tests', () => {
  const [together, alone] = [[], []]
  let [running, mostAtOnce] = [0, 0]

  describe('at once', () => {
    PLANS.forEach((plan, index) =>
      test.concurrent(`plan ${index}`, async () => {
        mostAtOnce = Math.max(mostAtOnce, ++running)
        together[index] = await play(plan, `word ${index}`)
        running--
      }),
    )
  })

  test('leave nothing behind', () => {
    expect([mostAtOnce > 1, fetchMock.mock.calls]).toEqual([true, []])
    expect(fetchMock).toHaveUsedAllMocks()
  })

  test('give the same results one at a time', async () => {
    for (const [index, plan] of PLANS.entries()) {
      fetchMock.resetMocks()
      alone[index] = await play(plan, `word ${index}`)
    }
    expect(together).toEqual(alone)
  }, 60000)
})
