import type { Responder } from '../call/serve'
import {
  blocksAround,
  circus,
  fromCircus,
  inSetupFiles,
  testGlobal,
  testsHaveStarted,
  type Block,
} from '../runner/jest'
import {
  concurrentTests,
  followsBeforeAll,
  hasPrinted,
  jasmineTestName,
  runningTest,
  type Test,
} from '../runner/test'

interface Refusal {
  error: Error
  /** None if it came between two tests. */
  owner: unknown
}

function ownerFor(test: Test | undefined): unknown {
  return test?.id ?? jasmineTestName()
}

/** Sees that a test hears of a refused call. Code under test often catches a failed fetch. */
export class StrictMode {
  private refusals: Refusal[] = []
  /** Each `describe`, or whole file, whose tests it fails. */
  private readonly scopes: (Block | undefined)[] = []

  failTestsOnRefusal(): void {
    const afterEach = testGlobal('afterEach')
    if (!afterEach || inSetupFiles() || testsHaveStarted()) return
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
    const owner = ownerFor(runningTest())
    this.refusals.push({ error, owner })
    // Jest runs no `afterEach` for these.
    for (const concurrent of concurrentTests()) {
      if ((owner ?? concurrent) !== concurrent) continue
      if (!blocksAround(concurrent).some((block) => this.scopes.includes(block))) continue
      const test = fromCircus(concurrent)
      test.onEnd(() => {
        const claimed = concurrent.status === 'done' && this.claim(test)
        if (claimed) test.addError(claimed)
      })
    }
  }

  /** The refusal to fail a test with as it ends, unless it has failed with that already. */
  private claim(test: Test | undefined): Error | undefined {
    const id = ownerFor(test)
    const own = this.refusals.filter(({ owner }) =>
      owner === undefined ? followsBeforeAll(test) : owner === id,
    )
    this.refusals = this.refusals.filter(({ owner }) => owner !== undefined && owner !== id)
    return own.some(({ error }) => hasPrinted(test, error)) ? undefined : own[0]?.error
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
