// Keeps each test's log, and adds the report to the test if it fails.
import { Setup, type MethodInfo, type SetupHost } from '../call/setup'
import { ignore, knownRejection } from '../platform/async'
import { callSite } from '../platform/callSite'
import { host, hostGlobal } from '../platform/host'
import { keepHeadAndTail, MAX_LIST_LENGTH } from '../platform/lists'
import { defineHidden, tagOf } from '../platform/objects'
import { runner } from '../runners/current'
import type { Test } from '../runners/runner'
import { failureReport, loopWarning } from './report'
import type { LogEntry, LoggedCall, ReportedMock, TestLog } from './testLog'

// The log is stored on the runner's object for the test, so that all mocks share one report.
const TEST_LOG = Symbol.for('jest-fetch-mock.testLog')

// A loop of calls starves the timers, so its test never times out and gets no report.
const CALLS_IN_A_LOOP = 10_000

/** Logs what each test does with one mock. */
export class Reporter implements SetupHost {
  /**
   * Setups with mistakes that were made outside any test, as in a set-up file.
   * They concern every test.
   */
  private readonly sharedMistakes: Setup[] = []
  /** Setups made by a concurrent test that could not be identified. */
  private setAmongConcurrent?: WeakSet<object>
  /** With the option `concurrent`: the logs of the concurrent tests that are running. */
  private readonly concurrentLogs = new Set<TestLog>()

  constructor(private readonly state: ReportedMock) {}

  isStrict(): boolean {
    return !!this.state.options.strict
  }

  /**
   * `entry` is the function that the user called. It is passed only if the report may need the
   * caller's line.
   */
  setup(method: MethodInfo, entry?: () => unknown): Setup {
    const setup = new Setup(method, this)
    if (!entry || !this.state.options.report) return setup
    setup.site = callSite(entry)
    const log = this.log()
    setup.test = log?.test
    if (!log && runner.runningConcurrentTests().length) {
      this.setAmongConcurrent ??= new WeakSet()
      this.setAmongConcurrent.add(setup)
    }
    // Used-up setups are dropped periodically, so that the list stays small in a long test.
    if (log && log.setups.length % 100 === 99) {
      log.setups = log.setups.filter(({ unused }) => unused > 0)
    }
    log?.setups.push(setup)
    return setup
  }

  onMistake(setup: Setup): void {
    const mistakes = this.log()?.mistakes ?? this.sharedMistakes
    if (!mistakes.includes(setup)) append(mistakes, setup)
  }

  /** Any running concurrent test may have caused this, so it goes into the report of each. */
  addStray(entry: LoggedCall): void {
    const hasOwner = runner.currentTest() ?? runner.earlierTest() ?? runner.blockInBeforeAll()
    const tests = hasOwner ? [] : runner.runningConcurrentTests()
    if (tests.length) entry.suspects = tests
    if (this.state.options.report) for (const test of tests) this.add(entry, this.logOf(test))
  }

  /** Call this once the entry's call has been answered, so that the warning can say by what. */
  warnIfLooping(entry: LogEntry): void {
    if (entry.number !== CALLS_IN_A_LOOP) return
    const log = this.log()
    if (log) host.warn(loopWarning(entry, log))
  }

  add(entry: LogEntry, log = this.log()): void {
    if (!log) return this.noteSharing(entry)
    entry.leftBy = runner.earlierTest()?.name
    entry.number = ++log.entryCount
    append(log.entries, entry)
    if (!('call' in entry) || entry.suspects) return
    for (const other of this.concurrentLogs) {
      if (other !== log) append(other.othersCalls, { call: entry.call, test: log.test })
    }
  }

  private log(): TestLog | undefined {
    const test = this.state.options.report ? runner.currentTest() : undefined
    return test && this.logOf(test)
  }

  private logOf(test: Test): TestLog {
    return (test.id as { [TEST_LOG]?: TestLog })[TEST_LOG] ?? this.open(test)
  }

  /**
   * Without the option `concurrent`, Vitest does not reveal which test made a call. So each report
   * warns that the call may belong to another test.
   */
  private noteSharing(entry: LogEntry): void {
    const { report, concurrent } = this.state.options
    if (!report || concurrent || !('call' in entry) || !this.setAmongConcurrent) return
    const tests = runner.runningConcurrentTests()
    if (tests.length < 2) return
    const wasSetByConcurrentTest = (): boolean => {
      const setup = entry.call.answeredBy?.setup
      return !!setup && this.setAmongConcurrent!.has(setup)
    }
    for (const test of tests) append(this.logOf(test).overlapping, wasSetByConcurrentTest)
  }

  private open(test: Test): TestLog {
    const { state, sharedMistakes } = this
    const log: TestLog = {
      test,
      state,
      entries: [],
      entryCount: 0,
      setups: [],
      mistakes: [],
      overlapping: [],
      othersCalls: [],
      sharedMistakes,
    }
    defineHidden(test.id, TEST_LOG, log)
    if (test.isConcurrent && this.state.options.concurrent) this.concurrentLogs.add(log)
    test.onEnd(() => {
      this.concurrentLogs.delete(log)
      defineHidden(test.id, TEST_LOG, undefined)
      const mayHaveFailed = test.errors().length > 0 || test.mayFailLate()
      // A report that cannot be built is skipped, because its error would fail another test.
      return mayHaveFailed && this.state.options.report
        ? addReportIfFailed(log).catch(ignore)
        : undefined
    })
    return log
  }
}

// Any late failure arrives within this many ticks.
const TICKS_TO_FAIL = 4

async function addReportIfFailed(log: TestLog): Promise<void> {
  const hasFailed = (): boolean => log.test.errors().length > 0
  for (let tick = 0; !hasFailed(); tick++) {
    if (tick === TICKS_TO_FAIL) return
    await hostGlobal.Promise.resolve()
  }
  for (const entry of log.entries) noteResult(entry)
  await hostGlobal.Promise.resolve()
  // A retry may have begun meanwhile.
  const report = hasFailed() && failureReport(log)
  if (report) log.test.explainFailure(report)
}

/**
 * Attaching a handler would hide a rejection that the test left unhandled,
 * so it is the last resort.
 */
function noteResult(entry: LogEntry): void {
  const outcome = 'call' in entry ? entry.call.outcome : undefined
  const isPromise = outcome instanceof Promise || tagOf(outcome) === 'Promise'
  const setResult = (result: LogEntry['result']): void => {
    entry.result = result
  }
  if (!isPromise) return setResult({ value: outcome })
  const known = knownRejection(outcome) ?? host.peekAt(outcome as object)
  if (known) return setResult(known === 'pending' ? undefined : known)
  const { then } = Object.getPrototypeOf(outcome) as Promise<unknown>
  void then.call(
    outcome,
    (value) => setResult({ value }),
    (error: unknown) => setResult({ error }),
  )
}

function append<Item>(list: Item[], item: Item): void {
  list.push(item)
  if (list.length > MAX_LIST_LENGTH) keepHeadAndTail(list)
}
