// Installs packages as they were on one day, so that no later release can change the outcome.
import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'

const PINNED_ON = '2026-12-19T18:00:00Z'
const NODE_VERSIONS = { 18: '18.20.5', 20: '20.20.2', 22: '22.22.3', 24: '24.16.0', 26: '26.10.0' }
export const PNPM = 'pnpm@10.20.0'
export const YARN = '@yarnpkg/cli-dist@4.18.1'

const minutesSincePinned = String(
  Math.max(0, Math.round((Date.now() - Date.parse(PINNED_ON)) / 60_000)),
)

/** Resolves with the last line of the output. */
export async function run(command, args, cwd, variables) {
  const options = { cwd, env: { ...process.env, ...variables }, maxBuffer: 1e8, timeout: 600_000 }
  const { stdout } = await promisify(execFile)(command, args, options)
  return stdout.trim().split('\n').at(-1)
}

/** Installs conda-forge's build of a Node version under `parent`, and returns the binary's path. */
async function installNode(version, parent) {
  const prefix = join(parent, `node-${version}`)
  const channel = ['--override-channels', '--channel', 'conda-forge']
  const args = ['create', '--yes', '--prefix', prefix, ...channel, `nodejs==${version}`]
  try {
    await run('micromamba', args, parent)
  } catch (error) {
    if (error.code !== 'ENOENT') throw error
    throw new Error(
      `Cannot install Node ${version}, because micromamba is not on PATH. Install micromamba and run the stacks again.`,
      { cause: error },
    )
  }
  return join(prefix, 'bin/node')
}

const binaries = new Map()
let lastInstall = Promise.resolve()

/** Returns the binary of a major version of Node, or the current binary if no version is given. */
export function nodeBinary(major, parent) {
  if (!major) return process.execPath
  if (!binaries.has(major)) {
    // Installs run one at a time, because they share micromamba's package cache.
    const install = () => installNode(NODE_VERSIONS[major], parent)
    lastInstall = lastInstall.then(install, install)
    binaries.set(major, lastInstall)
  }
  return binaries.get(major)
}

export const INSTALLERS = {
  npm: (folder, ours, packages) =>
    run(
      'npm',
      [
        'install',
        '--no-audit',
        '--no-fund',
        '--prefer-offline',
        `--before=${PINNED_ON}`,
        ours,
        ...packages,
      ],
      folder,
    ),

  pnpm: (folder, ours, packages) =>
    run(
      'npx',
      ['-y', PNPM, 'add', `--config.minimum-release-age=${minutesSincePinned}`, ours, ...packages],
      folder,
    ),

  async yarn(folder, ours, packages) {
    writeFileSync(join(folder, 'yarn.lock'), '')
    // Yarn does not read npm's configuration.
    const registry = await run('npm', ['config', 'get', 'registry'], folder)
    await run(
      'npx',
      ['-y', '-p', YARN, 'yarn', 'add', `jest-fetch-mock@file:${ours}`, ...packages],
      folder,
      {
        YARN_NPM_REGISTRY_SERVER: registry,
        YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
        YARN_NPM_MINIMAL_AGE_GATE: minutesSincePinned,
        YARN_ENABLE_TELEMETRY: '0',
        YARN_ENABLE_GLOBAL_CACHE: '0',
      },
    )
  },
}
