// A session is one test's or one hook's use of one HAR file. It outlives each `replay()`, because a
// retry or a second hook may call that again.
import { nodeBuiltin } from '../platform/host'
import { runner } from '../runners/current'
import type { Named, Test } from '../runners/runner'
import type { Owner } from './har/har'
import type { Position } from './lookup/playback'
import { Recording } from './record/recording'

/** Holds the state that one test or hook has for one HAR file. */
export class Session {
  /**
   * What the test recorded in its failed attempts. A retry is not answered from those, and replaces
   * them.
   */
  readonly failedAttempts: Recording[] = []
  /** False until the session has recorded a call. */
  hasRecorded = false
  /** The hooks of a block share one recording, however often they call `replay()`. */
  hookRecording?: Recording
  /** They also share a position in their entries: one while recording, and one while replaying. */
  readonly hookPositions: { recording?: Position; replaying?: Position } = {}

  constructor(
    readonly owner: Owner,
    /** The names of all the tests in the file, as they appear in recordings. */
    readonly testNames: ReadonlySet<string>,
  ) {}
}

const sessions = new Map<string, Session>()
let sessionsBelongTo: object | undefined

/** Returns the session of the test or hook that is running. */
export function currentSession(harPath: string): Session {
  // Under Vitest's `isolate: false`, this module outlives the test file.
  if (sessionsBelongTo !== runner.currentFile()) sessions.clear()
  sessionsBelongTo = runner.currentFile()
  const owner = currentOwner(harPath)
  const key = JSON.stringify([harPath, owner])
  const session = sessions.get(key) ?? new Session(owner, testNames)
  sessions.set(key, session)
  return session
}

function currentOwner(harPath: string): Owner {
  const { dirname, relative, sep } = nodeBuiltin('path')
  const testFile = runner.testPath()
  const file = testFile ? relative(dirname(harPath), testFile).replaceAll(sep, '/') : ''
  const test = runner.currentTest()
  if (test) return { file, name: nameOfTest(test) }
  const hook = runner.currentHook()
  if (!hook) return { file, name: runner.fallbackTestName() }
  if (!uniqueNames.has(hook.block)) assignUniqueNames(hook.blocksOfFile)
  return { file, hook: hook.type, block: uniqueNames.get(hook.block) }
}

const uniqueNames = new WeakMap<object, string>()
let testNames = new Set<string>()

function nameOfTest(test: Test): string | undefined {
  if (!uniqueNames.has(test.id)) testNames = new Set(assignUniqueNames(test.testsOfFile()))
  return uniqueNames.get(test.id)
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
