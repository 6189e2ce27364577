// Measures the packed package inside real Jest, beside its peers. docs/performance.md has the method.
// Usage: npm run bench [-- a pattern for the names of rows]
import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const PACKAGES = [
  'jest@30',
  'jest-environment-jsdom@30',
  'jest-fetch-mock-3@npm:jest-fetch-mock@3.0.3',
  'jest-fetch-mock-4@npm:jest-fetch-mock@4.2.0',
  '@fetch-mock/jest@0.2',
  'msw@2.7',
]
// msw does not load in jsdom without another environment.
const IN_JSDOM = ['4.2.0', '5', '5 native', '3.0.3', '@fetch-mock/jest', 'floor']
const IN_NODE = ['4.2.0', '5', '3.0.3', '@fetch-mock/jest', 'msw', 'floor']

// Ratios are to the first column.
const row = (name, environment, work, columns, rounds, argument) => ({
  name,
  environment,
  work,
  columns,
  rounds,
  argument,
})
const ROWS = [
  row('jsdom file, no calls (ms)', 'jsdom', 'file', IN_JSDOM, 30, 0),
  row('jsdom file, 20 calls (ms)', 'jsdom', 'file', IN_JSDOM, 30, 20),
  row('node file, 20 calls (ms)', 'node', 'file', IN_NODE, 30, 20),
  row('one call and json(), node (µs)', 'node', 'call', IN_NODE, 5),
  row('one call and json(), jsdom (µs)', 'jsdom', 'call', IN_JSDOM, 5),
  ...['node', 'jsdom'].flatMap((environment) => [
    row(
      `one call among URL routes, ${environment} (µs)`,
      environment,
      'routes',
      [1, 1000],
      7,
      'URL',
    ),
    row(
      `one call among pattern routes, ${environment} (µs)`,
      environment,
      'routes',
      [1, 1000],
      7,
      'pattern',
    ),
    row(
      `growth with calls, ${environment} (ms, MB held, MB left)`,
      environment,
      'growth',
      [10_000, 100_000],
      3,
    ),
  ]),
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

/** One test file a measurement. Each round starts with another column, and the first is a warm-up. */
function writeTestFiles({ work, columns, rounds, argument }) {
  rmSync(join(project, 'files'), { recursive: true, force: true })
  mkdirSync(join(project, 'files'))
  for (let index = 0; index < (rounds + 1) * columns.length; index++) {
    const round = Math.floor(index / columns.length)
    const column = columns[(index + round) % columns.length]
    const source = `const work = require('../work')
      test('measures', async () => {
        const value = await work.${work}(...${JSON.stringify([column, argument])})
        const result = { round: ${round}, column: ${JSON.stringify(column)}, value }
        require('fs').appendFileSync('files/results', JSON.stringify(result) + '\\n')
      }, 600000)`
    writeFileSync(join(project, 'files', `${String(index).padStart(4, '0')}.test.js`), source)
  }
}

function measure(row) {
  writeTestFiles(row)
  const config = {
    testEnvironment: row.environment,
    testSequencer: './sequencer.js',
    transform: {},
  }
  const jest = ['node_modules/jest/bin/jest.js', '--runInBand', '--config', JSON.stringify(config)]
  run(process.execPath, ['--expose-gc', ...jest])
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
