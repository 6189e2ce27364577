// Earlier Jests tell less of which concurrent test is running. Jest 30 is made to tell as little.
import { createProject } from '../support/project'

const TESTS = `const pause = () => new Promise((resolve) => setTimeout(resolve, 5))
const failing = (url) => async () => { await pause(); await fetch(url); await pause(); throw 0 }
test('is alone', failing('/alone'))
describe('a', () => describe('b', () => test.concurrent('has its own name', failing('/own'))))
describe('c', () => test.concurrent('has its own name', failing('/other')))
test.concurrent('is a twin', failing('/twin'))
test.concurrent('is a twin', failing('/twin'))`
const without = (...names) =>
  `beforeAll(() => expect.setState({ ${names.map((name) => `${name}: undefined`)} }))\n${TESTS}`

const project = createProject({
  '30.test.js': TESTS,
  '29.test.js': without('currentTestIdentity'),
  '28.test.js': without('currentTestIdentity', 'currentConcurrentTestName'),
})

let files
beforeAll(() => {
  files = project.runJest({ transform: {}, setupFiles: ['jest-fetch-mock'] }).report.testResults
}, 60000)

test.each([
  [30, ['/alone', '/own', '/other', '/twin', '/twin']],
  [29, ['/alone', '/own', '/other', '', '']],
  [28, ['', '', '', '', '']],
])('as in Jest %i, the reports have %j', (version, urls) => {
  const { assertionResults } = files.find(({ name }) => name.endsWith(`${version}.test.js`))
  expect(
    assertionResults.map(
      ({ failureMessages }) =>
        failureMessages
          .join()
          .match(/(?<=GET )\S+/g)
          ?.join() ?? '',
    ),
  ).toEqual(urls)
})
