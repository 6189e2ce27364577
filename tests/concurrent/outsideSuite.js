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

test.concurrent.each(['Ada', 'Bob'])('%s waits for a call of its own', async (name) => {
  const waiting = fetchMock.waitForCall('GET /shared')
  await pause(1)
  await text(`/shared?${name}`)
  expect((await waiting).url).toContain(name)
})

test.concurrent("a rule is the test's own", async () => {
  fetchMock.dontMock()
  await pause(10)
  expect(await text('/other')).toBe('real')
})

test.concurrent("a server's call belongs to the test that sent the request", async () => {
  fetchMock.route('GET /own', 'own')
  expect([await fromServer('/shared'), await fromServer('/own')]).toEqual(['shared', 'own'])
  expect(fetchMock).toHaveFetchedTimes(2)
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

// The mock functions of Jest 29 have no such method.
const dispose = Reflect.ownKeys(runner.fn()).find((key) => String(key).includes('dispose'))
const testIfDisposable = dispose ? test.concurrent : test.skip

testIfDisposable('a spy can be disposed of', async () => {
  fetchMock.mockResponse('own')
  fetchMock[dispose]()
  expect(await text('/shared')).toBe('shared')
})

describe('a block that follows a concurrent test', () => {
  fetchMock.defaultRoute('GET /block', 'from a block')

  test.concurrent('sets things up for the file, as a hook does', async () => {
    expect([await text('/block'), await text('/hook')]).toEqual(['from a block', 'from a hook'])
  })
})

let wakeTimer
const fromTimer = new Promise((resolve) => (wakeTimer = resolve))
let callOfTimer

test.concurrent('a test leaves work behind', async () => {
  callOfTimer = fetchMock.mockResponse('ended') && fromTimer.then(() => text('/late'))
})

describe('after it has ended', () => {
  test('the work gets the replies of the plain test that is running', async () => {
    fetchMock.once('plain')
    wakeTimer()
    expect(await callOfTimer).toBe('plain')
    expect(fetchMock).toHaveFetchedTimes(1, 'GET /late')
  })
})

test('a test that is not concurrent has what was set outside', async () => {
  await expect(text('/shared')).resolves.toBe('shared')
  expect(() => expect(fetchMock).toHaveUsedAllMocks()).toThrow('GET /unused')
})
