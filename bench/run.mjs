// Measures the packed package inside real Jest, beside its peers. docs/performance.md has the method.
// Usage: npm run bench [-- a pattern for the names of rows]
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ROWS } from './rows.mjs'

const PACKAGES = [
  'jest@30',
  'jest-environment-jsdom@30',
  'jest-fetch-mock-3@npm:jest-fetch-mock@3.0.3',
  'jest-fetch-mock-4@npm:jest-fetch-mock@4.2.0',
  '@fetch-mock/jest@0.2',
  'msw@2.7',
]

const root = fileURLToPath(new URL('..', import.meta.url))
const project = mkdtempSync(join(tmpdir(), 'fetch-mock-bench-'))
const run = (command, args, cwd = project) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1e8 })
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

function install() {
  const tarball = run('npm', ['pack', '--pack-destination', project], root)
    .trim()
    .split('\n')
    .at(-1)
  writeFileSync(join(project, 'package.json'), '{ "private": true }')
  run('npm', [
    'install',
    '--no-audit',
    '--no-fund',
    '--prefer-offline',
    `./${tarball}`,
    ...PACKAGES,
  ])
  cpSync(join(root, 'bench'), project, { recursive: true })
}

/** Another order each round, the same in every run, so that no column always follows one other. */
function shuffled(columns, round) {
  const rank = (column) => createHash('sha1').update(`${round} ${column}`).digest().readUInt32BE()
  return columns.toSorted((a, b) => rank(a) - rank(b))
}

/** One test file a measurement. Round 0 is a warm-up. Returns the files, in their order. */
function writeTestFiles({ work, columns, rounds, argument }) {
  rmSync(join(project, 'files'), { recursive: true, force: true })
  mkdirSync(join(project, 'files'))
  const files = []
  for (let round = 0; round <= rounds; round++) {
    for (const column of shuffled(columns, round)) {
      const source = `const work = require('../work')
        test('measures', async () => {
          const value = await work.${work}(...${JSON.stringify([column, argument])})
          const result = { round: ${round}, column: ${JSON.stringify(column)}, value }
          require('fs').appendFileSync('files/results', JSON.stringify(result) + '\\n')
        }, 600000)`
      files.push(`files/${String(files.length).padStart(4, '0')}.test.js`)
      writeFileSync(join(project, files.at(-1)), source)
    }
  }
  return files
}

function runJest(testEnvironment, files) {
  const config = JSON.stringify({ testEnvironment, testSequencer: './sequencer.js', transform: {} })
  const jest = ['node_modules/jest/bin/jest.js', '--runInBand', '--config', config]
  run(process.execPath, ['--expose-gc', ...jest, '--runTestsByPath', ...files])
}

function measure(row) {
  const files = writeTestFiles(row)
  if (row.processEach) for (const file of files) runJest(row.environment, [file])
  else for (let count = 0; count < row.processes; count++) runJest(row.environment, files)
  const results = readFileSync(join(project, 'files/results'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  return row.columns.map((column) => {
    const values = results
      .filter((each) => each.round && each.column === column)
      .map(({ value }) => (typeof value === 'number' ? [value] : Object.values(value)))
    return values[0].map((_, part) => median(values.map((value) => value[part])))
  })
}

try {
  install()
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`)
  for (const row of ROWS.filter(({ name }) => new RegExp(process.argv[2] ?? '').test(name))) {
    const medians = measure(row)
    console.log(`\n${row.name}`)
    medians.forEach((parts, index) => {
      const figures = parts.map((part) => part.toFixed(2).padStart(9)).join('')
      console.log(
        `  ${String(row.columns[index]).padEnd(18)}${figures}   × ${(parts[0] / medians[0][0]).toFixed(2)}`,
      )
    })
  }
} finally {
  if (!process.env.KEEP) rmSync(project, { recursive: true })
}
