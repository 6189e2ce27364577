// Runs chosen tests of one file for each message, in a Jest that stays loaded.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { readConfigs } from 'jest-config'
import { TestEnvironment as Jsdom } from 'jest-environment-jsdom'
import { TestEnvironment as Node } from 'jest-environment-node'
import TestRunner from 'jest-runner'
import Runtime from 'jest-runtime'
import { LIGHT_TESTS, readProbes } from '../probes.mjs'

const argv = { ci: true, silent: true, testNamePattern: LIGHT_TESTS }
const { configs, globalConfig } = await readConfigs(argv, ['.'])
const contexts = {}
for (const config of configs) {
  const options = { maxWorkers: 1, watchman: false }
  contexts[config.displayName.name] = await Runtime.createContext(config, options)
}

process.probes = {}

/** The mutants reached since the last look, here and in the processes that tests have started. */
function takeReached() {
  const probes = Object.assign(process.probes, ...readProbes(process.env.PROBES))
  const ids = Object.keys(probes).filter((id) => probes[id])
  for (const id of ids) probes[id] = 0
  rmSync(process.env.PROBES, { recursive: true })
  mkdirSync(process.env.PROBES)
  return ids
}

/** Notes each test's time and what it reaches. What is reached between tests counts for all. */
function survey(result) {
  process.env.PROBES = resolve(mkdtempSync('probes-'))
  Object.assign(result, { tests: [], shared: [] })
  let start
  return ({ name }, index) => {
    if (name === 'test_start') {
      result.shared.push(...takeReached())
      start = performance.now()
    } else if (name === 'test_done') {
      result.tests.push({ index, time: performance.now() - start, reached: takeReached() })
    }
  }
}

/** Runs the tests at those places in the file, up to the first that fails. */
function trial(only) {
  let hasFailed = false
  return ({ name, test }, index) => {
    if (name === 'test_start' && (hasFailed || !only.includes(index))) test.mode = 'skip'
    if (name === 'test_done' && test.errors.length) hasFailed = true
  }
}

/** Answers with `failed`, if anything did: the place of the first such test, or -1 for the file. */
process.on('message', async ({ file, project, mutant = 'none', only }) => {
  Object.assign(process.env, { MUTANT: only ? mutant : '', PROBES: '' })
  const result = {}
  const onEvent = only ? trial(only) : survey(result)
  let index = -1
  for (const { prototype } of [Node, Jsdom]) {
    prototype.handleTestEvent = (event) =>
      onEvent(event, event.name === 'test_start' ? ++index : index)
  }
  const jest = new TestRunner(globalConfig, {})
  jest.on('test-file-failure', () => void (result.failed = -1))
  jest.on('test-file-success', ([, { testExecError, testResults }]) => {
    const first = testResults.findIndex(({ status }) => status === 'failed')
    if (testExecError || first >= 0) result.failed = first
  })
  const test = { path: resolve(file), context: contexts[project] }
  const start = performance.now()
  await jest.runTests([test], { isInterrupted: () => false }, { serial: true })
  process.send({ ...result, time: performance.now() - start })
})
process.on('disconnect', () => process.exit())
process.send('ready')
