import { spawnSync } from 'child_process'
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'fs'
import { tmpdir } from 'os'
import { dirname, join } from 'path'

export const ROOT = join(__dirname, '../..')
// Copied rather than linked, since Jest treats what is inside node_modules differently.
const COPIED = ['cross-fetch', 'node-fetch']

/** A process that lives for a second or two spends more on optimizing and collecting than it gains. */
const SHORT_LIVED = ['--no-opt', '--min-semi-space-size=32']

/** A scratch project with the built package in its node_modules, removed after the file's tests. */
export function createProject(files: Record<string, string>) {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'fetch-mock-')))
  const folder = join(parent, 'project')
  afterAll(() => rmSync(parent, { recursive: true }))
  // All other packages are found one folder up.
  symlinkSync(join(ROOT, 'node_modules'), join(parent, 'node_modules'), 'junction')

  const { files: published } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  for (const name of [...published.filter((name) => name !== 'docs'), 'package.json']) {
    cpSync(join(ROOT, name), join(folder, 'node_modules/jest-fetch-mock', name), {
      recursive: true,
      // Users get no source map.
      filter: (file) => !file.endsWith('.map'),
    })
  }
  for (const name of COPIED) {
    cpSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), {
      recursive: true,
    })
  }
  for (const [name, text] of Object.entries({ 'package.json': '{}', ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }

  function runJest(config: object, args: string[] = [], nodeArgs = SHORT_LIVED) {
    writeFileSync(join(folder, 'jest.config.json'), JSON.stringify(config))
    const workers = args.some((arg) => arg.startsWith('--maxWorkers')) ? [] : ['--runInBand']
    const jest = [join(ROOT, 'node_modules/jest/bin/jest.js'), ...workers, '--json', ...args]
    const env = { ...process.env, FORCE_COLOR: args.includes('--colors') ? '1' : '0' }
    const options = { cwd: folder, env, encoding: 'utf8', maxBuffer: 1e8, timeout: 300000 } as const
    const { stdout, stderr, status } = spawnSync(process.execPath, [...nodeArgs, ...jest], options)
    if (!stdout) throw new Error(stderr)
    return { status, output: stderr, report: JSON.parse(stdout) }
  }

  function runVitest(args: string[] = [], variables = {}) {
    const vitest = [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', '--reporter=json', ...args]
    const options = {
      cwd: folder,
      env: { ...process.env, ...variables },
      encoding: 'utf8',
    } as const
    const { stdout, stderr } = spawnSync(process.execPath, vitest, options)
    if (!stdout) throw new Error(stderr)
    return { output: stdout + stderr, report: JSON.parse(stdout.slice(stdout.indexOf('{"'))) }
  }

  function runTsc(args: string[] = []) {
    const tsc = [...SHORT_LIVED, join(ROOT, 'node_modules/typescript/bin/tsc'), ...args]
    const { stdout, status } = spawnSync(process.execPath, tsc, { cwd: folder, encoding: 'utf8' })
    return { stdout, status }
  }
  return { folder, runJest, runVitest, runTsc }
}
