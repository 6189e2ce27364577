// What coverage and mutation testing share: a build that counts what it runs, in a copy of the project.
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export const ROOT = process.cwd()

/** Makes a copy the working directory, so that the project's own dist/ is never an instrumented one. */
export function enterCopy() {
  const copy = realpathSync(mkdtempSync(join(tmpdir(), 'fetch-mock-probes-')))
  for (const name of readdirSync(ROOT)) {
    if (name === 'node_modules') symlinkSync(join(ROOT, name), join(copy, name))
    else if (!/^(\.git|dist|coverage)$/.test(name))
      cpSync(name, join(copy, name), { recursive: true })
  }
  process.chdir(copy)
  process.on('exit', () => rmSync(copy, { recursive: true }))
}

/**
 * Defines `probes`, one object for a whole process, which is saved in the folder $PROBES on exit.
 * That way the tests that start a Jest of their own count too.
 */
export const PRELUDE = `
const probes = ((process, fs) => {
  if (process.probes) return process.probes
  const folder = process.env.PROBES
  if (folder) process.on('exit', () => fs.writeFileSync(folder + '/' + process.pid, JSON.stringify(process.probes)))
  return (process.probes = {})
})(...((load) => [load('process'), load('fs')])(Object.getPrototypeOf(require('module')).createRequire?.(__filename) ?? require));
`

export function readProbes(folder) {
  return readdirSync(folder).map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')))
}

// Counting is too slow for a gigabyte, and what it keeps alive would count as a leak.
// It also reads globals of its own.
export const LIGHT_TESTS = '^(?!.*(1 GB|leaks no|can be collected|global that is touched))'
