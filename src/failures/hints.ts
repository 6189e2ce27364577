// The hints under a failed test's calls. To add one, add a row to `HINTS`. Base its condition on
// what the mock knows has happened, because the text of a test's error seldom tells the cause.
import type { Call } from '../call/call'
import type { Mistake, Setup } from '../call/setup'
import { clip } from '../platform/show'
import { isJest, runningJest } from '../runners/jestObject'
import { expectedOfNodeFetch } from './crossFetchSymptoms'
import { adviceFor } from './initKeys'
import { joinedPatternHint, patternHint } from './misses'
import { nockHint } from './nockHint'
import type { Findings } from './testLog'
import { atMost, lineFor } from './text'
import { callsInOtherTests, describeUnused, shadowed } from './unused'

/** A hint is about one kind of subject. It returns its lines, or none if it does not apply. */
interface Hint {
  ofTest?: (findings: Findings) => string[]
  ofSetup?: (setup: Setup) => string[]
  ofCall?: (logged: Findings['calls'][number], findings: Findings) => string[]
}

const HINTS: Hint[] = [
  forTest(expectedOfNodeFetch, (expectation) => {
    const fix = isJest(runningJest)
      ? "put 'jest-fetch-mock/cross-fetch' first in setupFiles"
      : "call enableMocks({ classes: 'cross-fetch' })"
    return `This test seems to expect ${expectation}. To get node-fetch's classes, ${fix}.`
  }),
  { ofTest: ({ calls }) => nockHint(calls.map(({ call }) => call).filter(isUnanswered)) },
  forTest(
    sharedReply,
    (got) =>
      `A call ${got} the reply of another concurrent test. With enableMocks({ concurrent: true }), each has its own.`,
  ),
  { ofTest: describeUnused },
  { ofTest: callsInOtherTests },

  forMistake(
    'accepted',
    (problem, method) => `${method} accepts this only because earlier releases did: ${problem}`,
  ),
  forMistake('unknownKey', (key) => `the init has ${key}, which is ignored.${adviceFor(key)}`),
  forMistake(
    'number',
    (number) =>
      `the reply is the number ${number}, which is sent as text. Did you mean '', { status: ${number} }?`,
  ),
  forMistake(
    'error',
    () =>
      `the reply is an Error, which does not reject the call. Did you mean mockReject or mockRejectOnce?`,
  ),
  forMistake(
    'initAsBody',
    (status) =>
      `the reply { status: ${status} } is sent as JSON, with a 200. For that status, put it in the init: '', { status: ${status} }.`,
  ),
  forMistake(
    'times',
    (times, method) => `${method} answers one call, and ignores times: ${times}. Use route().`,
  ),
  forMistake('methodAsUrl', joinedPatternHint),
  forMistake(
    'data',
    (keys) =>
      `the reply function returned { ${keys} } without body, so the body is empty. Return { body: data }.`,
  ),
  { ofSetup: ({ matcher }) => patternHint(matcher) },

  { ofCall: shadowed },
]

/** Returns the lines of the hints that apply: for the test, for each setup, and for each call. */
export function hintsFor(findings: Findings): string[] {
  const { calls, setups, mistakes, sharedMistakes } = findings
  const involved = calls.flatMap(({ call }) =>
    [call.answeredBy?.setup ?? [], call.passedBy ?? []].flat(),
  )
  const suspects = [...new Set([...setups, ...mistakes, ...involved, ...sharedMistakes])]
  const ofSetups = suspects.flatMap((setup) =>
    HINTS.flatMap((hint) => hint.ofSetup?.(setup) ?? []).map((text) => lineFor(setup, text)),
  )
  const ofCalls = calls.flatMap((call) =>
    HINTS.flatMap((hint) => hint.ofCall?.(call, findings) ?? []),
  )
  const ofTest = HINTS.flatMap((hint) => hint.ofTest?.(findings) ?? [])
  return [...ofTest, ...atMost([...new Set([...ofSetups, ...ofCalls])])]
}

// The functions below make a row from a condition and a text.

function forTest<Evidence>(
  find: (findings: Findings) => Evidence | false | undefined,
  say: (evidence: Evidence, findings: Findings) => string,
): Hint {
  return {
    ofTest(findings) {
      const evidence = find(findings)
      return evidence ? [say(evidence, findings)] : []
    },
  }
}

/** The condition is where `setup.note` is called with this kind. */
function forMistake(kind: Mistake['kind'], say: (detail: string, method: string) => string): Hint {
  return {
    ofSetup({ mistakes, method: { name } }) {
      const method = name === 'defaultResponseInit' ? name : `${name}()`
      const noted = mistakes.filter((mistake) => mistake.kind === kind)
      return noted.map(({ detail }) => say(clip(detail, 400), method))
    },
  }
}

// The functions below are the conditions that are too long for their rows.

function isUnanswered({ answeredBy }: Call): boolean {
  return answeredBy?.kind !== 'set' || answeredBy.setup?.method.routeKind === 'default route'
}

function sharedReply({ test, calls, overlapping }: Findings): 'got' | 'may have got' | false {
  if (!test.isConcurrent) return false
  const setters = calls.map(({ call }) => call.answeredBy?.setup?.test)
  if (setters.some((setter) => setter?.isConcurrent && setter.id !== test.id)) return 'got'
  return overlapping.some((wasShared) => wasShared()) && 'may have got'
}
