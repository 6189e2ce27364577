// What concurrent tests share. It runs wherever concurrentSuite.js does.
const { once } = require('events')
const http = require('http')
const { text: readText } = require('stream/consumers')

const runner = globalThis.vi ?? jest
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))
const text = async (path) => (await fetch(`http://api.test${path}`)).text()

fetchMock.enableMocks({ concurrent: true, strict: true })
fetchMock.route('GET /shared', 'shared').route('GET /unused')
fetchMock.realFetch = async () => new Response('real')

const server = http.createServer(async (request, response) =>
  response.end(await text(request.url).catch(({ message }) => message)),
)
beforeAll(async () => {
  fetchMock.defaultRoute('GET /hook', 'from a hook')
  await once(server.listen(0, '127.0.0.1'), 'listening')
})
afterAll(() => void server.close())

const fromServer = (path) =>
  new Promise((resolve) =>
    http.get({ port: server.address().port, host: '127.0.0.1', path, agent: false }, (message) =>
      resolve(readText(message)),
    ),
  )

test.concurrent("the test's own goes first, and its reset leaves the rest", async () => {
  fetchMock.mockResponse('own')
  await pause(5)
  expect(await text('/shared')).toBe('own')
  fetchMock.resetMocks()
  expect(await text('/shared')).toBe('shared')
  expect(fetchMock).toHaveBeenCalledTimes(1)
  expect(fetchMock).toHaveUsedAllMocks()
})

test.concurrent("a rule is the test's own", async () => {
  fetchMock.dontMock()
  await pause(10)
  expect(await text('/other')).toBe('real')
})

test.concurrent("a server's call gets only what was set outside, and says so", async () => {
  fetchMock.route('GET /own', 'own')
  expect(await fromServer('/shared')).toBe('shared')
  expect(await fromServer('/own')).toContain('It belongs to no test')
  expect(fetchMock).not.toHaveFetched()
})

test.concurrent("the runner's whole API is the test's own", async () => {
  const before = runner.fn()
  before()
  const order = before.mock.invocationCallOrder[0]
  fetchMock.mockReturnValue('standing').mockName('mine')
  fetchMock.withImplementation(
    () => 'inside',
    () => void fetch('/a'),
  )
  await pause(1)
  expect([fetch('/b'), fetchMock.getMockName(), fetchMock.mock.lastCall]).toEqual([
    'standing',
    'mine',
    ['/b'],
  ])
  expect(fetchMock).toHaveNthReturnedWith(1, 'inside')
  expect(fetchMock.mock.invocationCallOrder[0]).toBeGreaterThan(order)
})

test.concurrent('a spy can be disposed of', async () => {
  fetchMock.mockResponse('own')
  const dispose = Object.getOwnPropertySymbols(fetchMock).find((key) =>
    /dispose/.test(key.description),
  )
  fetchMock[dispose]()
  expect(await text('/shared')).toBe('shared')
})

describe('a block that follows a concurrent test', () => {
  fetchMock.defaultRoute('GET /block', 'from a block')

  test.concurrent('sets things up for the file, as a hook does', async () => {
    expect([await text('/block'), await text('/hook')]).toEqual(['from a block', 'from a hook'])
  })
})

test('a test that is not concurrent has what was set outside', async () => {
  await expect(text('/shared')).resolves.toBe('shared')
  expect(() => expect(fetchMock).toHaveUsedAllMocks()).toThrow('GET /unused')
})
