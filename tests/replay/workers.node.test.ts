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
