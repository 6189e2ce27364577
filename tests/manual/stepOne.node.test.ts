// Step 1 of docs/other-mocks.md must leave a passing suite passing.
import { BLOCKS } from '../support/manual'
import { createProject } from '../support/project'

const setUpFile = (name) =>
  BLOCKS.find(({ page, code }) => page === 'docs/other-mocks.md' && code.startsWith(`// ${name}`))
    .code

// Nothing listens there, in case a call gets past both mocks.
const API = 'http://127.0.0.1:2'

const OWN_SERVER = `test('reaches its own server', async () => {
  const server = require('http').createServer((_request, response) => response.end('own'))
  await require('events').once(server.listen(0, '127.0.0.1'), 'listening')
  const url = 'http://127.0.0.1:' + server.address().port
  const text = await fetch(url).then((response) => response.text()).catch(String)
  server.closeAllConnections()
  server.close()
  expect(text).toBe('own')
})`

/** `start` mocks GET /a, and `get` returns the body of a URL. */
const suite = (start, get) => `${start}
  const get = ${get}
  let early
  beforeAll(async () => void (early = await get('${API}/a')))
  test('is answered, in a hook too', async () => expect([early, await get('${API}/a')]).toEqual(['theirs', 'theirs']))
  test('catches a miss', () => expect(get('${API}/other')).rejects.toThrow())
  ${OWN_SERVER}`

const NOCK = `const nock = require('nock')
  nock('${API}').persist().get('/a').reply(200, 'theirs')
  afterAll(() => nock.restore())`
const MSW = `const { http, HttpResponse } = require('msw')
  const server = require('msw/node').setupServer(http.get('${API}/a', () => HttpResponse.text('theirs')))
  server.listen({ onUnhandledRequest: 'bypass' })
  afterAll(() => server.close())`
// Under Jest, setGlobalDispatcher does not reach Node's fetch, so suites pass the agent to each call.
const MOCK_AGENT = `const { MockAgent, setGlobalDispatcher } = require('undici')
  const agent = new MockAgent()
  agent.get('${API}').intercept({ path: '/a' }).reply(200, 'theirs').persist()
  setGlobalDispatcher(agent)
  const init = globalThis.vi ? {} : { dispatcher: agent }`

const WITH_NODE_FETCH = suite(NOCK, "async (url) => (await require('node-fetch')(url)).text()")
const SUITES = {
  'nock-axios.test.js': suite(NOCK, "async (url) => (await require('axios').get(url)).data"),
  'nock-node-fetch.test.js': WITH_NODE_FETCH,
  'msw.test.js': suite(MSW, 'async (url) => (await fetch(url)).text()'),
  'mock-agent.test.js': suite(MOCK_AGENT, 'async (url) => (await fetch(url, init)).text()'),
  'nock-cross-fetch.test.js': suite(NOCK, "async (url) => (await require('old')(url)).text()"),
  // A package with a copy of node-fetch of its own, as cross-fetch 3 can have.
  'node_modules/old/index.js': "module.exports = require('node-fetch')",
  'node_modules/old/node_modules/node-fetch/index.js': `module.exports = (url) => new Promise((resolve, reject) =>
    require('http').get(url, (body) => resolve({ text: () => require('stream/consumers').text(body) })).on('error', reject))`,
  'spies.test.js': `const { spyOn } = globalThis.vi ?? jest
    let spy
    beforeAll(() => void (spy = spyOn(globalThis, 'fetch').mockImplementation(async () => 'theirs')))
    test('keeps a spy from a beforeAll', async () => expect(await fetch('${API}/a')).toBe('theirs'))
    test('gives a new spy no earlier call', async () => {
      spy.mockRestore()
      await fetch('data:,a')
      expect(spyOn(globalThis, 'fetch')).not.toHaveBeenCalled()
    })`,
}

const JEST_SETUP = setUpFile('jest.setup.js')
const project = createProject({
  ...SUITES,
  'jest.setup.js': JEST_SETUP,
  'jest.setup.ts': JEST_SETUP.replace(
    /const \{ createFetchMock.*/,
    "import { createFetchMock } from 'jest-fetch-mock/factory'",
  ),
  'jest.setup.mjs': setUpFile('jest.setup.mjs'),
  'moved.js': `const fetchMock = require('jest-fetch-mock')
    test('a route answers fetch and node-fetch', async () => {
      fetchMock.route('GET /a', 'ours')
      for (const send of [fetch, require('node-fetch')]) expect(await (await send('${API}/a')).text()).toBe('ours')
      expect(fetchMock).toHaveFetchedTimes(2)
    })`,
  'tsconfig.json': JSON.stringify({ compilerOptions: { types: ['jest'], module: 'commonjs' } }),
  'strict.js': "require('jest-fetch-mock').enableMocks({ strict: true })",
  'lenient.js': "require('jest-fetch-mock').enableMocks()",
  'setup.mjs': setUpFile('setup.mjs'),
  'before.config.mjs': 'export default { test: { globals: true } }',
  'after.config.mjs': "export default { test: { globals: true, setupFiles: ['./setup.mjs'] } }",
})

const withSetUp = (file) => ({ setupFilesAfterEnv: [file], transform: {} })
const TS_JEST = { transform: { '\\.ts$': 'ts-jest' } }

const ESM_MODE = ['--experimental-vm-modules']

jest.setTimeout(120000)

test.each([
  ['Jest, before', () => project.runJest({ transform: {} })],
  ['Jest, after', () => project.runJest(withSetUp('./jest.setup.js'))],
  ['ts-jest, after', () => project.runJest({ ...withSetUp('./jest.setup.ts'), ...TS_JEST })],
  ["Jest's ESM mode, after", () => project.runJest(withSetUp('./jest.setup.mjs'), [], ESM_MODE)],
  ['Vitest, before', () => project.runVitest(['--config', 'before.config.mjs'])],
  ['Vitest, after', () => project.runVitest(['--config', 'after.config.mjs'])],
])('the suites pass under %s', (_name, run) => {
  const { report, output } = run()
  expect([report.numPassedTests, report.success || output]).toEqual([17, true])
})

test('a test that imports the package gets the mock of the set-up file', () => {
  const config = { ...withSetUp('./jest.setup.js'), testMatch: ['**/moved.js'] }
  const { report, output } = project.runJest(config)
  expect([report.numPassedTests, report.success || output]).toEqual([1, true])
})

test.each(['./strict.js', './lenient.js'])(
  'with %s, the failure names the missing line',
  (file) => {
    const HINT = "call jest.dontMock('node-fetch')"
    expect(project.runJest(withSetUp(file), ['nock-node-fetch']).output).toContain(HINT)
    expect(project.runJest(withSetUp(file), ['mock-agent']).output).not.toContain(HINT)
  },
)
