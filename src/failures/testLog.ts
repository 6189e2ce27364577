// Records what one test has done with the mock, for the report that is printed if the test fails.
// The history is not enough, because a hook may reset it before the test ends.
import type { Call } from '../call/call'
import type { Setup } from '../call/setup'
import type { Settlement } from '../platform/async'
import type { RoutesAtCall } from '../routes/routes'
import type { Test } from '../runners/runner'
import type { FetchMockOptions } from '../types/options'

export interface LoggedCall {
  call: Call
  routes: RoutesAtCall
  /** For an unanswered call that belongs to no test: the concurrent tests that were running. */
  suspects?: Test[]
}

/** A call, or the arguments of one that never became a request. */
export type LogEntry = (LoggedCall | { input: unknown; problem: Error }) & {
  /** The entry's position in its test, from 1. */
  number?: number
  /** The name of the earlier test that left this call behind. */
  leftBy?: string
  /** Undefined while the call is pending. */
  result?: Settlement | { printedError: string }
}

/** The part of a mock's state that its reports depend on. */
export interface ReportedMock {
  mock: unknown
  options: Omit<FetchMockOptions, 'allowNetwork'>
  installer: { enabled: boolean }
}

export interface TestLog {
  test: Test
  /** The first mock that the test used. */
  state: ReportedMock
  /** When this list or a list of mistakes grows long, only its start and end are kept. */
  entries: LogEntry[]
  entryCount: number
  /** The methods that the test called, including all those with unused replies. */
  setups: Setup[]
  mistakes: Setup[]
  sharedMistakes: Setup[]
  /**
   * For each call from an unidentified test while this one ran: whether a concurrent test had set
   * its reply.
   */
  overlapping: (() => boolean)[]
  /** With the option `concurrent`: the calls that other tests made while this one ran. */
  othersCalls: { call: Call; test: Test }[]
}

/** What the hints of a report are based on. */
export interface Findings extends TestLog {
  /** The entries that became requests. */
  calls: (LoggedCall & LogEntry)[]
  /** For each listed call, the routes that are already explained under it. */
  mentioned: Map<LogEntry, Setup[]>
}

export function hasFailedWith(test: Test, pattern: RegExp): boolean {
  return test.errors().some((error) => pattern.test(String((error as Error | undefined)?.message)))
}
