// Names the test or hook that is running, as its entries are saved.
import { nodeBuiltin } from '../platform/host'
import { runner } from '../runners/current'
import type { Named } from '../runners/runner'
import type { Owner } from './har/har'

const uniqueNames = new WeakMap<object, string>()
let testNames = new Set<string>()

export function currentOwner(harPath: string): Owner {
  const { dirname, relative, sep } = nodeBuiltin('path')
  const testFile = runner.testPath()
  const file = testFile ? relative(dirname(harPath), testFile).replaceAll(sep, '/') : ''
  const test = runner.currentTest()
  if (test) {
    if (!uniqueNames.has(test.id)) testNames = new Set(assignUniqueNames(test.testsOfFile()))
    return { file, name: uniqueNames.get(test.id) }
  }
  const hook = runner.currentHook()
  if (!hook) return { file, name: runner.fallbackTestName() }
  if (!uniqueNames.has(hook.block)) assignUniqueNames(hook.blocksOfFile)
  return { file, hook: hook.type, block: uniqueNames.get(hook.block) }
}

/** The names of all the tests in the file of the latest owner. */
export function currentTestNames(): ReadonlySet<string> {
  return testNames
}

/** Numbers the tests or blocks that share a name, as Jest does for snapshots. */
function assignUniqueNames(named: Named[]): string[] {
  const counts = new Map<string, number>()
  return named.map(([id, name]) => {
    const count = (counts.get(name) ?? 0) + 1
    const unique = count > 1 ? `${name} (${count})` : name
    counts.set(name, count)
    uniqueNames.set(id, unique)
    return unique
  })
}
