// What the failure report is made from.
import type { Call } from '../call/call'
import { callSite, Origin, type OriginHost } from '../call/setup'
import { isThenable } from '../platform/async'
import { Ends } from '../platform/lists'
import { nodeGlobal } from '../platform/node'
import { define } from '../platform/objects'
import type { RoutesAtCall } from '../routes/routes'
import { runningTest, type Test } from '../runner/test'
import { failureReport } from './report'

export interface Sent {
  call: Call
  routes: RoutesAtCall
}

/** A call, or the arguments of one that never became a request. */
export type Entry = (Sent | { input: unknown; problem: Error }) & {
  /** None while it is pending. */
  result?: { value: unknown } | { error: unknown }
}

export interface Notes {
  test: Test
  entries: Ends<Entry>
  /** Each method that the test called. */
  origins: Ends<Origin>
  slips: Ends<Origin>
  sharedSlips: Ends<Origin>
}

// Notes what each test does with the mock, for the report that is added if the test fails.
// Apart from the history, which a hook may reset before the test has ended.

// On the runner's own object for the test, so that all mocks share one report.
const NOTES = Symbol.for('jest-fetch-mock.notes')

export class Journal implements OriginHost {
  /** Those with slips from outside any test, as in a set-up file. They concern every test. */
  private readonly sharedSlips = new Ends<Origin>()

  constructor(private readonly options: () => { strict: boolean; report: boolean }) {}

  isStrict(): boolean {
    return this.options().strict
  }

  /** `entry` is the function that the user called, if its place is worth knowing. */
  origin(method: string, entry?: () => unknown): Origin {
    const origin = new Origin(method, this)
    if (!entry || !this.options().report) return origin
    origin.site = callSite(entry)
    const notes = this.notes()
    origin.test = notes?.test
    notes?.origins.add(origin)
    return origin
  }

  onSlip(origin: Origin): void {
    const slips = this.notes()?.slips ?? this.sharedSlips
    if (!slips.items.includes(origin)) slips.add(origin)
  }

  add(entry: Entry): void {
    this.notes()?.entries.add(entry)
  }

  private notes(): Notes | undefined {
    const test = this.options().report ? runningTest() : undefined
    return test && ((test.id as { [NOTES]?: Notes })[NOTES] ?? this.open(test))
  }

  private open(test: Test): Notes {
    const { sharedSlips } = this
    const notes: Notes = {
      test,
      entries: new Ends(),
      origins: new Ends(),
      slips: new Ends(),
      sharedSlips,
    }
    define(test.id, NOTES, notes)
    test.onEnd(() => {
      define(test.id, NOTES, undefined)
      return this.options().report ? addReportIfFailed(notes) : undefined
    })
    return notes
  }
}

// Jest adds a failed snapshot or `expect.assertions` to the errors a few ticks after the test's end.
const TICKS_TO_FAIL = 4

async function addReportIfFailed(notes: Notes): Promise<void> {
  const hasFailed = (): boolean => notes.test.errors().length > 0
  for (let tick = 0; !hasFailed(); tick++) {
    if (tick === TICKS_TO_FAIL) return
    await nodeGlobal.Promise.resolve()
  }
  // Only now, as a handler would hide a rejection that the test has left unhandled.
  for (const entry of notes.entries.items) noteResult(entry)
  await nodeGlobal.Promise.resolve()
  // A retry may have begun meanwhile.
  const report = hasFailed() && failureReport(notes)
  if (report) notes.test.addError(report)
}

function noteResult(entry: Entry): void {
  const outcome = 'call' in entry ? entry.call.outcome : undefined
  if (!isThenable(outcome)) return void (entry.result = { value: outcome })
  outcome.then(
    (value) => (entry.result = { value }),
    (error: unknown) => (entry.result = { error }),
  )
}
