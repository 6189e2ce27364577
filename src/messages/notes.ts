// What the failure report is made from.
import type { Call } from '../http/call'
import type { Origin } from '../http/origin'
import type { Ends } from '../platform/ends'
import type { RoutesAtCall } from '../routing/routesAtCall'
import type { Test } from '../runner/test'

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
