// Stryker's own runner cannot follow code into dist/, so only its instrumenter is used.
import { readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { Instrumenter } from '@stryker-mutator/instrumenter'
import { writeBundles, writeDeclarations } from '../bundle.mjs'
import { PRELUDE } from '../probes.mjs'

// Stryker's own switches read a global at every step, which is slow in Jest's sandbox.
const SWITCHES = `const activeMutant = process.env.MUTANT
const stryMutAct_9fa48 = (id) => id === activeMutant
const stryCov_9fa48 = activeMutant ? () => {} : (...ids) => { for (const id of ids) probes[id] = 1 };`
const withoutStrykersSwitches = (text) =>
  text.replace(/^(function stry\w+\([^]*?^\}|stryNS_9fa48\(\);)$/gm, '')

// The entry points and their loader are a few lines each, and are bundled apart.
const isMutable = (name) => /^src.(entries.core|(?!types|entries)\w+[\\/].*)\.ts$/.test(name)

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name))

/** Builds dist/ with all mutants of the files under `path`. $MUTANT picks the one that is active. */
export async function buildMutants(path) {
  const sources = filesIn('src')
    .filter((name) => isMutable(name) && name.startsWith(path))
    .map((name) => ({ name, content: readFileSync(name, 'utf8'), mutate: true }))
  const logger = { info() {}, debug() {}, warn: console.warn, isDebugEnabled: () => false }
  const { files, mutants } = await new Instrumenter(logger).instrument(sources, {
    plugins: null,
    excludedMutations: [],
    ignorers: [],
  })
  const texts = new Map(files.map(({ name, content }) => [name, withoutStrykersSwitches(content)]))
  await writeBundles({
    instrument: (source, file) => texts.get(relative('.', file)) ?? source,
    prelude: PRELUDE + SWITCHES,
  })
  writeDeclarations()
  return mutants
}
