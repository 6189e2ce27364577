// What the library needs from a test runner. To support another runner, implement `Runner` in a new
// file, starting from `unknownRunner`, and add it to the list in current.ts.

/** One attempt at a test. A retry is another `Test` with the same `id`. */
export interface Test {
  /** The runner's own object for the test. */
  readonly id: object
  readonly name: string
  readonly isConcurrent: boolean
  /** True for Jest's `test.failing`, whose own error Jest does not keep. */
  readonly isMeantToFail: boolean
  /** The runner's object for each `describe` around the test, and for its file. */
  blocks(): object[]
  /** Every test in the same file, in the order written. */
  testsOfFile(): Named[]
  /** The errors that the test has failed with so far. */
  errors(): unknown[]
  hasEnded(): boolean
  wasSkipped(): boolean
  /** Whether the runner may still add an error, a few ticks after the end. */
  mayFailLate(): boolean
  /** Fails the test. */
  addError(error: Error): void
  /** Adds text to the output of the test's failure, without changing the error's message. */
  explainFailure(text: string): void
  /** Calls back once, after the test's hooks. */
  onEnd(callback: () => void | PromiseLike<void>): void
  /** For a test in its teardown or past it: calls back while `addError` still counts. */
  beforeResultIsRead(callback: () => void): void
}

/** The runner's object for a test or a block, with its full name. */
export type Named = [id: object, fullName: string]

export interface Hook {
  type: 'beforeAll' | 'afterAll'
  /** The runner's object for the hook's `describe`, or for the file. */
  block: object
  /** Every block in the same file, in the order written. */
  blocksOfFile: Named[]
}

export interface FileWatch {
  /** True once the test file has ended, even if the callback was not called. */
  hasEnded(): boolean
  /** False if the callback will never be called. */
  isAnnounced: boolean
  stop(): void
}

export interface Expect {
  extend(matchers: object): void
  getState?(): { testPath?: string; currentTestName?: string }
}

export interface TestGlobals {
  expect?: Expect
  afterEach?: (hook: () => void) => void
}

export interface Runner {
  /** Whether this runner is the one that has loaded the library. */
  isActive(): boolean
  /** Returns `expect` or `afterEach`, even if the runner is configured without globals. */
  testGlobal<Name extends keyof TestGlobals>(name: Name): TestGlobals[Name]

  // The test file.

  testPath(): string | undefined
  /** Identifies the current test file, on a runner whose files can share one mock. */
  currentFile(): object | undefined
  /** True while there is no `expect` and no test file yet, as in Jest's `setupFiles`. */
  inSetupFiles(): boolean
  /** Calls back when `inSetupFiles` turns false, if that moment can be observed. */
  afterSetupFiles(callback: () => void): void
  /** True from the first `beforeAll` on, when registering a hook would fail a test. */
  testsHaveStarted(): boolean
  /** Calls back as the runner leaves the test file. */
  watchFileEnd(callback: () => void): FileWatch

  // Tests and hooks.

  /** The test that the running code belongs to. Undefined between tests, or if that is unknown. */
  currentTest(): Test | undefined
  /** The name of the running test, on a runner that can provide nothing more about it. */
  fallbackTestName(): string | undefined
  /** The test that left the running code behind, as in a timer, if that test has ended. */
  earlierTest(): Test | undefined
  /** Prepares `currentHook` and `blockInBeforeAll`. Call it before the hooks run. */
  watchHooks(): void
  /** The `beforeAll` or `afterAll` that is running. Call it only when there is no current test. */
  currentHook(): Hook | undefined
  /** The block whose `beforeAll` is running, or the file before its tests have started. */
  blockInBeforeAll(): object | undefined
  /**
   * The block whose body is running.
   * Only a runner with `testsWithoutHooks` or `earlierTest` needs it.
   */
  blockBeingDeclared(): object | undefined
  /** The tests, not yet ended, for which the runner calls no `afterEach`. */
  testsWithoutHooks(): Test[]

  // Concurrent tests.

  /** Makes `currentTest` distinguish concurrent tests. Returns false if the runner cannot. */
  followConcurrentTests(): boolean
  /** Explains why, if the running code may be a concurrent test that cannot be identified. */
  concurrencyProblem(): string | undefined
  runningConcurrentTests(): Test[]

  // Mock functions and matchers.

  /** Whether a call of `fetch` with these arguments comes from the runner itself. */
  isOwnCall(args: unknown[]): boolean
  /** Whether the runner passed these arguments to a method that was given to it as a hook. */
  areHookArguments(args: unknown[]): boolean
  /** Whether this is the implementation that `mockReset` leaves behind. */
  isResetStub(implementation: unknown): boolean
  /**
   * An object with any lists in which a mock function records calls, besides those in `fn.mock`.
   */
  hiddenCallRecords(fn: object): object
  /**
   * If the value is a native asymmetric matcher,
   * adds the members that Jest's have and returns true.
   */
  adoptMatcher(value: unknown): boolean
}

export const CONCURRENCY_UNSUPPORTED =
  'concurrent: true needs Jest 29.7 or Vitest 4.1, or a later one, in Node.'
