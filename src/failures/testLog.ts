// What one test has done with the mock, for the report that is printed if it fails.
// The history cannot serve for that, as a hook may reset it before the test has ended.
import type { Call } from '../call/call'
import type { Setup } from '../call/setup'
import type { Settlement } from '../platform/async'
import type { RoutesAtCall } from '../routes/routes'
import type { Test } from '../runners/runner'

export interface LoggedCall {
  call: Call
  routes: RoutesAtCall
  /** For an unanswered call that belongs to no test: the concurrent tests that were running. */
  suspects?: Test[]
}

/** A call, or the arguments of one that never became a request. */
export type LogEntry = (LoggedCall | { input: unknown; problem: Error }) & {
  /** The name of the earlier test that left this call behind. */
  leftBy?: string
  /** It is undefined while the call is pending. */
  result?: Settlement | { printedError: string }
}

export interface TestLog {
  test: Test
  /** This list and those of mistakes keep only their starts and ends once they are long. */
  entries: LogEntry[]
  entryCount: number
  /** The methods that the test called. All whose replies are unused are among them. */
  setups: Setup[]
  mistakes: Setup[]
  sharedMistakes: Setup[]
  /** For each call of an unknown test while this one ran: whether a concurrent test had set its reply. */
  overlapping: (() => boolean)[]
  /** With the option `concurrent`: the calls that other tests made while this one ran. */
  othersCalls: { call: Call; test: Test }[]
}
