// Runs the Jest tests against Stryker's mutants of src/, and lists those that survive.
// Usage: npm run test:mutation -- [a folder or file] [--sample 150] [--seed 1] [--budget 60]
// A budget is the seconds of tests that a mutant gets, and so makes the score a lower bound.
import { createHash } from 'node:crypto'
import { normalize } from 'node:path'
import { parseArgs } from 'node:util'
import { enterCopy } from '../probes.mjs'
import { buildMutants } from './mutants.mjs'
import { inParallel } from './pool.mjs'
import { judge, surveySuites } from './trials.mjs'

const options = {
  sample: { type: 'string' },
  budget: { type: 'string', default: 'Infinity' },
  seed: { type: 'string', default: String(Date.now()) },
}
const { values, positionals } = parseArgs({ options, allowPositionals: true })
const rank = ({ id }) => createHash('sha1').update(`${values.seed} ${id}`).digest().readUInt32BE()

function describe({ fileName, location: { start }, mutatorName, replacement }) {
  const place = `${fileName}:${start.line + 1}:${start.column + 1}`
  return `${place} ${mutatorName}: ${replacement.replace(/\s+/g, ' ').slice(0, 100)}`
}

enterCopy()
const mutants = await buildMutants(normalize(positionals[0] ?? 'src'))
const chosen = mutants
  .toSorted((a, b) => rank(a) - rank(b))
  .slice(0, Number(values.sample ?? Infinity))
const suites = await surveySuites()

const counts = {
  killed: 0,
  'hung or crashed': 0,
  survived: 0,
  'outlasted the budget': 0,
  unreached: 0,
}
await inParallel(chosen, async (mutant, worker) => {
  const neighbours = mutants.filter(({ fileName }) => fileName === mutant.fileName)
  const verdict = await judge(mutant, neighbours, suites, worker, 1000 * values.budget)
  counts[verdict]++
  if (verdict !== 'killed')
    console.log(`${chosen.indexOf(mutant) + 1}. ${verdict}: ${describe(mutant)}`)
})
const share = (100 * (counts.killed + counts['hung or crashed'])) / chosen.length
console.log(counts)
console.log(
  `${share.toFixed(1)}% caught, of ${chosen.length} among ${mutants.length} mutants, with the seed ${values.seed}`,
)
