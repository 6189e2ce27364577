import { readFileSync } from 'fs'
import { createProject } from '../support/project'

// With the report off, Jest blames a test for each of these rejections.
const UNHANDLED = `fetchMock.enableMocks({ report: !globalThis.NO_REPORT })
const pause = () => new Promise((resolve) => setTimeout(resolve, 30))
let reject
test('leaves a call pending', () => {
  fetchMock.mockReturnValueOnce(new Promise((_resolve, given) => (reject = given)))('/a')
  throw new Error('meant')
})
test('meets its rejection', () => (reject(new Error('late')), pause()))
test('leaves a rejection', () => {
  fetchMock.mockRejectOnce(new Error('left'))('/a')
  throw new Error('meant')
})
test('comes next', pause)`

const project = createProject({
  'awkward.test.js': readFileSync(`${__dirname}/awkwardFailures.js`, 'utf8'),
  'unhandled.test.js': UNHANDLED,
})

function resultsWith(NO_REPORT) {
  const config = { setupFiles: ['jest-fetch-mock'], transform: {}, globals: { NO_REPORT } }
  const { report, output } = project.runJest(config)
  const tests = report.testResults.flatMap(({ assertionResults }) => assertionResults)
  const results = tests.map((each) => [each.fullName, [each.status, each.failureMessages.length]])
  return { results: Object.fromEntries(results), output }
}

test('each test has the result that it has without the report', () => {
  const [on, off] = [resultsWith(false), resultsWith(true)]
  expect(on.results).toEqual(off.results)
  expect(off.results).toMatchObject({
    'an error with private fields fails': ['failed', 1],
    'a hollow Response passes': ['passed', 0],
  })
  expect(on.output).toContain('1. GET /a  returned an object that cannot be read')
  expect(on.output).toMatch(/Cause:\s+inner/)
  expect(off.output).not.toContain('fetch calls in this test')
}, 60000)
