// Which test an entry belongs to.
import { nodeBuiltin } from '../platform/host'
import { testPath } from '../runner/jest'
import { jasmineTestName, runningTest, runningTestKey, type Test } from '../runner/test'
import type { HarEntry, Owner } from './har'

/** The test that is making calls now, as a recording names it. */
export interface Caller {
  /** It is the same for all the calls of one test. */
  key: unknown
  test?: Test
  owner: Owner
}

let names = new WeakMap<object, string>()
let allNames = new Set<string>()

/** Tests of the same name are numbered, as their snapshots are. */
function uniqueName(test: Test): string | undefined {
  if (!names.has(test.id)) {
    const counts = new Map<string, number>()
    ;[names, allNames] = [new WeakMap(), new Set()]
    for (const [id, name] of test.testsOfFile()) {
      const count = (counts.get(name) ?? 0) + 1
      const unique = count > 1 ? `${name} (${count})` : name
      counts.set(name, count)
      names.set(id, unique)
      allNames.add(unique)
    }
  }
  return names.get(test.id)
}

export function currentCaller(harPath: string): Caller {
  const { dirname, relative, sep } = nodeBuiltin('path')
  const test = runningTest()
  const testFile = testPath()
  const file = testFile ? relative(dirname(harPath), testFile).replaceAll(sep, '/') : ''
  const name = test ? uniqueName(test) : jasmineTestName()
  return { key: runningTestKey(), test, owner: { file, name } }
}

export function ownerOf(entry: HarEntry): Owner | undefined {
  return typeof entry?._test?.file === 'string' ? entry._test : undefined
}

export function belongsTo(entry: HarEntry, { file, name }: Owner): boolean {
  return ownerOf(entry)?.file === file && entry._test?.name === name
}

/** How likely it is that `saved` is this test under an earlier name or in an earlier place. */
export function likeness(saved: Owner, { file, name = '' }: Owner): number {
  const old = String(saved.name ?? '')
  if (saved.file === file && (!old || allNames.has(old))) return 0
  let [start, end] = [0, 0]
  while (start < old.length && old[start] === name[start]) start++
  while (end < old.length && old.at(-1 - end) === name.at(-1 - end)) end++
  return 1 + start + end
}
