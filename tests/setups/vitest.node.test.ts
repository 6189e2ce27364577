// A small run of Vitest, so that `npm test` covers runners/vitest.ts. The stacks run much more.
import { readFileSync } from 'fs'
import { createProject, ROOT } from '../support/project'

const fixture = (name) => readFileSync(`${ROOT}/tests/compat/fixtures/${name}`, 'utf8')

// Each has a test 'guilty', in whose teardown `call` is refused.
const TEARDOWNS = {
  fixture: `test.extend({ a: async ({}, use) => (await use(1), await call()) })('guilty', ({ a }) => {})`,
  'clean-up': `beforeEach(() => call); test('guilty', () => {})`,
  aroundEach: `aroundEach(async (run) => (await run(), await call())); test('guilty', () => {})`,
  onTestFinished: `test('guilty', ({ onTestFinished }) => onTestFinished(call))`,
}
const CALLS = { caught: "fetch('/late').catch(() => {})", uncaught: "fetch('/late')" }
const TEARDOWN_SUITE = Object.entries(TEARDOWNS).flatMap(([name, code]) =>
  Object.entries(CALLS).map(
    ([kind, call]) => `describe('${kind} in ${name}', () => { const call = () => ${call}; ${code} })
      test('next', () => {})`,
  ),
)

const project = createProject({
  'teardown.test.js': ['fetchMock.enableMocks({ strict: true })', ...TEARDOWN_SUITE].join('\n'),
  'vitest.config.mjs':
    "export default { test: { globals: true, setupFiles: ['jest-fetch-mock/vitest'] } }",
  'suite.test.js': fixture('suite.js'),
  'modules.test.js': fixture('vitest/modules.test.js'),
  'concurrent.test.js': fixture('concurrentHooks.js'),
  'failing.test.js': fixture('failing.js'),
  'skipping.test.js': `fetchMock.realFetch = async () => new Response(process.env.REPLY)
    beforeEach(() => void fetchMock.resetMocks().replay())
    afterEach(fetchMock.resetMocks)
    test('skips at once', async ({ skip }) => (skip(!!process.env.SKIP), await fetch('/a')))
    test('skips midway', async ({ skip }) => (await fetch('/b'), skip(!!process.env.SKIP), await fetch('/c')))`,
})

jest.setTimeout(60000)

test('replies, routes, assertions and concurrent tests work', () => {
  const { report, output } = project.runVitest(['suite.test', 'modules', 'concurrent'])
  expect([report.testResults.length, report.success || output]).toEqual([3, true])
})

test('a failure has the report, and strict mode fails the right tests', () => {
  const { report } = project.runVitest(['failing'])
  expect(report.numFailedTests).toBe(6)
  expect(report.testResults[0].assertionResults[0].failureMessages[0]).toContain(
    '1. GET /collect  200, from once() at failing.test.js:5',
  )
})

test("a refusal in a test's teardown fails that test, once", () => {
  const results = project.runVitest(['teardown']).report.testResults[0].assertionResults
  const refusal = expect.stringContaining('Nothing is set up to answer GET /late')
  expect(results).toMatchObject(
    TEARDOWN_SUITE.flatMap((code) => [
      {
        title: 'guilty',
        status: 'failed',
        // Vitest itself reports any error from a fixture's teardown twice.
        failureMessages: code.includes('uncaught in fixture') ? [refusal, refusal] : [refusal],
      },
      { title: 'next', status: 'passed' },
    ]),
  )
})

test('a test that skips itself keeps its entries under FETCH_MOCK_RECORD=all', () => {
  const record = (variables) => {
    const { report } = project.runVitest(['skipping'], { FETCH_MOCK_RECORD: 'all', ...variables })
    const har = readFileSync(`${project.folder}/__recordings__/skipping.test.js.har`, 'utf8')
    return { passed: report.numPassedTests, entries: JSON.parse(har).log.entries }
  }
  const { entries } = record({ REPLY: 'old' })
  expect(entries).toHaveLength(3)
  expect(record({ REPLY: 'new', SKIP: '1' })).toEqual({ passed: 0, entries })
})
