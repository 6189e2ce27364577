// Jest runs this first, so that the tests never see a stale dist/, and stack traces point into src/.
import { fileURLToPath } from 'node:url'
import { areDeclarationsStale, writeBundles, writeDeclarations } from './bundle.mjs'

export default async function build() {
  // Coverage has made a build of its own.
  if (process.env.PROBES) return
  process.chdir(fileURLToPath(new URL('..', import.meta.url)))
  await writeBundles({ sourcemap: true })
  if (areDeclarationsStale()) writeDeclarations()
}
