// Suites that are recorded in one run of Jest, against a server in its process, and replayed in another.
import { readFileSync, rmSync, writeFileSync } from 'fs'
import { createProject } from '../support/project'

// The server counts its calls. A run that replays has none, and `order` turns a list around there.
const PRELUDE = `const record = globalThis.RECORD
const order = (list) => (record ? list : list.reverse())
let hits = 0, origin = 'http://127.0.0.1:2'
const handlers = {}
const server = require('http').createServer((request, response) => {
  hits++
  const handle = handlers[request.url] ?? (() => response.end(JSON.stringify({ hits, asked: request.headers['x-target'] })))
  handle(response)
})
beforeAll((done) => void (record && !globalThis.DOWN ? server.listen(0, '127.0.0.1', () => done(void (origin = 'http://127.0.0.1:' + server.address().port))) : done()))
const start = () => void fetchMock.resetMocks().replay({ record })
const ask = async (path, init) => (await fetch(origin + path, init)).json()
const target = (name) => ask('/', { method: 'POST', headers: { 'x-target': name } })
const log = (...items) => require('fs').appendFileSync('log', JSON.stringify(items) + '\\n')
beforeEach(start)
`
const END = '\nafterAll(() => void (server.closeAllConnections(), server.close()))'

const SUITES = {
  hooks: `beforeAll(async () => (start(), log('file', await target('Describe'))))
    afterAll(async () => log('end', await target('Delete')))
    describe.each(order(['a', 'b']))('%s', (name) => {
      beforeAll(async () => (start(), log(name, 1, await target('Create'))))
      beforeAll(async () => (start(), log(name, 2, await target('Create'))))
      afterAll(async () => log(name, 'end', await target('Create')))
      test('asks', async () => {
        for (const language of order(['en', 'fr'])) log(name, language, await ask('/', { headers: { 'accept-language': language } }))
      })
    })`,
  retry: `jest.retryTimes(1)
    test('flaky', async () => expect((await ask('/')).hits).toBe(2))`,
  failures: `let timeOut
    handlers['/a'] = (response) => (timeOut ? timeOut() : response.end('1'))
    handlers['/reset'] = (response) => response.socket.resetAndDestroy()
    test('answers', async () => expect(await ask('/a')).toBe(1))
    test('times out', async () => {
      const controller = new AbortController()
      timeOut = () => controller.abort(new DOMException('late', 'TimeoutError'))
      const call = ask('/a', { signal: controller.signal })
      // A replayed call stays pending, so any later turn will do.
      if (!record) setImmediate(timeOut)
      await expect(call).rejects.toHaveProperty('name', 'TimeoutError')
      await fetchMock.flush()
    })
    test('fails', async () => {
      await expect(ask('/reset')).rejects.toHaveProperty('cause.code', 'ECONNRESET')
      log(hits)
    })`,
  secret: `let handle
    handlers['/handle'] = (response) => response.end('{"handle":"q7Zr2LmX9vB4nT6yK1pW8sD3"}')
    beforeAll(async () => (start(), await ask('/handle')))
    test('gets it', async () => void ({ handle } = await ask('/handle')))
    test('sends it', () => ask('/', { headers: { authorization: 'Bearer ' + handle } }))`,
  ids: `const ids = ['3f2b8c1e-7a4d-4e9b-b6c5-0d1e2f3a4b5c', '9c1d2e3f-4a5b-4c6d-8e7f-0a1b2c3d4e5f']
    handlers['/docs'] = (response) => response.end(JSON.stringify(ids.map((id) => ({ id }))))
    handlers['/handles'] = (response) => response.end('["q7Zr2LmX9vB4nT6yK1pW8sD3","Xk29vLq8Zr4Tn7Bw1Ym5Hc6d"]')
    let handles
    test('lists', async () => log(await ask('/docs'), (handles = await ask('/handles'))))
    test('posts', () => ask('/', { method: 'POST', body: JSON.stringify({ keys: ids }) }))
    test('signs in', () => ask('/', { headers: { authorization: 'Bearer ' + handles[0] } }))
    test('signs in again', () => ask('/', { headers: { authorization: 'Bearer ' + handles[1] } }))
    test('lists again', async () => expect(await ask('/docs')).toEqual(ids.map((id) => ({ id }))))`,
  meets: `const ID = '3f2b8c1e-7a4d-4e9b-b6c5-0d1e2f3a4b5c', { NEW, PADDING = 0, REDACT } = globalThis
    handlers['/list'] = (response) => response.end(JSON.stringify([[ID, 'wrapped-bitcoin'], 'a'.repeat(PADDING)]))
    test('pads', async () => void (await ask('/list')))
    test('lists', async () => log((await ask('/list'))[0]))
    if (NEW) test('is new', async () => {
      if (REDACT) fetchMock.resetMocks().replay({ record, redact: [ID] })
      for (const again of [1, 2]) await ask(NEW[0].replace('ID', ID), { headers: JSON.parse(JSON.stringify(NEW[1] ?? {}).replace('ID', ID)) })
    })`,
  killed: `test('asks', async () => {
      for (let n = 1; n <= 10; n++) {
        await ask('/' + n)
        if (n === 3 && globalThis.FLUSH) await fetchMock.flush()
        if (n === 3) log(JSON.parse(require('fs').readFileSync('__recordings__/killed.js.har')).log.entries.length)
      }
    })`,
  // The name is so long that there can be no lock beside the file, as in a read-only folder.
  unwritable: `const path = 'a'.repeat(252)
    require('fs').writeFileSync(path, JSON.stringify({ log: { comment: 'a'.repeat(40000), entries: [] } }))
    test('asks', () => (fetchMock.resetMocks().replay(path, { record }), ask('/')))`,
  late: `let answer, call
    const arrived = new Promise((resolve) => (handlers['/late'] = (response) => resolve((answer = response))))
    test('leaves a call open', async () => ((call = ask('/late')), await arrived))
    test('comes later', async () => (answer.end('1'), await call, await fetchMock.flush()))`,
  large: `handlers['/large'] = (response) => response.end(JSON.stringify('a'.repeat(20000)))
    test.each([1, 2, 3, 4, 5])('asks %d', () => ask('/large'))`,
  notes: `const claims = Buffer.from(JSON.stringify({ exp: Date.now() / 1000 + 60 })).toString('base64url')
    handlers['/jwt'] = (response) => response.end(JSON.stringify({ id: 'eyJhbGciOiJIUzI1NiJ9.' + claims + '.c2lnbmF0dXJl' }))
    handlers['/cookie'] = (response) => response.setHeader('set-cookie', 'a=b; Expires=' + new Date(Date.now() + 60000).toUTCString()).end('1')
    test(record ? 'old name' : 'new name', async () => {
      if (!record) jest.useFakeTimers({ now: Date.now() + 120000 })
      await ask('/jwt'), await ask('/cookie')
      expect(record).toBe(true)
    })`,
}

const project = createProject(
  Object.fromEntries(
    Object.entries(SUITES).map(([name, code]) => [`${name}.js`, PRELUDE + code + END]),
  ),
)
const harOf = (name) => readFileSync(`${project.folder}/__recordings__/${name}.js.har`, 'utf8')
const entriesOf = (name) => JSON.parse(harOf(name)).log.entries

function run(name, RECORD, more = {}) {
  const path = `${project.folder}/log`
  rmSync(path, { force: true })
  const config = {
    setupFiles: ['jest-fetch-mock'],
    transform: {},
    testMatch: [`<rootDir>/${name}.js`],
  }
  const { report, output } = project.runJest({ ...config, globals: { RECORD, ...more } })
  const lines = readFileSync(path, { encoding: 'utf8', flag: 'a+' }).split('\n').filter(Boolean)
  return {
    problems: report.success ? '' : output,
    ...(/jest-fetch-mock: /.test(output) && { warnings: output.match(/jest-fetch-mock: .*/g) }),
    log: lines.sort().map((line) => JSON.parse(line)),
  }
}

jest.setTimeout(60000)

test("each block's hooks reach the server and get their own replies, in any order", () => {
  const live = run('hooks', true)
  expect(live.problems).toBe('')
  expect(new Set(live.log.map((line) => line.at(-1).hits)).size).toBe(12)
  expect(run('hooks', false)).toEqual(live)
  expect(entriesOf('hooks')[1]._test).toEqual({
    file: '../hooks.js',
    hook: 'beforeAll',
    block: 'a',
  })

  const before = harOf('hooks')
  expect([run('hooks', 'all'), harOf('hooks')]).toEqual([live, before])
})

test('a retry reaches the server, and its entries replace those of the failed try', () => {
  expect([run('retry', true).problems, run('retry', false).problems]).toEqual(['', ''])
  expect(entriesOf('retry')).toHaveLength(1)
})

test('a timeout and a failed connection replay, and are tried anew while recording', () => {
  expect(run('failures', true)).toEqual({ problems: '', log: [[3]] })
  const before = harOf('failures')
  expect(run('failures', false)).toEqual({ problems: '', log: [[0]] })
  expect([run('failures', true), harOf('failures')]).toEqual([{ problems: '', log: [[2]] }, before])

  // A server that is down must not cost the entries that there are.
  expect(run('failures', 'all', { DOWN: true }).problems).toContain('fetch failed')
  expect(entriesOf('failures')[0]).toEqual(JSON.parse(before).log.entries[0])
})

test('a value leaves the earlier entries once a later test shows it to be a secret', () => {
  expect(run('secret', true).problems).toBe('')
  expect([harOf('secret').includes('q7Zr2'), entriesOf('secret').length]).toEqual([false, 3])
  expect(run('secret', false).problems).toBe('')
})

test("a suspected secret leaves other tests' entries alone, and certain ones stay different", () => {
  const [[documents]] = run('ids', true).log
  expect(run('ids', false)).toEqual({
    problems: '',
    log: [[documents, ['REDACTED', 'REDACTED-2']]],
  })
})

describe("a new test that meets a value of an old test's reply", () => {
  const listed = () => JSON.parse(entriesOf('meets')[1].response.content.text)[0]
  const WARNING = expect.stringMatching(
    /the test "pads", the test "lists".*If it is secret, give replay\(\) \{ redact/,
  )
  let old
  beforeAll(() => void (run('meets', true), (old = harOf('meets'))))
  beforeEach(() => writeFileSync(`${project.folder}/__recordings__/meets.js.har`, old))

  test.each([
    ['a cookie', ['/', { cookie: 'workspace_id=ID' }]],
    ['a page token', ['/?pageToken=ID']],
    ['a token', ['/?token=wrapped-bitcoin']],
    ['a suspected key', ['/?key=ID']],
  ])('as %s leaves it, and warns once', (_name, NEW) => {
    const { warnings, log } = run('meets', true, { NEW })
    expect([listed(), warnings]).toEqual([log[0][0], [WARNING]])
    expect(entriesOf('meets').slice(0, 2)).toEqual(JSON.parse(old).log.entries)
  })

  test('leaves it in the same run too, while the write of a large file waits', () => {
    const { warnings } = run('meets', 'all', { NEW: ['/?pageToken=ID'], PADDING: 40000 })
    expect([String(listed()).includes('REDACTED'), warnings]).toEqual([false, [WARNING]])
  })

  test.each([
    ['in an authorization header', { NEW: ['/', { authorization: 'Token ID' }] }],
    ['in an API-key header', { NEW: ['/', { 'x-api-key': 'ID' }] }],
    ['in redact', { NEW: ['/ID'], REDACT: true }],
  ])('%s removes it', (_name, globals) => {
    expect([run('meets', true, globals).warnings, listed()[0]]).toEqual([undefined, 'REDACTED'])
  })
})

test('a reply that arrives after its test has ended leaves the call unanswered', () => {
  expect(run('late', true).problems).toBe('')
  expect(entriesOf('late')).toMatchObject([{ response: { _unanswered: true } }])
})

test('a test keeps its old entries on disk until it ends or flushes', () => {
  const counts = [[true], ['all'], ['all', { FLUSH: true }]].map(([record, globals]) => [
    run('killed', record, globals).log[0][0],
    entriesOf('killed').length,
  ])
  expect(counts).toEqual([
    [3, 10],
    [10, 10],
    [3, 10],
  ])
})

test('a large file that cannot be written fails the test', () => {
  expect(run('unwritable', true).problems).toMatch(/● asks\s+GET \S+ could not be recorded/)
})

test('a large file is whole when its test file ends', () => {
  expect([run('large', true).problems, entriesOf('large').length]).toEqual(['', 5])
})

test("the report names another test's entry, and what has expired since the recording", () => {
  run('notes', true)
  const { problems } = run('notes', false)
  const [jwt, cookie] = entriesOf('notes').map(({ startedDateTime }) => startedDateTime)
  expect(problems).toContain('so one of the test "old name" answered.')
  expect(problems).toContain(
    `a JWT in it has expired since it was recorded. Set the test's clock to that time, ${jwt}.`,
  )
  expect(problems).toContain(
    `a cookie in it has expired since it was recorded. Set the test's clock to that time, ${cookie}.`,
  )
})
