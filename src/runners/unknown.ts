// Any other runner, such as node:test or Mocha. It uses only public globals, so it also provides
// the defaults for the other runners, and their fallback when private state cannot be read.
import { ignore } from '../platform/async'
import { importJestGlobals, runningJest } from './jestObject'
import { CONCURRENCY_UNSUPPORTED, type Runner, type TestGlobals } from './runner'

function testGlobal<Name extends keyof TestGlobals>(name: Name): TestGlobals[Name] {
  return (globalThis as TestGlobals)[name] ?? (runningJest && importJestGlobals()[name])
}

function currentTestName(): string | undefined {
  return testGlobal('expect')?.getState?.().currentTestName
}

const none = (): undefined => undefined
const no = (): boolean => false

export const unknownRunner: Runner = {
  isActive: () => true,
  testGlobal,

  testPath: () => testGlobal('expect')?.getState?.().testPath,
  currentFile: none,
  inSetupFiles: no,
  afterSetupFiles: ignore,
  testsHaveStarted: () => currentTestName() !== undefined,
  watchFileEnd: () => ({ hasEnded: no, isAnnounced: false, stop: ignore }),

  currentTest: none,
  fallbackTestName: currentTestName,
  earlierTest: none,
  watchHooks: ignore,
  currentHook: none,
  blockInBeforeAll: none,
  blockBeingDeclared: none,
  testsWithoutHooks: () => [],

  followConcurrentTests: no,
  concurrencyProblem: () => CONCURRENCY_UNSUPPORTED,
  runningConcurrentTests: () => [],

  // A runner may call the export of a set-up file, and this package can be one.
  isOwnCall: (args) => !args.length && currentTestName() === undefined,
  areHookArguments: no,
  isResetStub: no,
  hiddenCallRecords: () => ({}),
  adoptMatcher: no,
}
