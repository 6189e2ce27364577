import type { Responder } from '../call/serve'
import {
  beforeResultIsRead,
  blocksAround,
  circus,
  fromCircus,
  hasEnded,
  inSetupFiles,
  testGlobal,
  testsHaveStarted,
  watchHooks,
  type Block,
  type CircusTest,
} from '../runners/jest'
import {
  blockInBeforeAll,
  concurrentTests,
  earlierTest,
  hasPrinted,
  jasmineTestName,
  runningTest,
  runningTestKey,
  type Test,
} from '../runners/test'

interface Refusal {
  error: Error
  /** The test that made the call, or the block whose `beforeAll` did. */
  owner: unknown
}

/** Sees that a test hears of a refused call. Code under test often catches a failed fetch. */
export class StrictMode {
  private refusals: Refusal[] = []
  /** Each `describe`, or whole file, whose tests it fails. */
  private readonly scopes: (Block | undefined)[] = []

  failTestsOnRefusal(): void {
    const afterEach = testGlobal('afterEach')
    if (!afterEach || inSetupFiles() || testsHaveStarted()) return
    watchHooks()
    this.scopes.push(circus()?.currentDescribeBlock)
    afterEach(() => {
      const error = this.claim(runningTest())
      if (error) throw error
    })
  }

  refuse(error: Error): Responder {
    if (this.scopes.length) this.note(error)
    return refusing(error)
  }

  private note(error: Error): void {
    const earlier = earlierTest()
    const owner = earlier ?? runningTestKey() ?? blockInBeforeAll()
    if (owner === undefined) return
    this.refusals.push({ error, owner })
    if (earlier) return this.failLate(earlier)
    // Jest runs no `afterEach` for these.
    for (const test of concurrentTests()) {
      if (![test, ...blocksAround(test)].includes(owner as Block)) continue
      fromCircus(test).onEnd(() => void (hasEnded(test) && this.fail(test)))
    }
  }

  /** A test that has ended can still fail, as Jest gathers the results when the file is done. */
  private failLate(test: CircusTest): void {
    beforeResultIsRead(test, () => this.fail(test))
  }

  private fail(test: CircusTest): void {
    if (!blocksAround(test).some((block) => this.scopes.includes(block))) return
    const error = this.claim(fromCircus(test))
    if (error) test.errors.push(error)
  }

  /** The refusal to fail a test with as it ends, unless it has failed with that already. */
  private claim(test: Test | undefined): Error | undefined {
    const owners: unknown[] = test ? [test.id, ...test.blocks()] : [jasmineTestName()]
    const own = this.refusals.filter(({ owner }) => owners.includes(owner))
    this.refusals = this.refusals.filter((refusal) => !own.includes(refusal))
    const isKnown = test?.isMeantToFail || own.some(({ error }) => hasPrinted(test, error))
    return isKnown ? undefined : own[0]?.error
  }
}

export function refusing(error: Error): Responder {
  return {
    kind: 'refused',
    respond() {
      throw error
    },
  }
}
