import { testInCi } from '../support/effort'
import { createProject } from '../support/project'

const MESSY = `
const node = require('vm').runInThisContext('globalThis')
const outerRealm = () => [node, node.Request, node.Response, node.Request.prototype, node.Response.prototype]
  .map((each) => Reflect.ownKeys(each).map(String).filter((key) => !key.includes('globalDispatcher')))
const [keys, fetchBefore] = [outerRealm(), node.fetch]
const mock = require('jest-fetch-mock')

test('starts clean and leaves a mess', async () => {
  expect([fetch === mock, mock.mock.calls, mock.defaultResponseInit, Response.mark]).toEqual([false, [], undefined, undefined])
  expect(await (await mock('/a')).text()).toBe('')
  mock.enableMocks({ classes: 'cross-fetch' })
  expect(Response.mark).toBeUndefined()
  Response.mark = true

  mock.enableMocks({ classes: 'native', xhr: true }).mockResponse('left').route('/a', 'left')
  mock.defaultResponseInit = { status: 500 }
  const controller = new AbortController()
  const aborted = mock.once('', { delay: 1e6 })('/', { signal: controller.signal })
  controller.abort()
  await expect(aborted).rejects.toThrow('aborted')
  await mock.once(mock.sse(['unread']))(new Request('/', { method: 'POST', body: new Blob(['x']) }))
  mock.hold()
  mock('/held')
  await mock.flush()
  expect([outerRealm(), node.fetch]).toEqual([keys, fetchBefore])
})
`

const GIGABYTE = `
const mock = require('jest-fetch-mock')
const node = require('vm').runInThisContext('globalThis')
const MB = 2 ** 20
async function* generate() {
  for (let sent = 0; sent < 1024 * MB; sent += 65536) yield Buffer.alloc(65536, 1)
}
const used = () => {
  node.gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}
describe.each(['auto', 'native', 'cross-fetch'])('%s', (classes) => {
  test.each([
    ['a generator', () => mock.once(generate())('/')],
    ['a Node stream', () => mock.once(require('stream').Readable.from(generate(), { objectMode: false }))('/')],
    ['a Response', () => mock.once(() => new node.Response(node.ReadableStream.from(generate())))('/')],
    ['an upload, echoed', () => mock.once((request) => request.body)('/', { method: 'POST', body: generate(), duplex: 'half' })],
  ])('%s', async (_name, send) => {
    mock.enableMocks({ classes }).resetMocks()
    const before = used()
    let [received, most] = [0, 0]
    for await (const chunk of (await send()).body) {
      received += chunk.length
      if (received % (256 * MB) < chunk.length) most = Math.max(most, used() - before)
    }
    expect(received).toBe(1024 * MB)
    expect(most).toBeLessThan(100 * MB)
  }, 60000)
})
`

const AFTER_TEARDOWN = `
const mock = require('jest-fetch-mock').enableMocks()
const node = require('vm').runInThisContext('globalThis')
test('leaves a first call for when the window has closed', () => {
  const poll = () => (globalThis.document ? node.setTimeout(poll, 5) : mock('/').then(() => node.console.error('answered late')))
  poll()
})
`

const LATE_XHR = `
const node = require('vm').runInThisContext('globalThis')
test('leaves a request behind', async () => {
  const whenClosed = (resolve) => (globalThis.document ? node.setTimeout(whenClosed, 5, resolve) : resolve('late'))
  require('jest-fetch-mock').enableMocks({ xhr: true }).once(() => new Promise(whenClosed))
  const xhr = new XMLHttpRequest()
  xhr.onloadend = () => document.body
  xhr.open('GET', '/')
  xhr.send()
  await new Promise((resolve) => setTimeout(resolve, 100))
})
`

const project = createProject({
  'xhr/a.test.js': LATE_XHR,
  'xhr/b.test.js': LATE_XHR,
  'leaks/a.test.js': `const mock = require('jest-fetch-mock')
    test('fetches', async () => expect((await mock.enableMocks({ classes: 'native' })('/')).ok).toBe(true))`,
  'messy/a.test.js': MESSY,
  'messy/b.test.js': MESSY,
  'large/a.test.js': GIGABYTE,
  'late/a.test.js': AFTER_TEARDOWN,
})

describe.each(['node', 'jsdom'])('in %s', (testEnvironment) => {
  test('two files in one worker do not meet, and no handle stays open', () => {
    const { output, report } = project.runJest(
      { rootDir: 'messy', testEnvironment, transform: {} },
      ['--detectOpenHandles'],
    )
    expect(output).toContain('2 passed, 2 total')
    expect(report.openHandles).toEqual([])
  }, 60000)

  testInCi(
    '1 GB streams through in under 100 MB',
    () => {
      const { output } = project.runJest(
        { rootDir: 'large', testEnvironment, transform: {} },
        [],
        ['--expose-gc'],
      )
      expect(output).toContain('12 passed, 12 total')
    },
    300000,
  )
})

testInCi(
  'a first call after the environment is gone does not fail the run',
  () => {
    const { output, status } = project.runJest({
      rootDir: 'late',
      testEnvironment: 'jsdom',
      transform: {},
    })
    expect(output).toContain('answered late')
    expect(status).toBe(0)
  },
  60000,
)

testInCi(
  'a reply to XMLHttpRequest after its file has ended does not fail the next',
  () => {
    const { output, status } = project.runJest({
      rootDir: 'xhr',
      testEnvironment: 'jsdom',
      transform: {},
    })
    expect([status, output]).toEqual([0, expect.not.stringMatching(/Error/)])
  },
  60000,
)

testInCi(
  "a first use of Node's classes inside a test leaks no jsdom environment",
  () => {
    const config = { rootDir: 'leaks', testEnvironment: 'jsdom', transform: {} }
    expect(project.runJest(config, ['--detectLeaks']).output).toContain('1 passed, 1 total')
  },
  60000,
)
