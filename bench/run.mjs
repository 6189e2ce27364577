// Measures the packed package inside real Jest, beside its peers. docs/performance.md has the method.
// Usage: npm run bench [-- a pattern for the names of rows]
import { execFile, execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { shareOfMock } from './profile.mjs'
import { ROWS } from './rows.mjs'

const PACKAGES = [
  'jest@30.5.2',
  'jest-environment-jsdom@30.5.2',
  'jest-fetch-mock-3@npm:jest-fetch-mock@3.0.3',
  'jest-fetch-mock-4@npm:jest-fetch-mock@4.2.0',
  '@fetch-mock/jest@0.2',
  'msw@2.7',
  'nock@14',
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

function writeFiles(sources) {
  rmSync(join(project, 'files'), { recursive: true, force: true })
  mkdirSync(join(project, 'files'))
  return sources.map((source, index) => {
    const file = `files/${String(index).padStart(4, '0')}.test.js`
    writeFileSync(join(project, file), source)
    return file
  })
}

async function runJest(testEnvironment, files, setupFiles = [], nodeArgs = []) {
  const config = { testEnvironment, setupFiles, testSequencer: './givenOrder.js', transform: {} }
  const jest = ['node_modules/jest/bin/jest.js', '--runInBand', '--config', JSON.stringify(config)]
  const args = ['--expose-gc', ...nodeArgs, ...jest, '--runTestsByPath', ...files]
  await promisify(execFile)(process.execPath, args, { cwd: project, maxBuffer: 1e8 })
}

/** Each column once a round. Round 0 is a warm-up, for what shares a process or a cache. */
function turns({ columns, rounds, processEach }) {
  const all = Array.from({ length: rounds + 1 }, (_, round) =>
    shuffled(columns, round).map((column) => ({ round, column })),
  )
  return all.slice(processEach ? 1 : 0).flat()
}

/** One test file a measurement. */
async function measureInside(row) {
  const files = writeFiles(
    turns(row).map(
      (turn) => `const work = require('../work')
        const measure = () => work.${row.work}(...${JSON.stringify([turn.column, row.argument])})
        const finish = ${row.declaresTests ? 'measure()' : 'measure'}
        test('measures', async () => {
          const result = { ...${JSON.stringify(turn)}, figures: await finish() }
          require('fs').appendFileSync('files/results', JSON.stringify(result) + '\\n')
        }, 600000)`,
    ),
  )
  if (row.processEach) for (const file of files) await runJest(row.environment, [file])
  else for (let count = 0; count < row.processes; count++) await runJest(row.environment, files)
  const lines = readFileSync(join(project, 'files/results'), 'utf8').trim().split('\n')
  return lines.map((line) => JSON.parse(line))
}

const PACKAGE_NAMES = {
  5: 'jest-fetch-mock',
  '4.2.0': 'jest-fetch-mock-4',
  '3.0.3': 'jest-fetch-mock-3',
}

/** One profiled Jest process a measurement. */
async function measureShare(row) {
  const files = writeFiles(Array(row.files).fill("require('../suite')"))
  const results = []
  for (const { round, column } of turns(row)) {
    writeFileSync(join(project, 'setup.js'), `require('${PACKAGE_NAMES[column]}').enableMocks()`)
    const profile = `${row.environment}-${column}.cpuprofile`
    const profiling = ['--cpu-prof', '--cpu-prof-interval=250', `--cpu-prof-name=${profile}`]
    await runJest(row.environment, round ? files : files.slice(0, 1), ['./setup.js'], profiling)
    results.push({ round, column, figures: { '': shareOfMock(join(project, profile)) } })
  }
  return results
}

function print({ name, columns }, results) {
  console.log(
    `\n${name}\n${''.padEnd(38)}${columns.map((column) => String(column).padStart(18)).join('')}`,
  )
  for (const line of Object.keys(results[0].figures)) {
    const medians = columns.map((column) =>
      median(
        results
          .filter((each) => each.round && each.column === column)
          .map(({ figures }) => figures[line]),
      ),
    )
    const cells = medians.map((figure) =>
      `${figure.toFixed(2)} ×${(figure / medians[0]).toFixed(2)}`.padStart(18),
    )
    console.log(`  ${line.padEnd(36)}${cells.join('')}`)
  }
}

try {
  install()
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`)
  for (const row of ROWS.filter(({ name }) => new RegExp(process.argv[2] ?? '').test(name))) {
    print(row, await (row.files ? measureShare(row) : measureInside(row)))
  }
} finally {
  if (!process.env.KEEP) rmSync(project, { recursive: true })
}
