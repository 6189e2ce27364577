// Runs the Jest tests against Stryker's mutants of src/, and lists those that survive.
// Usage: npm run test:mutation -- [a folder or file] [--sample 150] [--seed 1] [--budget 45]
// A budget is the seconds of tests that a mutant gets, and so makes the score a lower bound.
// Stryker's own runner cannot follow code into dist/, so only its instrumenter is used.
import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { mkdtempSync, readdirSync, readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join, normalize, relative, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { Instrumenter } from '@stryker-mutator/instrumenter'
import { writeBundles } from './bundle.mjs'
import { enterCopy, JEST, PRELUDE, readProbes, SKIPPING_HEAVY } from './probes.mjs'

const options = {
  sample: { type: 'string' },
  budget: { type: 'string' },
  seed: { type: 'string', default: String(Date.now()) },
}
const { values, positionals } = parseArgs({ options, allowPositionals: true })
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name))

/** All mutants are built in at once, and a variable picks the one that is active. */
async function buildMutants() {
  // The entry points and their loader are a few lines each, and are bundled apart.
  const isMutable = (name) => /^src.(core|createFetchMock|(?!types)\w+[\\/].*)\.ts$/.test(name)
  const sources = filesIn('src')
    .filter((name) => isMutable(name) && name.startsWith(normalize(positionals[0] ?? 'src')))
    .map((name) => ({ name, content: readFileSync(name, 'utf8'), mutate: true }))
  const logger = { info() {}, debug() {}, warn: console.warn, isDebugEnabled: () => false }
  const { files, mutants } = await new Instrumenter(logger).instrument(sources, {
    plugins: null,
    excludedMutations: [],
    ignorers: [],
  })

  const rank = ({ id }) => createHash('sha1').update(`${values.seed} ${id}`).digest().readUInt32BE()
  const chosen = mutants
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, Number(values.sample ?? Infinity))
  // Stryker's own switches read a global at every step, which is slow in Jest's sandbox.
  const switches = `const activeMutant = process.env.MUTANT, stryCov_9fa48 = (...ids) => { for (const id of ids) probes[id] = 1 };
    const stryMutAct_9fa48 = (id) => id === activeMutant;`
  const withoutHeader = (text) =>
    text.replace(/^(function stry\w+\([^]*?^\}|stryNS_9fa48\(\);)$/gm, '')
  const instrumented = new Map(files.map(({ name, content }) => [name, withoutHeader(content)]))
  await writeBundles({
    instrument: (source, path) => instrumented.get(relative('.', path)) ?? source,
    prelude: PRELUDE + switches,
  })
  return { all: mutants, chosen }
}

function passes(files, variables, timeout) {
  const args = [
    JEST,
    '--runInBand',
    '--bail',
    '--ci',
    '--forceExit',
    '--testSequencer',
    resolve('scripts/givenOrder.js'),
    ...SKIPPING_HEAVY,
    '--runTestsByPath',
    ...files,
  ]
  const settings = {
    env: { ...process.env, ...variables },
    timeout,
    killSignal: 'SIGKILL',
    maxBuffer: 1e9,
  }
  return new Promise((resolve) =>
    execFile(process.execPath, args, settings, (error) => resolve(!error)),
  )
}

async function inParallel(items, work) {
  const waiting = [...items]
  const worker = async () => {
    while (waiting.length) await work(waiting.shift())
  }
  await Promise.all(Array.from({ length: availableParallelism() }, worker))
}

/** Each test file, with its time and the mutants that it reaches. The manual's tests need declarations. */
async function surveyTests() {
  const tests = []
  const files = filesIn('tests').filter(
    (name) => /\.test\.ts$/.test(name) && !/compat|samples|manual/.test(name),
  )
  await inParallel(files, async (file) => {
    const [PROBES, start] = [resolve(mkdtempSync('probes-')), Date.now()]
    if (!(await passes([file], { PROBES }))) throw new Error(`${file} fails without any mutant.`)
    tests.push({
      file,
      time: Date.now() - start,
      reached: Object.assign({}, ...readProbes(PROBES)),
    })
  })
  return tests
}

/** Quick files first, and before all those that reach much of the mutant's own source file. */
function inLikeliestOrder(tests, { fileName }, mutants) {
  const neighbours = mutants.filter((mutant) => mutant.fileName === fileName)
  const promise = ({ time, reached }) =>
    neighbours.filter(({ id }) => reached[id]).length ** 4 / time
  let left = 1000 * Number(values.budget ?? Infinity)
  const affordable = []
  for (const test of tests.toSorted((a, b) => promise(b) - promise(a))) {
    if (affordable.length && test.time > left) continue
    affordable.push(test)
    left -= test.time
  }
  return affordable
}

enterCopy()
const { all, chosen } = await buildMutants()
const tests = await surveyTests()
let [done, killed] = [0, 0]
await inParallel(chosen, async (mutant) => {
  const covering = inLikeliestOrder(
    tests.filter(({ reached }) => reached[mutant.id]),
    mutant,
    all,
  )
  const timeout = 15_000 + 2 * covering.reduce((sum, { time }) => sum + time, 0)
  const survives =
    !covering.length ||
    (await passes(
      covering.map(({ file }) => file),
      { MUTANT: mutant.id },
      timeout,
    ))
  done++
  if (!survives) return void killed++
  const { fileName, location, mutatorName, replacement } = mutant
  const place = `${fileName}:${location.start.line + 1}:${location.start.column + 1}`
  console.log(
    `${done}/${chosen.length} ${covering.length ? 'survived ' : 'unreached'} ${place} ${mutatorName}: ${replacement.replace(/\s+/g, ' ').slice(0, 100)}`,
  )
})
console.log(
  `\n${killed} of ${chosen.length} killed, ${((100 * killed) / chosen.length).toFixed(1)}%, with the seed ${values.seed}`,
)
