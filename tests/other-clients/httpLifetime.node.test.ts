// The files of a Jest worker share Node's http, and nothing of one may be left for the next.
import { testInEachEnvironment } from '../support/effort'
import { createProject } from '../support/project'

const ENABLE = "require('jest-fetch-mock').enableMocks({ http: true, undici: true })"
const GET = `const http = require('http')
const nodesFetch = require('vm').runInThisContext('fetch')
const get = (options) => new Promise((resolve) => http.get('http://127.0.0.1:1/', options, (message) => resolve(message.resume().statusCode)).on('error', ({ code }) => resolve(code)))\n`

const USES = `${GET}test('is answered', async () => expect(await get()).toBe(200))
// A timer that outlived the file would be an open handle, and would keep Jest from exiting.
test('leaves a request open', async () => { const hold = fetchMock.hold(); http.get('http://127.0.0.1:1/', { timeout: 1e6 }); await hold.request })
test('leaves a call of undici open', async () => { const hold = fetchMock.hold(); nodesFetch('http://127.0.0.1:2/'); await hold.request })
afterAll(async () => expect(await (fetchMock.resetMocks(), get())).toBe(200))`

const LATER = `${GET}test('is untouched', async () => {
  expect([http, http.ClientRequest.prototype].flatMap(Reflect.ownKeys).map(String).filter((key) => /^agent|fetch-mock/.test(key))).toEqual([])
  expect(await get()).toBe('ECONNREFUSED')
  await expect(nodesFetch('http://127.0.0.1:2/')).rejects.toHaveProperty('cause.code', 'ECONNREFUSED')
})`

const project = createProject({
  'enable.js': ENABLE,
  'inOrder.js': `module.exports = class extends require('@jest/test-sequencer').default { sort(tests) { return tests.sort((a, b) => a.path.localeCompare(b.path)) } }`,
  '1.setup.js': USES,
  '2.test.js': LATER,
  '3.test.js': `beforeAll(() => void ${ENABLE})\n${USES}`,
  '4.test.js': LATER,
  '5.test.js': `${ENABLE}\nthrow new Error('does not load')`,
  '6.test.js': LATER,
})

testInEachEnvironment(
  'in %s, a later file finds http as it was',
  (testEnvironment) => {
    const shared = { transform: {}, testEnvironment }
    const projects = [
      { ...shared, testMatch: ['**/*.setup.js'], setupFiles: ['./enable.js'] },
      { ...shared, testMatch: ['**/*.test.js'] },
    ]
    const { report, output } = project.runJest({ projects, testSequencer: './inOrder.js' }, [
      '--detectOpenHandles',
    ])
    const failed = report.testResults.filter(({ status }) => status !== 'passed')
    expect(failed.map(({ message }) => message)).toEqual([expect.stringContaining('does not load')])
    expect([report.numPassedTests, report.openHandles]).toEqual([9, []])
    expect(output).not.toContain('torn down')
  },
  60000,
)

test("a file's environment can be collected", () => {
  const config = { transform: {}, testMatch: ['**/*.setup.js'], setupFiles: ['./enable.js'] }
  // A call of Node's own fetch keeps the environment alive, with or without the mock.
  const args = ['--detectLeaks', '-t', 'is answered|a request open']
  expect(project.runJest(config, args).output).toContain('2 passed')
}, 60000)
