// In plain Node, where there is no `jest`, no `expect` and no test.
import { spawnSync } from 'child_process'
import { createProject } from '../support/project'

const { folder } = createProject({})
const run = (code) => spawnSync(process.execPath, ['-e', code], { cwd: folder, encoding: 'utf8' })
const CREATE = "require('jest-fetch-mock/factory')({ fn: require('jest-mock').fn }"

test('the main entry says what to use instead', () => {
  expect(run("require('jest-fetch-mock')").stderr).toContain(
    "Error: jest-fetch-mock was imported outside Jest. With Vitest, use jest-fetch-mock/vitest. With another runner, use createFetchMock from 'jest-fetch-mock/factory'.\n",
  )
})

test.each(['auto', 'cross-fetch'])('the factory gives a working mock under %s', (classes) => {
  const { stdout, stderr } = run(`const real = fetch
    const mock = ${CREATE}).enableMocks({ classes: '${classes}', strict: true }).once('queued').route('/b')
    fetch('/a').then(async (response) => {
      const refusal = await fetch('/a').catch(({ message }) => message.split('\\n')[3])
      console.log(await response.text(), fetchMock === mock, refusal, mock.disableMocks() && fetch === real)
    })`)
  expect([stdout, stderr]).toEqual(["queued true   route '/b' true\n", ''])
})

test('a recording that fails is an unhandled rejection', () => {
  const { status, stderr } =
    run(`const mock = ${CREATE}).replay('package.json/a.har', { record: true })
    mock.realFetch = async () => new Response('')
    mock('/a')`)
  expect([status, stderr]).toEqual([1, expect.stringContaining('GET /a could not be recorded')])
})

test('the entry /cross-fetch names the option to use instead', () => {
  expect(run("require('jest-fetch-mock/cross-fetch')").stderr).toContain(
    "\nIn place of jest-fetch-mock/cross-fetch, pass the option classes: 'cross-fetch'.",
  )
})

test('createFetchMock registers the matchers on the expect that it is given, and sets no global', () => {
  const { stdout, stderr } = run(`const { expect } = require('expect')
    const globals = String(Object.getOwnPropertyNames(globalThis))
    const mock = require('jest-fetch-mock/factory')({ fn: require('jest-mock').fn, expect })
    mock('/a')
    expect(mock).toHaveFetched('/a')
    expect(() => expect(mock).toHaveFetched('/b')).toThrow('Nearest')
    console.log(globals === String(Object.getOwnPropertyNames(globalThis)), fetch === mock)`)
  expect([stdout, stderr]).toEqual(['true false\n', ''])
})

test('an expect without extend() is refused', () => {
  const code = "require('jest-fetch-mock/factory')({ fn: require('jest-mock').fn, expect() {} })"
  expect(run(code).stderr).toContain('createFetchMock: expect must be an expect that has extend()')
})
