// A scope holds what tests set up, and the calls that they make. A mock has one scope for the test
// file. With the option `concurrent`, each concurrent test has its own as well.
import { History } from '../history/history'
import { Replays } from '../replay/replay'
import { Routes } from '../routes/routes'
import { runner } from '../runners/current'
import type { Test } from '../runners/runner'
import type { MockFunctionFactory } from '../types/jestMock'
import { detachedFrom } from './detachedFn'
import { MockFunction } from './mockFunction'

/** What a call runs when its scope has no reply set. */
type DefaultAnswer = (scope: Scope, args: unknown[]) => unknown

/** The replies, routes and history of a mock, or of one concurrent test. */
export class Scope {
  /** The mock function that decides what the answer is. */
  readonly replies: MockFunction
  /** The mock function that decides whether a call is mocked. */
  readonly rules: MockFunction
  readonly routes = new Routes()
  readonly defaults = new Routes()
  readonly replays: Replays
  readonly history: History

  constructor(framework: MockFunctionFactory, answer: DefaultAnswer, file?: Scope) {
    this.replies = new MockFunction(framework, 'fetch', (...args) => answer(this, args))
    this.rules = new MockFunction(framework, 'isMocking', () => true)
    this.history = new History(this.replies.fn, file?.history)
    this.replays = new Replays(this.history.background, file?.replays)
  }
}

/** The scopes in which a call is looked up, in order. The last is the file's. */
export type ScopeList = readonly [Scope, ...Scope[]]

/** All the scopes of one mock. */
export class Scopes {
  readonly file: Scope
  private readonly fileOnly: ScopeList
  private readonly byTest = new WeakMap<Test, ScopeList>()

  constructor(
    private readonly framework: MockFunctionFactory,
    private readonly answer: DefaultAnswer,
    private readonly separatesTests: () => boolean,
  ) {
    this.file = new Scope(framework, answer)
    this.fileOnly = [this.file]
  }

  /** The scope that the running code sets things up in, and whose history gets its calls. */
  get current(): Scope {
    return this.list[0]
  }

  /** The concurrent test's scope, if the running code belongs to one, and then the file's. */
  get list(): ScopeList {
    if (!this.separatesTests()) return this.fileOnly
    const test = runner.currentTest()
    if (test?.isConcurrent) return this.byTest.get(test) ?? this.open(test)
    const problem = test ? undefined : runner.concurrencyProblem()
    if (problem) throw new Error(problem)
    return this.fileOnly
  }

  private open(test: Test): ScopeList {
    const scope = new Scope(detachedFrom(this.framework), this.answer, this.file)
    const list = [scope, this.file] as const
    this.byTest.set(test, list)
    test.onEnd(() => scope.replays.clear())
    return list
  }
}
