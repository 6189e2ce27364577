// Installs the packed package into scratch projects and runs the same suite in each.
// Usage: npm run test:compat [-- a pattern for the names of stacks]. KEEP=1 leaves the projects in place.
import { execFile } from 'node:child_process'
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { FILES, STACKS } from './stacks.mjs'

const root = fileURLToPath(new URL('../..', import.meta.url))
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'fetch-mock-compat-')))
const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8')
const totals = { passed: 0, failed: 0 }

async function run(command, args, cwd) {
  const { stdout } = await promisify(execFile)(command, args, {
    cwd,
    maxBuffer: 1e8,
    timeout: 600_000,
  })
  return stdout.trim().split('\n').at(-1)
}

async function createProject({ packages, fromGit, prelude }, tarball) {
  const folder = mkdtempSync(join(scratch, 'project-'))
  const [suite, consumer] = [fixture('suite.js'), `${prelude}\n${fixture('consumer.ts')}`]
  const files = {
    ...FILES,
    'package.json': '{ "private": true }',
    'suite.js': suite,
    'suite.mjs': suite,
    'suite.ts': suite,
    'clients.js': fixture('clients.js'),
    'consumer.ts': consumer,
    'consumer.mts': consumer,
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  const ours = fromGit ? `git+${pathToFileURL(root)}` : tarball
  await run(
    'npm',
    ['install', '--no-audit', '--no-fund', '--prefer-offline', ours, ...packages],
    folder,
  )
  return folder
}

async function check(name, action) {
  try {
    await action()
    totals.passed++
    console.log(`ok    ${name}`)
  } catch (error) {
    totals.failed++
    console.log(
      `FAIL  ${name}\n${error.stdout ?? ''}${error.stderr || (error.stdout ? '' : error.stack)}`,
    )
  }
}

async function runStack(stack, tarball) {
  let folder
  await check(`${stack.name}: install`, async () => (folder = await createProject(stack, tarball)))
  for (const { name, args, node, nodeArgs = [] } of folder ? stack.runs : []) {
    await check(`${stack.name}: ${name}`, async () => {
      const binary = node
        ? await run('npx', ['-y', `node@${node}`, '-p', 'process.execPath'], folder)
        : process.execPath
      await run(binary, [...nodeArgs, ...args], folder)
    })
  }
}

try {
  const tarball = join(scratch, await run('npm', ['pack', '--pack-destination', scratch], root))
  const waiting = STACKS.filter(({ name }) => new RegExp(process.argv[2] ?? '').test(name))
  const work = async () => {
    while (waiting.length) await runStack(waiting.shift(), tarball)
  }
  await Promise.all(Array.from({ length: Math.min(4, availableParallelism()) }, work))
} finally {
  if (!process.env.KEEP) rmSync(scratch, { recursive: true })
}
console.log(`\n${totals.passed} passed, ${totals.failed} failed`)
process.exitCode = totals.failed || !totals.passed ? 1 : 0
