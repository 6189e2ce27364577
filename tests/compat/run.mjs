// Installs the packed package into scratch projects and runs a suite in each.
// Usage: npm run test:compat [-- a pattern for the names of stacks]. KEEP=1 leaves the projects in place.
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { stripVTControlCharacters } from 'node:util'
import { INSTALLERS, nodeBinary, run } from './install.mjs'
import { STACKS } from './stacks.mjs'

const root = fileURLToPath(new URL('../..', import.meta.url))
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'fetch-mock-compat-')))
const totals = { passed: 0, failed: 0 }

async function createProject({ packages, fromGit, fixtures, files, manager = 'npm' }, tarball) {
  const folder = mkdtempSync(join(scratch, 'project-'))
  if (fixtures) cpSync(join(root, 'tests/compat/fixtures', fixtures), folder, { recursive: true })
  for (const [name, text] of Object.entries({ 'package.json': '{ "private": true }', ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
  await INSTALLERS[manager](folder, fromGit ? `git+${pathToFileURL(root)}` : tarball, packages)
  return folder
}

async function check(name, action) {
  const start = Date.now()
  try {
    await action()
    totals.passed++
    console.log(`ok    ${name} (${Math.round((Date.now() - start) / 1000)} s)`)
  } catch (error) {
    totals.failed++
    console.log(
      `FAIL  ${name}\n${error.stdout ?? ''}${error.stderr || (error.stdout ? '' : error.stack)}`,
    )
  }
}

/** `failsWith` and `without`: patterns for the output of a run that is meant to fail. */
async function runOne({ command, args, variables, node, failsWith, without }, folder) {
  const running = run(
    command ? join(folder, command) : await nodeBinary(node, scratch),
    args,
    folder,
    variables,
  )
  if (!failsWith) return running
  const { stdout, stderr } = await running.then(
    () => ({ stdout: '', stderr: 'It passed.' }),
    (error) => error,
  )
  const output = stripVTControlCharacters(stdout + stderr)
  const missing = failsWith.find((pattern) => !pattern.test(output))
  if (missing) throw new Error(`The output lacks ${missing}:\n${output}`)
  if (without?.test(output)) throw new Error(`The output has ${without}:\n${output}`)
}

async function runStack(stack, tarball) {
  let folder
  await check(`${stack.name}: install`, async () => (folder = await createProject(stack, tarball)))
  for (const each of folder ? stack.runs : []) {
    await check(`${stack.name}: ${each.name}`, () => runOne({ node: stack.node, ...each }, folder))
  }
  if (folder && !process.env.KEEP) rmSync(folder, { recursive: true })
}

try {
  const tarball = join(scratch, await run('npm', ['pack', '--pack-destination', scratch], root))
  const waiting = STACKS.filter(({ name }) => new RegExp(process.argv[2] ?? '').test(name))
  const work = async () => {
    while (waiting.length) await runStack(waiting.shift(), tarball)
  }
  await Promise.all(Array.from({ length: Math.min(4, availableParallelism() + 1) }, work))
} finally {
  if (!process.env.KEEP) rmSync(scratch, { recursive: true })
}
console.log(`\n${totals.passed} passed, ${totals.failed} failed`)
process.exitCode = totals.failed || !totals.passed ? 1 : 0
