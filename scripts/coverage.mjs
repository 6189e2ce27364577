// Runs the Jest tests, and reports their coverage of src/. Arguments are passed on to Jest.
import { spawnSync } from 'node:child_process'
import { mkdirSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import coverage from 'istanbul-lib-coverage'
import instrumenter from 'istanbul-lib-instrument'
import report from 'istanbul-lib-report'
import reports from 'istanbul-reports'
import { writeBundles, writeDeclarations } from './bundle.mjs'
import { enterCopy, LIGHT_TESTS, PRELUDE, readProbes, ROOT } from './probes.mjs'

const counter = instrumenter.createInstrumenter({
  esModules: true,
  parserPlugins: ['typescript'],
  coverageGlobalScope: 'probes',
  coverageGlobalScopeFunc: false,
})

enterCopy()
const instrument = (source, path) => counter.instrumentSync(source, join(ROOT, relative('.', path)))
await writeBundles({ instrument, prelude: PRELUDE })
writeDeclarations()

mkdirSync('probes')
const env = { ...process.env, PROBES: resolve('probes') }
const { status } = spawnSync(
  process.execPath,
  [
    join(ROOT, 'node_modules/jest/bin/jest.js'),
    '--testNamePattern',
    LIGHT_TESTS,
    ...process.argv.slice(2),
  ],
  { env, stdio: 'inherit' },
)

const coverageMap = coverage.createCoverageMap()
for (const { __coverage__ } of readProbes('probes')) coverageMap.merge(__coverage__)
const context = report.createContext({ dir: join(ROOT, 'coverage'), coverageMap })
for (const format of ['text', 'lcov']) reports.create(format, { skipFull: true }).execute(context)
process.exitCode = status
