// Copies of node-fetch that could get past the mock.
import { cpSync } from 'fs'
import { join } from 'path'
import { testInEachEnvironment } from '../support/effort'
import { createProject, ROOT } from '../support/project'

const ANSWERED = (
  ...names
) => `test.each(${JSON.stringify(names)})('%s is answered', async (name) => {
  fetchMock.enableMocks({ allowNetwork: false }).once('mocked')
  expect(await (await modules[name]('http://127.0.0.1:1/')).text()).toBe('mocked')
})
const modules = { ${names.map((name) => `'${name}': require('${name}')`)} }`

const project = createProject({
  'packages/a/a.test.js': ANSWERED('node-fetch'),
  'packages/b/b.test.js': ANSWERED('cross-fetch', 'isomorphic-fetch', 'node-fetch'),
  'packages/b/node_modules/node-fetch/package.json': '{ "type": "module", "main": "index.js" }',
  'packages/b/node_modules/node-fetch/index.js': 'export default () => {}',
  'packages/b/node_modules/isomorphic-fetch/index.js':
    "module.exports = (url) => require('node-fetch')(url)",
})

for (const [name, folder] of [
  ['node-fetch', 'a'],
  ['cross-fetch', 'b'],
  ['node-fetch', 'b/node_modules/cross-fetch'],
  ['node-fetch', 'b/node_modules/isomorphic-fetch'],
]) {
  const target = join(project.folder, 'packages', folder, 'node_modules', name)
  cpSync(join(ROOT, 'node_modules', name), target, { recursive: true })
}

const run = (rootDir, config = {}, args = []) =>
  project.runJest({ rootDir, transform: {}, setupFiles: ['jest-fetch-mock'], ...config }, args)

testInEachEnvironment(
  "a workspace package's own copies are covered, in %s",
  (testEnvironment) => {
    expect(run('packages', { testEnvironment }).output).toContain('4 passed, 4 total')
  },
  60000,
)
