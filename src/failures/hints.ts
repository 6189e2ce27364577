// Hints at the causes that a test's own errors suggest.
import { bytesOf, encodeBody } from '../body/encode'
import { isStream } from '../body/streams'
import { bodyOf } from '../classes/body'
import { extrasOf } from '../classes/members'
import { wasNotRun } from '../matching/usersCode'
import { isResponse } from '../platform/objects'
import { parsedMatcherOf } from '../routes/routes'
import type { Test } from '../runners/runner'
import { safeMisses } from './nearMisses'
import type { LogEntry, TestLog } from './testLog'
import { at, nameSetup, showCall } from './text'

function hasFailedWith(test: Test, pattern: RegExp): boolean {
  return test.errors().some((error) => pattern.test(String((error as Error | undefined)?.message)))
}

/** Suggests the option `concurrent` if a call may have taken another test's reply. */
export function concurrencyHint({ test, entries, overlapping }: TestLog): string[] {
  const setters = entries.map((entry) =>
    'call' in entry ? entry.call.answeredBy?.setup?.test : undefined,
  )
  const tookAnothers = setters.some((setter) => setter?.isConcurrent && setter.id !== test.id)
  if (!test.isConcurrent || !(tookAnothers || overlapping.some((wasShared) => wasShared()))) {
    return []
  }
  return [
    `A call ${tookAnothers ? 'got' : 'may have got'} the reply of another concurrent test. With enableMocks({ concurrent: true }), each has its own.`,
  ]
}

/**
 * Lists the calls that match this test's unused routes, but were made in another test's context.
 */
export function callsInOtherTests({ setups, othersCalls }: TestLog): string[] {
  if (!othersCalls.length) return []
  const unusedRoutes = setups.filter((setup) => setup.unused > 0 && parsedMatcherOf(setup))
  const lines = unusedRoutes.flatMap((setup) =>
    othersCalls
      .filter(({ call }) => safeMisses(parsedMatcherOf(setup)!, call).every(wasNotRun))
      .map(({ call, test }) => {
        const testName = JSON.stringify(test.name.slice(0, 100))
        return `  ${showCall(call)} went to ${testName}, and matches ${nameSetup(setup)}${at(setup)}`
      }),
  )
  const cause =
    'Calls in other tests match routes that this test did not use. A queue that tests share, such as p-limit or DataLoader, can cause that:'
  return lines.length ? [cause, ...new Set(lines)] : []
}

/** The test may have caught the error of `json()`, or may have parsed the text itself. */
export function wasEmptyJson({ result }: LogEntry, test: Test): boolean {
  const response = result && 'value' in result ? result.value : undefined
  if (!isResponse(response)) return false
  const { readBy } = extrasOf(response) ?? {}
  const wasParsed = readBy === 'json' || (readBy && hasFailedWith(test, /end of JSON input/))
  const body = wasParsed ? bodyOf(response) : undefined
  return body !== undefined && !isStream(body) && bytesOf(encodeBody(body ?? ''))?.length === 0
}
