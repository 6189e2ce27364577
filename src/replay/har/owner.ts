// Which test or hook an entry belongs to.
import { nodeBuiltin } from '../../platform/host'
import { addToList } from '../../platform/lists'
import { runner } from '../../runners/current'
import type { Test } from '../../runners/runner'
import type { HarEntry, Owner } from './har'

/** The test or hook that is making calls now. */
export interface Caller {
  /** A value that is the same for all the calls of this test or hook. */
  key: unknown
  test?: Test
  owner: Owner
}

const uniqueNames = new WeakMap<object, string>()
let testNames = new Set<string>()

/** Tests of the same name are numbered, as their snapshots are, and so are blocks. */
function numberNames(named: [id: object, name: string][]): string[] {
  const counts = new Map<string, number>()
  return named.map(([id, name]) => {
    const count = (counts.get(name) ?? 0) + 1
    const unique = count > 1 ? `${name} (${count})` : name
    counts.set(name, count)
    uniqueNames.set(id, unique)
    return unique
  })
}

const hookKeys = new WeakMap<object, Record<'beforeAll' | 'afterAll', object>>()

/** Gives the key of `currentCaller`, and is quicker. */
export function callerKey(): unknown {
  const test = runner.currentTest()
  const hook = test ? undefined : runner.currentHook()
  if (!hook) return test?.id ?? runner.fallbackTestName()
  if (!hookKeys.has(hook.block)) hookKeys.set(hook.block, { beforeAll: {}, afterAll: {} })
  return hookKeys.get(hook.block)![hook.type]
}

export function currentCaller(harPath: string): Caller {
  const { dirname, relative, sep } = nodeBuiltin('path')
  const [key, test, testFile] = [callerKey(), runner.currentTest(), runner.testPath()]
  const file = testFile ? relative(dirname(harPath), testFile).replaceAll(sep, '/') : ''
  if (test) {
    if (!uniqueNames.has(test.id)) testNames = new Set(numberNames(test.testsOfFile()))
    return { key, test, owner: { file, name: uniqueNames.get(test.id) } }
  }
  const hook = runner.currentHook()
  if (!hook) return { key, owner: { file, name: runner.fallbackTestName() } }
  if (!uniqueNames.has(hook.block)) numberNames(hook.blocksOfFile)
  return { key, owner: { file, hook: hook.type, block: uniqueNames.get(hook.block) } }
}

export function ownerOf(entry: HarEntry): Owner | undefined {
  return typeof entry?._test?.file === 'string' ? entry._test : undefined
}

export function belongsTo(entry: HarEntry, { file, name, hook, block }: Owner): boolean {
  const saved = entry?._test
  return (
    saved?.name === name && saved?.file === file && saved.hook === hook && saved.block === block
  )
}

export function idOf(owner: Owner | undefined): string {
  return owner ? JSON.stringify([owner.file, owner.name, owner.hook, owner.block]) : ''
}

// Each test of a file looks for its own entries in the same list.
const byOwner = new WeakMap<HarEntry[], Map<string, HarEntry[]>>()

/** Gives an owner's entries, or for `undefined` those that name no owner. */
export function entriesOf(owner: Owner | undefined, all: HarEntry[]): HarEntry[] {
  let lists = byOwner.get(all)
  if (!lists) {
    byOwner.set(all, (lists = new Map<string, HarEntry[]>()))
    for (const entry of all) addToList(lists, idOf(ownerOf(entry)), entry)
  }
  return lists.get(idOf(owner)) ?? []
}

/** How likely it is that `saved` is this test or hook under an earlier name or in an earlier place. */
export function likeness(saved: Owner, caller: Owner): number {
  const [old, name] = [String(saved.name ?? saved.block ?? ''), caller.name ?? caller.block ?? '']
  const isOtherKind = saved.hook ? saved.hook !== caller.hook : !old || testNames.has(old)
  if (saved.file === caller.file && isOtherKind) return 0
  let [start, end] = [0, 0]
  while (start < old.length && old[start] === name[start]) start++
  while (end < old.length && old.at(-1 - end) === name.at(-1 - end)) end++
  return 1 + start + end
}

export function describeOwner({ file, name, hook, block }: Owner): string {
  if (name !== undefined) return `the test ${JSON.stringify(String(name).slice(0, 100))}`
  return `${hook ? `the ${hook} of` : 'a call outside the tests of'} ${JSON.stringify(String(block || file).slice(0, 100))}`
}
