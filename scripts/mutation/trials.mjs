// Which tests reach a mutant, and whether any of them fails for it.
import { filesIn } from './mutants.mjs'
import { inParallel } from './pool.mjs'

/** Each test file in each environment, with its tests and the mutants that they reach. */
export async function surveySuites() {
  const files = filesIn('tests').filter((name) => /^(?!.*compat).*\.test\.ts$/.test(name))
  const suites = files.flatMap((file) => [
    ...(/\.jsdom\./.test(file) ? [] : [{ file, project: 'node' }]),
    ...(/\.node\./.test(file) ? [] : [{ file, project: 'jsdom' }]),
  ])
  await inParallel(suites, async (suite, worker) => {
    const { failed, time, tests, shared } = await worker.run(suite)
    if (failed !== undefined) throw new Error(`${suite.file} fails without any mutant.`)
    suite.tests = tests.map((test) => ({ ...test, reached: new Set([...shared, ...test.reached]) }))
    suite.overhead = time - timeOf(tests)
  })
  return suites
}

const timeOf = (tests) => tests.reduce((sum, { time }) => sum + time, 0)

// Milliseconds. The few slower tests of a file are a run of their own, so the others can go early.
const QUICK = 300

/** Quick runs first, and before all those that reach much of the mutant's own source file. */
function likeliestFirst(suites, mutant, neighbours) {
  const runs = suites.flatMap(({ file, project, tests: all, overhead }) =>
    [true, false].flatMap((isQuick) => {
      const tests = all.filter(
        ({ reached, time }) => reached.has(mutant.id) && time < QUICK === isQuick,
      )
      const near = neighbours.filter(({ id }) => tests.some(({ reached }) => reached.has(id)))
      const time = overhead + timeOf(tests)
      return tests.length ? { file, project, tests, time, promise: near.length ** 4 / time } : []
    }),
  )
  return runs.sort((a, b) => b.promise - a.promise)
}

/** `budget`: after so many milliseconds, the mutant is taken to have survived. */
export async function judge(mutant, neighbours, suites, worker, budget) {
  const runs = likeliestFirst(suites, mutant, neighbours)
  const deadline = Date.now() + budget
  for (const { file, project, tests, time } of runs) {
    if (Date.now() > deadline) return 'outlasted the budget'
    const job = { file, project, only: tests.map(({ index }) => index) }
    const timeout = 20_000 + 3 * time
    const { failed, isLost } = await worker.run({ ...job, mutant: mutant.id }, timeout)
    if (failed === undefined) continue
    // A test may also fail for want of those that were skipped, or for what an earlier mutant left.
    const control = await worker.run(
      { ...job, only: job.only.filter((index) => failed < 0 || index <= failed) },
      timeout,
    )
    if (control.failed === undefined) return isLost ? 'hung or crashed' : 'killed'
    console.warn(`${file} failed without the mutant too, so it does not count.`)
    worker.stop()
  }
  return runs.length ? 'survived' : 'unreached'
}
