// The block that a failed test's output gains, in real Jest.
import { readFileSync } from 'fs'
import { stripVTControlCharacters } from 'util'
import { testInEachEnvironment } from '../support/effort'
import { createProject } from '../support/project'

const CAUSES = `const fail = () => expect('received').toBe('expected')
const get = (url, init) => fetch(url, init).catch(() => {})
describe('with resets', () => {
  beforeAll(() => void fetchMock.route('GET /teams', []))
  beforeEach(fetchMock.resetMocks)
  afterEach(() => void (fetchMock.resetMocks(), jest.resetAllMocks()))

  test('another call took the reply', async () => {
    fetchMock.route('GET /usres/:id', {})
    fetchMock.once({ name: 'Ada' })
    fetchMock.hold('/slow')
    await get('/collect', { method: 'POST' })
    await get('/users/7?api_key=hunter2')
    get('/slow')
    fetchMock.once('', { statusCode: 404 })
    fail()
  })
  test('a reset removed the route', async () => {
    await get('/teams')
    fail()
  })
  test('a reply was never asked for', () => {
    fetchMock.mockResponses('a', 'b').hold()
    fail()
  })
  test('mistakes in replies', async () => {
    fetchMock.once(404)
    fetchMock.once(new Error('down'))
    fetchMock.once(() => ({ id: 7, name: 'Ada' }))
    fetchMock.once('', 404)
    fetchMock.once(() => ({ body: '', header: {} }), { ok: false })
    for (let call = 0; call < 5; call++) await get('/a')
    fail()
  })
  test('mistakes in routes', async () => {
    fetchMock.route('/orders/:id', {})
    fetchMock.route('GET /items/:id', {})
    fetchMock.route('GET /items/new', {})
    fetchMock.route('GET /cart', {}, { times: 1 })
    for (const url of ['/orders/1', '/items/new', '/cart', '/cart', '/late']) await get(url)
    fetchMock.route('GET /late', {})
    fail()
  })
  test('other answers', async () => {
    fetchMock.realFetch = async () => new Response('', { status: 418 })
    fetchMock.mockRejectOnce(new TypeError('offline'))
    fetchMock.mockResolvedValueOnce({ ok: true })
    fetchMock.once('', { delay: 1000 })
    await get('/rejected')
    await get('/own')
    const controller = new AbortController()
    const aborted = get('/aborted', { signal: controller.signal })
    controller.abort()
    await aborted
    await get('/a', { body: 'on a GET' })
    await get('data:,a')
    fetchMock.dontMockIf('/real')
    await get('/real')
    fetchMock.route({ operation: 'Usre' }).mockResponse('', { status: 202 })
    await get('/graphql', { method: 'POST', body: '{"query":"query User { a }"}' })
    fetchMock.mockImplementation(() => undefined)
    fetch('/nothing')
    fail()
  })
  test('a default and a recording', async () => {
    fetchMock.defaultRoute('GET /me', {}).replay('none.har')
    await get('/me')
    await get('/ne')
    fetchMock.clearDefaultRoutes()
    fail()
  })
  test('a timeout', async () => {
    fetchMock.hold()
    await get('/held')
  }, 50)
})
describe('without resets', () => {
  test('leaves a reply', () => void fetchMock.once('left'))
  test('a reply was left from the last test', async () => {
    await get('/a')
    fail()
  })
})
`

const EDGES = `const fail = () => expect(1).toBe(2)
const pause = () => new Promise((resolve) => setTimeout(resolve, 10))
test('passes', () => fetch('/passes'))
test('makes no call', fail)
test.failing('is meant to fail', () => fetch('/meant').then(fail))
test('makes many calls', async () => {
  for (let call = 1; call <= 500; call++) await fetchMock.once('', { ['key' + call]: 1 })('/' + 'é'.repeat(500))
  fail()
})
test('has two mocks', async () => {
  await fetch('/main')
  await require('jest-fetch-mock/factory')(jest)('/private')
  fail()
})
test('has the report off', async () => {
  await require('jest-fetch-mock/factory')(jest, { report: false })('/off')
  fail()
})
test('fails a snapshot', async () => expect((await fetch('/snapshot')).status).toMatchInlineSnapshot('404'))
test('has too few assertions', () => (expect.assertions(1), fetch('/few')))
describe('a hook', () => {
  afterEach(fail)
  test('fails after it', () => fetch('/hook'))
})
test.concurrent('is concurrent', async () => (await pause(), await fetch('/mine'), await pause(), fail()))
test.concurrent('is beside it', async () => (await fetch('/theirs'), await pause(), await fetch('/theirs')))
`

const RETRIES = `jest.retryTimes(1)
let [first, tries] = [0, 0]
test('passes at the second try', async () => expect((await fetch('/a'), ++first)).toBe(2))
test('never passes', async () => expect(await fetch('/try-' + ++tries)).toBe(0))
`

const KINDS = `const shared = Object.freeze(new Error('shared', { cause: new Error('why') }))
const after = (url, fail) => () => fetch(url).then(fail)
test('an assertion', after('/0', () => expect(1).toBe(2)))
test('a throw', after('/1', () => Promise.reject(shared)))
test('the same error again', after('/2', () => Promise.reject(shared)))
test('a timeout', after('/3', () => new Promise(() => {})), 30)
test('assert', after('/4', () => require('assert').strictEqual(1, 2)))
test('a bare message', after('/5', () => Promise.reject({ message: 'bare' })))
test('a DOMException', after('/6', () => Promise.reject(new DOMException('stop', 'AbortError'))))
test('a known error', after('/7', () => Promise.reject(globalThis.known)))
`

const FORGIVING = `module.exports = class extends require('jest-environment-node').TestEnvironment {
  async handleTestEvent({ name, test }) {
    this.global.known ??= new Error('known')
    await new Promise((resolve) => setImmediate(resolve))
    if (name === 'test_done') test.errors = test.errors.filter((item) => item[0] !== this.global.known)
  }
}`

const project = createProject({
  'kinds/a.test.js': KINDS,
  'kinds/forgiving.js': FORGIVING,
  'causes/users.test.js': CAUSES,
  'edges/a.test.js': EDGES,
  'edges/retries.test.js': RETRIES,
  'mistake/setup.js': "require('jest-fetch-mock').enableMocks('strict')",
  'mistake/a.test.js': "test('fails', async () => expect(await fetch('/a')).toBe(0))",
})

const run = (rootDir, config = {}, args = []) =>
  project.runJest({ rootDir, transform: {}, setupFiles: ['jest-fetch-mock'], ...config }, args)

/** Each block as it is printed, under its test's name. */
const blocksIn = (output) =>
  output
    .split(/^ {2}● |^Test Suites/m)
    .filter((section) => section.includes('fetch calls in this test'))
    .map(
      (section) =>
        `${section.split('\n', 1)[0]}\n\n${/^ {4}fetch calls in this test(\n.+)+/m.exec(section)?.[0]}`,
    )

testInEachEnvironment(
  'each cause can be read from it, in %s, with and without colour',
  (testEnvironment) => {
    const plain = blocksIn(run('causes', { testEnvironment }).output)
    expect(plain.join('\n\n')).toMatchSnapshot()
    const coloured = run('causes', { testEnvironment }, ['--colors']).output
    expect(blocksIn(stripVTControlCharacters(coloured))).toEqual(plain)
  },
  60000,
)

describe('a test that', () => {
  let results
  beforeAll(() => {
    results = run('edges').report.testResults.flatMap(({ assertionResults }) => assertionResults)
  }, 60000)
  const resultOf = (name) => results.find(({ title }) => title === name)
  const reportsOf = (name) =>
    resultOf(name).failureMessages.filter((text) => text.includes('fetch calls'))

  test.each(['passes', 'is meant to fail', 'passes at the second try', 'is beside it'])(
    '%s still passes',
    (name) => {
      expect(resultOf(name)).toMatchObject({ status: 'passed', failureMessages: [] })
    },
  )

  test.each(['makes no call', 'has the report off'])('%s gains nothing', (name) => {
    expect([resultOf(name).status, reportsOf(name)]).toEqual(['failed', []])
  })

  test.each([
    ['has two mocks', ['/main', '/private']],
    ['fails a snapshot', ['/snapshot']],
    ['has too few assertions', ['/few']],
    ['fails after it', ['/hook']],
    ['is concurrent', ['/mine']],
    ['never passes', ['/try-2']],
  ])('%s gains one block, with its own calls alone', (name, urls) => {
    expect(reportsOf(name).map((text) => text.match(/(?<=GET )\S+/g))).toEqual([urls])
  })

  test('makes many calls gains under 8 KB', () => {
    const [report] = reportsOf('makes many calls')
    expect(Buffer.byteLength(report)).toBeLessThan(8000)
    expect(report).toMatch(/480 more calls.*500\. GET.*key1, which.*… and \d+ more/s)
  })
})

describe('one failure stays one', () => {
  let results, output
  beforeAll(() => {
    const reporters = ['default', ['jest-junit', { outputDirectory: project.folder }]]
    const ran = run('kinds', { reporters, testEnvironment: './forgiving.js' })
    results = ran.report.testResults[0].assertionResults
    output = ran.output
  }, 60000)

  test('in the output, with its own calls under its message', () => {
    const sections = output.split(/^ {2}● /m).slice(1)
    expect(sections.map((text) => text.match(/(?<=GET \/)\d/g).join())).toEqual([...'0123456'])
    expect(sections.slice(0, 4).map((text) => text.split(/\n+ +>? +\d+ \|/)[0])).toMatchSnapshot()
    expect(sections[1]).toMatch(/Cause:\s+why/)
  })

  test('in jest-junit', () => {
    const cases = readFileSync(`${project.folder}/junit.xml`, 'utf8').split('<testcase').slice(1)
    expect(cases.map((text) => text.match(/<failure|GET \/\d/g)?.join())).toEqual([
      ...[...'0123456'].map((digit) => `<failure,GET /${digit}`),
      undefined,
    ])
  })

  test("and keeps Jest's details", () => {
    expect(results[0].failureDetails).toMatchObject([{ matcherResult: { actual: 1, expected: 2 } }])
  })

  test('or none, if the environment drops it', () => {
    expect(results.at(-1)).toMatchObject({ status: 'passed', failureMessages: [] })
  })
})

test('a mistake in a set-up file is named', () => {
  const config = { setupFiles: ['./setup.js'] }
  expect(run('mistake', config).output).toContain(
    'setup.js:1: enableMocks() accepts this only because earlier',
  )
}, 60000)
