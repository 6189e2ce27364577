// Recording from several workers, and a write that fails.
import { readFileSync } from 'fs'
import { join } from 'path'
import { createProject } from '../support/project'

const RECORDS = (name) => `test('records', async () => {
  fetchMock.realFetch = async (url) => new Response(url)
  fetchMock.replay(__dirname + '/shared.har', { record: true })
  for (let call = 0; call < 60; call++) await fetch('/${name}/' + call)
})`

const project = createProject({
  'workers/a.test.js': RECORDS('a'),
  'workers/b.test.js': RECORDS('b'),
  'beside/setup.js': "require('jest-fetch-mock').replay({ record: 'all' })",
  'beside/users.test.js': `fetchMock.realFetch = async () => new Response('a'.repeat(200000))
    beforeAll(() => fetch('/first'))
    test('has calls', async () => void (await fetch('/a'), await fetch('/b')))
    afterAll(() => fetch('/last'))`,
  'emptied/a.test.js': "test('has lost its calls', () => void fetchMock.replay({ record: 'all' }))",
  'emptied/__recordings__/a.test.js.har': JSON.stringify({
    log: {
      entries: ['has lost its calls', 'is skipped'].map((name) => ({
        _test: { file: '../a.test.js', name },
      })),
    },
  }),
  'endless/a.test.js': `test('leaves a stream open', async () => {
    fetchMock.realFetch = async () => new Response(new ReadableStream({ start: (stream) => stream.enqueue(Buffer.from('first')) }))
    await (await fetchMock.replay({ record: true })('/')).body.getReader().read()
  })`,
  'unwritable/a.test.js': `test('never looks', async () => {
    fetchMock.realFetch = async () => new Response('')
    await fetchMock.replay(__filename + '/a.har', { record: true })('/a')
  })`,
})

const run = (rootDir, config = {}, args = []) =>
  project.runJest({ rootDir, transform: {}, setupFiles: ['jest-fetch-mock'], ...config }, args)

test("two workers keep each other's entries", () => {
  expect(run('workers', {}, ['--maxWorkers=2', '--no-cache']).status).toBe(0)
  const { entries } = JSON.parse(
    readFileSync(join(project.folder, 'workers/shared.har'), 'utf8'),
  ).log
  expect(new Set(entries.map(({ request }) => request.url)).size).toBe(120)
}, 60000)

test('a failed write fails the test', () => {
  const { output } = run('unwritable')
  expect(output).toMatch(/● never looks\s+GET \/a could not be recorded in/)
}, 60000)

const entriesIn = (file) => JSON.parse(readFileSync(join(project.folder, file), 'utf8')).log.entries

test('with no file given, a large recording is written beside the test, from hooks too', () => {
  expect(run('beside', { setupFiles: ['./setup.js'] }).status).toBe(0)
  const entries = entriesIn('beside/__recordings__/users.test.js.har')
  expect(
    entries.map(({ _test, request }) => [
      _test.file,
      _test.name ?? _test.hook,
      request.url.slice(16),
    ]),
  ).toEqual([
    ['../users.test.js', 'beforeAll', '/first'],
    ['../users.test.js', 'has calls', '/a'],
    ['../users.test.js', 'has calls', '/b'],
    ['../users.test.js', 'afterAll', '/last'],
  ])
}, 60000)

test("'all' removes the entries of a test that makes no call any more", () => {
  expect(run('emptied').status).toBe(0)
  expect(entriesIn('emptied/__recordings__/a.test.js.har')).toMatchObject([
    { _test: { name: 'is skipped' } },
  ])
}, 60000)

test('a body that is still open when its test ends is saved as far as it had come', () => {
  expect(run('endless').status).toBe(0)
  expect(entriesIn('endless/__recordings__/a.test.js.har')).toMatchObject([
    { response: { _partial: true, content: { text: 'first' } } },
  ])
}, 60000)
