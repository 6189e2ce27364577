// Installs packages as they were on one day, so that no later release can change the outcome.
import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'

const PINNED_ON = '2026-12-19T18:00:00Z'
const NODE_VERSIONS = { 18: '18.20.8', 20: '20.20.2', 22: '22.23.3', 24: '24.21.0', 26: '26.10.0' }
export const [PNPM, YARN] = ['pnpm@10.20.0', '@yarnpkg/cli-dist@4.18.1']

const minutesSincePinned = String(
  Math.max(0, Math.round((Date.now() - Date.parse(PINNED_ON)) / 60_000)),
)

/** Resolves with the last line of the output. */
export async function run(command, args, cwd, variables) {
  const options = { cwd, env: { ...process.env, ...variables }, maxBuffer: 1e8, timeout: 600_000 }
  const { stdout } = await promisify(execFile)(command, args, options)
  return stdout.trim().split('\n').at(-1)
}

const binaries = new Map()

/** Without a version, the one that runs this. */
export function nodeBinary(major) {
  if (!major) return process.execPath
  const args = ['-y', `node@${NODE_VERSIONS[major]}`, '-p', 'process.execPath']
  if (!binaries.has(major)) binaries.set(major, run('npx', args, tmpdir()))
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
