// Strict mode fails the test that made a refused call, and no other.
import { createProject } from '../support/project'

const PRELUDE = `require('jest-fetch-mock').enableMocks({ strict: true })
const swallow = () => fetch('/swallowed').catch(() => {})
// leave() starts a timer that does its work once a later test calls pause(), which waits for it.
let isDue, done
const pause = () => ((isDue = true), new Promise((resolve) => (done = resolve)))
function leave(work, times = 1) {
  const timer = setInterval(() => {
    if (!isDue) return
    work()
    if (--times) return
    clearInterval(timer)
    setTimeout(done)
  }, 1)
}
test('first', () => {})\n`

// A name, the rest of a file, and the tests in it that fail.
const CASES = [
  ['a test', "test('guilty', swallow); test('next', () => {})", ['guilty']],
  ['a test that does not catch it', "test('guilty', () => fetch('/swallowed'))", ['guilty']],
  [
    'a beforeAll',
    "describe('a', () => { beforeAll(swallow); test('guilty', () => {}); test('next', () => {}) })",
    ['guilty'],
  ],
  [
    'an afterEach that runs after that of strict mode',
    "let isFirst; afterEach(() => isFirst && swallow()); test('guilty', () => void (isFirst = true)); test('next', () => void (isFirst = false))",
    ['guilty'],
  ],
  [
    'an afterAll, even before a beforeAll',
    `describe('a', () => { afterAll(swallow); test('last', () => {}) })
    describe('b', () => { beforeAll(() => {}); test('next', () => {}) })`,
    [],
  ],
  [
    'a concurrent test',
    "test.concurrent('beside', async () => {}); test.concurrent('guilty', () => new Promise((resolve) => leave(() => resolve(swallow())))); test.concurrent('longer', () => pause())",
    ['guilty'],
  ],
  [
    "a concurrent test's beforeAll",
    "describe('a', () => { beforeAll(swallow); test.concurrent.skip('skipped', () => {}); test.concurrent('guilty', async () => {}) })",
    ['guilty'],
  ],
  [
    'an interval that a test left',
    "test('guilty', () => leave(swallow, 4)); test('next', () => pause())",
    ['guilty'],
  ],
  [
    'a timer that a test left, and that does not catch it',
    "test('guilty', () => leave(() => fetch('/swallowed'))); test('next', () => pause())",
    ['guilty'],
  ],
  [
    'a second try',
    "jest.retryTimes(1); let tries = 0; test('guilty', () => (tries++ ? swallow() : expect(1).toBe(2)))",
    ['guilty'],
  ],
  [
    'test.failing',
    "test.failing('expects it', () => fetch('/swallowed')); test('next', () => {})",
    [],
  ],
] as [string, string, string[]][]

const project = createProject({
  ...Object.fromEntries(CASES.map(([, code], index) => [`${index}.test.js`, PRELUDE + code])),
  'late.test.js': `${PRELUDE}test('leaves a timer', () => leave(swallow))
    test('fails', () => pause().then(() => expect(1).toBe(2)))`,
})

let files
beforeAll(() => {
  files = project.runJest({ transform: {} }).report.testResults
}, 60000)
const failuresOf = (file) =>
  files
    .find(({ name }) => name.endsWith(`/${file}.test.js`))
    .assertionResults.filter(({ status }) => status === 'failed')

test.each(CASES.map(([name, , failing], index) => [name, failing, index]))(
  'a refusal in %s fails %j, once',
  (_name, failing, index) => {
    expect(failuresOf(index)).toMatchObject(
      (failing as string[]).map((title) => ({
        title,
        failureMessages: [expect.stringContaining('Nothing is set up to answer GET /swallowed')],
      })),
    )
  },
)

test('the refusal and the report name the test that left a timer', () => {
  const line =
    'It comes from a timer or other work that an earlier test, "leaves a timer", left running.'
  expect(failuresOf('late').map(({ failureMessages }) => failureMessages)).toEqual([
    [expect.stringContaining(`strict mode is on.\n${line}`)],
    [
      expect.stringContaining(
        `1. GET /swallowed  refused, because nothing matched\n       ${line}`,
      ),
    ],
  ])
})
