import type { Responder } from '../call/serve'
import { hasPrinted, runner } from '../runners/current'
import type { Test } from '../runners/runner'

interface Refusal {
  error: Error
  /** The `id` of the test that made the call, or the block whose `beforeAll` made it. */
  owner: unknown
}

/** Fails a test whose call was refused, even if the code under test caught the rejection. */
export class StrictMode {
  private refusals: Refusal[] = []
  /** The blocks in which strict mode was turned on. Only their tests are failed. */
  private readonly blocks: (object | undefined)[] = []
  /** The tests for which our `afterEach` has run. Their teardown may still make calls. */
  private readonly checked = new WeakSet<Test>()

  failTestsOnRefusal(): void {
    const afterEach = runner.testGlobal('afterEach')
    if (!afterEach || runner.inSetupFiles() || runner.testsHaveStarted()) return
    runner.watchHooks()
    this.blocks.push(runner.blockBeingDeclared())
    afterEach(() => {
      const test = runner.currentTest()
      if (test) this.checked.add(test)
      const error = this.takeError(test)
      if (error) throw error
    })
  }

  /** `suspects` are the tests to fail if the call belongs to no test or hook. */
  refuse(error: Error, suspects: Test[] = []): Responder {
    if (this.blocks.length) this.blameCaller(error, suspects)
    return refusing(error)
  }

  private blameCaller(error: Error, suspects: Test[]): void {
    const current = runner.currentTest()
    const late = runner.earlierTest() ?? (current && this.checked.has(current) && current)
    if (late) {
      this.refusals.push({ error, owner: late.id })
      return late.beforeResultIsRead(() => this.fail(late))
    }
    const owner = current?.id ?? runner.fallbackTestName() ?? runner.blockInBeforeAll()
    if (owner !== undefined) return this.blame(owner, error)
    for (const { id } of suspects) this.blame(id, error)
  }

  private blame(owner: unknown, error: Error): void {
    this.refusals.push({ error, owner })
    for (const test of runner.testsWithoutHooks()) {
      if (ownersOf(test).includes(owner)) test.onEnd(() => this.fail(test))
    }
  }

  /** Fails a test for which our `afterEach` does not run, or has already run. */
  private fail(test: Test): void {
    const isStrict = this.checked.has(test) || test.blocks().some((at) => this.blocks.includes(at))
    if (!isStrict || test.wasSkipped()) return
    const error = this.takeError(test)
    if (error) test.addError(error)
  }

  /**
   * Removes the test's refusals and returns the first, unless the test has already failed with one.
   */
  private takeError(test: Test | undefined): Error | undefined {
    const owners = test ? ownersOf(test) : [runner.fallbackTestName()]
    const own = this.refusals.filter(({ owner }) => owners.includes(owner))
    this.refusals = this.refusals.filter((refusal) => !own.includes(refusal))
    const isKnown = test?.isMeantToFail || own.some(({ error }) => hasPrinted(test, error))
    return isKnown ? undefined : own[0]?.error
  }
}

function ownersOf(test: Test): unknown[] {
  return [test.id, ...test.blocks()]
}

/** Returns a responder that rejects the call with this error. */
export function refusing(error: Error): Responder {
  return {
    kind: 'refused',
    respond() {
      throw error
    },
  }
}
