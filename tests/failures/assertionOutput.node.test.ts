// What a reader sees in real Jest output.
import { stripVTControlCharacters } from 'util'
import { createProject } from '../support/project'

const FAILURES = `require('jest-fetch-mock').enableMocks()
beforeEach(fetchMock.resetMocks)
const post = (url, json, headers) => fetch(url, { method: 'POST', body: JSON.stringify(json), headers })

test('a typo in the path', async () => {
  await fetch('/health')
  await fetch('/api/usres/7')
  await fetch('/api/teams')
  expect(fetchMock).toHaveFetched('GET /api/users/:id')
})
test('the wrong method', async () => {
  await fetch('/users', { method: 'PUT' })
  expect(fetchMock).toHaveFetched('POST /users')
})
test('a missing query key', async () => {
  await fetch('/search?q=ada')
  expect(fetchMock).toHaveFetched({ url: '/search', query: { q: 'ada', page: 2 } })
})
test('a wrong header', async () => {
  await post('/users', {}, { 'X-Team': 'red', authorization: 'secret' })
  expect(fetchMock).toHaveLastFetched({ url: 'POST /users', headers: { 'x-team': 'blue' } })
})
test('a field deep in a JSON body', async () => {
  await post('/users', { id: 7, profile: { tags: ['a', 'b'], city: 'Londn' } })
  const profile = { tags: ['a', 'b'], city: 'London' }
  expect(fetchMock).toHaveFetched({ url: 'POST /users', json: { id: expect.any(Number), profile } })
})
test('no call at all', () => {
  expect(fetchMock).toHaveFetched('/users')
})
test('a route already used up', async () => {
  fetchMock.enableMocks({ strict: true }).route('GET /teams', []).routeOnce('GET /users/:id', {})
  await fetch('/users/1')
  await fetch('/users/2')
})
`

const SWALLOWED = `
test('swallows', async () => {
  await fetch('/swallowed').catch(() => {})
  fetchMock.resetMocks()
  jest.resetAllMocks()
})
test('is innocent', async () => {
  await fetchMock.once('')('/')
})
`
const STRICT = "require('jest-fetch-mock').enableMocks({ strict: true })"

const project = createProject({
  'failures/a.test.js': FAILURES,
  'strict/setup.js': STRICT,
  'strict/a.test.js': SWALLOWED,
  'hook/a.test.js': `beforeAll(() => ${STRICT})\nbeforeEach(() => ${STRICT})\n${SWALLOWED}`,
  'describe/a.test.js': `${SWALLOWED}\ndescribe('strict', () => { ${STRICT}\ntest('is not blamed', () => {}) })`,
})

/** Each failure as far as the marked line of its code frame. */
function failuresIn(output) {
  const blocks = output.split(/^ {2}● /m).slice(1)
  return blocks
    .map((block) => block.replace(/^ {4}fetch calls in this test\n(.+\n)+\n/m, ''))
    .map((block) => /[^]*?^ +> +\d+ \|.*/m.exec(block)[0].replace(/^ +\d+ \|.*\n/gm, ''))
}

test('failures explain themselves and point at the line, with and without colour', () => {
  const config = { rootDir: 'failures', transform: {} }
  const [plain, coloured] = [project.runJest(config), project.runJest(config, ['--colors'])]
  expect(failuresIn(plain.output).join('\n\n')).toMatchSnapshot()
  expect(coloured.output).toContain(
    'expected \x1b[32m"blue"\x1b[39m, received \x1b[31m"red"\x1b[39m',
  )
  expect(failuresIn(stripVTControlCharacters(coloured.output))).toEqual(failuresIn(plain.output))
}, 60000)

test.each([
  [
    'fails from setupFilesAfterEnv',
    { rootDir: 'strict', setupFilesAfterEnv: ['./setup.js'], resetMocks: true },
    ['swallows'],
  ],
  ['cannot be seen from setupFiles', { rootDir: 'strict', setupFiles: ['./setup.js'] }, []],
  ['cannot be seen from inside a hook', { rootDir: 'hook' }, []],
  ['is not blamed on a later describe', { rootDir: 'describe' }, []],
])(
  'a swallowed strict rejection %s',
  (_name, config, failing) => {
    const { report, output } = project.runJest({ ...config, transform: {} })
    const { assertionResults } = report.testResults[0]
    expect(
      assertionResults.filter(({ status }) => status === 'failed').map(({ title }) => title),
    ).toEqual(failing)
    expect(report.numPassedTests).toBeGreaterThan(0)
    expect(output.split('Nothing is set up to answer GET /swallowed')).toHaveLength(
      failing.length + 1,
    )
  },
  60000,
)
