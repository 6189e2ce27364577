// Notes what each test does with the mock, for the report that is added if the test fails.
// Apart from the history, which a hook may reset before the test has ended.
import { callSite, Origin, type OriginHost } from '../http/origin'
import type { Entry, Notes } from '../messages/notes'
import { loadMessages } from '../messages/load'
import { Ends } from '../platform/ends'
import { nodeGlobal } from '../platform/node'
import { define } from '../platform/objects'
import { isThenable } from '../platform/promises'
import { runningTest } from '../runner/running'
import type { Test } from '../runner/test'
import type { Options } from './options'

// On the runner's own object for the test, so that all mocks share one report.
const NOTES = Symbol.for('jest-fetch-mock.notes')

export class Journal implements OriginHost {
  /** Those with slips from outside any test, as in a set-up file. They concern every test. */
  private readonly sharedSlips = new Ends<Origin>()

  constructor(private readonly options: () => Options) {}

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
      // In the next tick, as strict mode may have yet to fail the test.
      return nodeGlobal.Promise.resolve().then(() =>
        test.errors().length ? addReport(notes) : undefined,
      )
    })
    return notes
  }
}

/** Outcomes are looked at only now, as a handler would hide a rejection that the test left unhandled. */
async function addReport(notes: Notes): Promise<void> {
  for (const entry of notes.entries.items) {
    const outcome = 'call' in entry ? entry.call.outcome : undefined
    if (!isThenable(outcome)) entry.result ??= { value: outcome }
    else {
      outcome.then(
        (value) => (entry.result = { value }),
        (error: unknown) => (entry.result = { error }),
      )
    }
  }
  await nodeGlobal.Promise.resolve()
  const report = loadMessages().failureReport(notes)
  if (report) notes.test.addError(report)
}
