// Users upgrade Node, jsdom and Jest before they upgrade us. Each case gets a copy of the package in
// which one private name is misspelled, which is the same as if its owner had renamed it.
import { cpSync, readFileSync, writeFileSync } from 'fs'
import { transformSync } from 'esbuild'
import { testInEachEnvironment } from '../support/effort'
import { createProject } from '../support/project'

const DETAILS = {
  Jest: [
    '$$jest-matchers-object',
    'JEST_STATE_SYMBOL',
    '.hasStarted',
    '.currentlyRunningTest',
    '.rootDescribeBlock',
    '.currentTestIdentity',
    '.duration',
    '"status"',
    '.errors',
    'children',
    '"seenDone"',
    '.cache',
    '"removeListener"',
  ],
  Node: [
    '.emitDestroy',
    '._getActiveHandles',
    'Readable.isDisturbed',
    '"state"',
    '"kHandle"',
    '"tee"',
    '"agent"',
    'captureStackTrace',
  ],
  jsdom: ['"impl"', '._buffer', 'constructor registry'],
  'node-fetch': ['Body internals', '"cross-fetch"'],
}
const CASES = Object.values(DETAILS).flat()

const TEST = `test('a plain call works', async () => {
  fetchMock.enableMocks({ http: true }).once('{"a":1}').route('POST /b', 'b')
  expect(await (await fetch('/a')).json()).toEqual({ a: 1 })
  expect(await (await fetch('/b', { method: 'POST', body: new Blob(['b']) })).text()).toBe('b')
  expect(fetchMock).toHaveBeenCalledTimes(2)
})
test('so does one that passes through', async () => {
  await expect(fetchMock.resetMocks().dontMock()('http://127.0.0.1:2/')).rejects.toThrow(/fetch failed|ECONNREFUSED/)
})`

const project = createProject(
  Object.fromEntries(
    CASES.map((_detail, index) => [
      `${index}.test.js`,
      `require('copy-${index}').enableMocks()\n${TEST}`,
    ]),
  ),
)

beforeAll(() => {
  const modules = `${project.folder}/node_modules`
  // Printing the code again gives it one known layout, whatever the build has done to its lines.
  const sources = ['core.js', 'worker.js'].map((name) => {
    const built = readFileSync(`${modules}/jest-fetch-mock/dist/${name}`, 'utf8')
    return [name, transformSync(built).code]
  })
  CASES.forEach((detail, index) => {
    const copy = `${modules}/copy-${index}`
    cpSync(`${modules}/jest-fetch-mock`, copy, { recursive: true })
    const misspelled = detail.replace(/\w(?=\W*$)/, '$&Gone')
    const changed = sources.filter(([name, text]) => {
      writeFileSync(`${copy}/dist/${name}`, text.split(detail).join(misspelled))
      return text.includes(detail)
    })
    if (!changed.length) throw new Error(`The package no longer has ${detail}.`)
  })
})

testInEachEnvironment(
  'in %s, the import and a plain call work without any one private detail',
  (testEnvironment) => {
    const { testResults } = project.runJest({ transform: {}, testEnvironment }).report
    const failures = testResults
      .filter(({ status }) => status !== 'passed')
      .map(({ name, message }) => [CASES[parseInt(name.split('/').at(-1))], message])
    expect([testResults.length, failures]).toEqual([CASES.length, []])
  },
  120000,
)
