// What a test mocks for its own code must not reach the mock. Each case also runs on both earlier releases.
import { IN_CI } from '../support/effort'
import { createProject } from '../support/project'

const RELEASES = ['jest-fetch-mock', 'jest-fetch-mock-3', 'jest-fetch-mock-4']
const BUILT_INS = 'http https url stream zlib fs path util crypto buffer events timers vm module'

const MOCKS = {
  ...Object.fromEntries(
    BUILT_INS.split(' ').map((name) => [
      `jest.mock('${name}', factory)`,
      `jest.doMock('${name}', () => ({ request: jest.fn() }))`,
    ]),
  ),
  "jest.mock('url')": "jest.doMock('url')",
  "jest.mock('stream')": "jest.doMock('stream')",
  'mock-fs': `const mockFs = require('mock-fs')
    beforeEach(() => mockFs({}))
    afterEach(() => mockFs.restore())`,
  'no Error.captureStackTrace': `const { captureStackTrace } = Error
    beforeEach(() => void delete Error.captureStackTrace)
    afterEach(() => void (Error.captureStackTrace = captureStackTrace))`,
  'a spy on process.cwd': "jest.spyOn(process, 'cwd').mockReturnValue(undefined)",
}

const CALL = `test('answers', async () => {
  fetchMock.enableMocks()
  fetchMock.once(async (request) => request.url)
  const texts = [await (await fetch('http://a.test/b')).text(), await new Response('a').text()]
  expect(texts).toEqual(['http://a.test/b', 'a'])
})`

const FAILS_UNDER_MOCK_FS = `${MOCKS['mock-fs']}
test('explains a failure', async () => {
  await fetch('/a')
  expect(() => expect(fetchMock).toHaveFetched('/b')).toThrow('Nearest: call 1')
})
test('answers XMLHttpRequest', async () => {
  fetchMock.enableMocks({ xhr: true }).once('late')
  const xhr = new XMLHttpRequest()
  xhr.open('GET', '/')
  await new Promise((resolve) => ((xhr.onload = resolve), xhr.send()))
  expect(xhr.response).toBe('late')
})
test('replays', () => expect(fetchMock.replay('a.har')('/')).rejects.toThrow('does not exist'))`

const names = Object.keys(MOCKS)
const project = createProject({
  ...Object.fromEntries(names.map((name, index) => [`${index}.js`, `${MOCKS[name]}\n${CALL}`])),
  ...Object.fromEntries(RELEASES.map((name) => [`${name}.js`, `require('${name}').enableMocks()`])),
  'late.js': FAILS_UNDER_MOCK_FS,
})

const failuresOf = (release, testEnvironment, files) =>
  project
    .runJest({
      testEnvironment,
      transform: {},
      setupFiles: [`./${release}.js`],
      testRegex: files,
    })
    .report.testResults.map(({ name, message }) => [names[name.match(/(\w+)\.js$/)[1]], message])

const CASES = [
  ...(IN_CI ? [['jest-fetch-mock', 'node']] : []),
  ['jest-fetch-mock', 'jsdom'],
  // These show that the cases are ones that existing suites may hold. They never change.
  ...(IN_CI ? RELEASES.slice(1).map((release) => [release, 'jsdom']) : []),
]

test.each(CASES)(
  '%s answers in %s, whatever is mocked',
  (release, testEnvironment) => {
    const failures = Object.fromEntries(failuresOf(release, testEnvironment, '/\\d+\\.js$'))
    expect(failures).toEqual(Object.fromEntries(names.map((name) => [name, ''])))
  },
  120000,
)

test('all that is needed late works under mock-fs', () => {
  expect(failuresOf('jest-fetch-mock', 'jsdom', '/late\\.js$')).toEqual([[undefined, '']])
}, 60000)
