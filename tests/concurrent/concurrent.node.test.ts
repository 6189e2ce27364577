import { spawnSync } from 'child_process'
import { readFileSync } from 'fs'
import { testInEachEnvironment } from '../support/effort'
import { createProject } from '../support/project'

const RETRY = `fetchMock.enableMocks({ concurrent: true })
jest.retryTimes(1)
let tries = 0
test.concurrent('a retry starts afresh', async () => {
  expect(await (await fetch('/left')).text()).toBe('')
  expect(fetchMock.defaultRoute('/left', 'left').mock.calls).toHaveLength(1)
  if (!tries++) throw new Error('flaky')
})`

const FILES_ONCE = `fetchMock.enableMocks({ concurrent: true }).dontMock().once('a')
fetchMock.realFetch = async () => new Response('real')
const text = async () => (await fetch('/')).text()
let release
const taken = new Promise((resolve) => (release = resolve))
test.concurrent('takes it', async () => (fetchMock.doMock(), expect(await text()).toBe('a'), release()))
test.concurrent('comes next', async () => expect(await taken.then(text)).toBe('real'))`

const project = createProject({
  'once.js': FILES_ONCE,
  'retry.js': RETRY,
  'verdicts.test.js': readFileSync(`${__dirname}/verdictsSuite.js`, 'utf8'),
  'compareVerdicts.js': readFileSync(`${__dirname}/compareVerdicts.js`, 'utf8'),
  ...Object.fromEntries(
    ['concurrent', 'outside', 'failing', 'ownerless', 'queue', 'sharing'].map((name) => [
      `${name}.js`,
      readFileSync(`${__dirname}/${name}Suite.js`, 'utf8'),
    ]),
  ),
})

const run = (pattern, more = {}) =>
  project.runJest({
    setupFiles: ['jest-fetch-mock'],
    transform: {},
    testMatch: [`<rootDir>/${pattern}.js`],
    ...more,
  })

testInEachEnvironment(
  'in %s, each concurrent test has its own mock, even under resetMocks',
  (testEnvironment) => {
    const { report, output } = run('{concurrent,outside,retry}', {
      testEnvironment,
      resetMocks: true,
    })
    expect([report.numPassedTestSuites, report.success || output]).toEqual([3, true])
  },
  120000,
)

test('the report has the calls of its own test, and says why a call of no test got nothing', () => {
  const [, bob] = run('failing').report.testResults[0].assertionResults
  expect(bob.failureMessages[0]).toMatch(
    /GET \/me {2}200, from route 'GET \/me' at failing.js:\d+\n/,
  )
  expect(bob.failureMessages[0]).toMatch(
    /GET \/stray {2}200 and empty, because nothing matched\s+It belongs to no test/,
  )
}, 60000)

test('without the option, the report names it', () => {
  const [ada, bob] = run('failing', { globals: { WITHOUT: true } }).report.testResults[0]
    .assertionResults
  expect(bob.failureMessages[0]).toContain('(set by a concurrent test, "Ada")')
  expect(bob.failureMessages[0]).toContain(
    'With enableMocks({ concurrent: true }), each has its own.',
  )
  expect(ada.failureMessages[0]).not.toContain('concurrent: true')
}, 60000)

test("a file's once() leaves no rule behind when a test with its own rule takes it", () => {
  const { report, output } = run('once')
  expect([report.numPassedTests, report.success || output]).toEqual([2, true])
}, 60000)

test('tests can share a server and a pool', () => {
  const { report, output } = run('sharing')
  expect([report.numPassedTests, report.success || output]).toEqual([26, true])
}, 60000)

test('a strict refusal with no owner fails the tests that were running, and no other', () => {
  const results = run('ownerless').report.testResults[0].assertionResults
  expect(results.map(({ status }) => status)).toEqual(['failed', 'failed', 'passed'])
  expect(results[0].failureMessages[0]).toContain(
    'cannot tell which of the running tests caused it',
  )
}, 60000)

test('the report lists a call that a shared queue made in another test', () => {
  const [, bob] = run('queue').report.testResults[0].assertionResults
  expect(bob.failureMessages[0]).toMatch(
    /can cause that:\s+GET \/Bob went to "Ada", and matches route 'GET \/Bob' at queue.js:\d+\n/,
  )
}, 60000)

test('random files give the same verdicts concurrently as one test at a time', () => {
  const options = { cwd: project.folder, encoding: 'utf8' } as const
  const { status, stderr } = spawnSync(process.execPath, ['compareVerdicts.js', 'jest'], options)
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
}, 120000)
