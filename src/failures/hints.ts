// The hints under a failed test's calls. To add one, add a row to `HINTS`. Base its condition on
// what the mock knows has happened, because the text of a test's error seldom tells the cause.
import type { Call } from '../call/call'
import { hasListedValues, headerValue, toHeaderList, type HeaderList } from '../call/headers'
import type { Mistake, Setup } from '../call/setup'
import { actualHeaders, extrasOf } from '../classes/members'
import { REDIRECT_STATUSES } from '../classes/statics'
import { host } from '../platform/host'
import { cookieJar } from '../platform/jsdom'
import { isResponse } from '../platform/objects'
import { isAbsolute } from '../platform/url'
import { isJest, runningJest } from '../runners/jestObject'
import { clip } from '../text/show'
import { expectedOfNodeFetch } from './crossFetchSymptoms'
import { adviceFor } from './initKeys'
import { FETCH_MOCK_PREFIX, joinedPatternHint, patternHint } from './misses'
import { nockHint } from './nockHint'
import { hasFailedWith, type Findings, type LogEntry, type ReportedMock } from './testLog'
import { atMost, lineFor } from './text'
import { callsInOtherTests, describeUnused, shadowed } from './unused'

/** A hint is about one kind of subject. It returns its lines, or none if it does not apply. */
interface Hint {
  ofTest?: (findings: Findings) => string[]
  ofSetup?: (setup: Setup) => string[]
  ofCall?: (logged: Findings['calls'][number], findings: Findings) => string[]
}

const SIGNATURE = '(request, { params, url }) => ({ body, status })'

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
  forTest(
    lacksXhr,
    () =>
      'xhr: true needs jsdom, because the node environment has no XMLHttpRequest. Run this file in jsdom, or use http: true for a client such as axios.',
  ),
  forTest(
    (findings) => expectedCallInVain(findings) && !isGlobalFetch(findings),
    () =>
      'No call arrived, and this mock is not the global fetch. Call enableMocks(), or pass the mock to the code.',
  ),
  forTest(
    (findings) =>
      expectedCallInVain(findings) &&
      isGlobalFetch(findings) &&
      optionsForOtherClients(findings).join('; '),
    (options) =>
      `No call arrived. A client that does not use fetch goes to the real network, unless enableMocks() has its option: ${options}.`,
  ),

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
    'pairAsBody',
    (_detail, method) =>
      `the reply [body, init] is sent as a JSON array, with a 200. Only mockResponses() takes pairs, so give ${method} the two as separate arguments.`,
  ),
  forMistake(
    'openStream',
    () => 'stream() was never ended, so its reader waited for more. Call end() or fail() on it.',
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
  forMistake(
    'statusFirst',
    (status) =>
      `the reply function returned [${status}, …], which is sent as a JSON array. Return { status: ${status}, body }.`,
  ),
  forMistake(
    'optionsAsBody',
    (keys) =>
      `the reply { ${keys} } is sent as JSON. Give the body and then an init, or use mockReject() or networkError to fail the call.`,
  ),
  { ofSetup: ({ matcher }) => patternHint(matcher) },
  forSetup(
    ({ matcher }) => typeof matcher === 'string' && FETCH_MOCK_PREFIX.test(matcher),
    "a prefix such as begin: or express: is read as part of the URL. Use a pattern, such as '* https://api.test/*'.",
  ),
  forSetup(
    ({ matcher }) => typeof matcher === 'function' && matcher.length > 1,
    'a matcher function gets one argument, which is the Request.',
  ),

  { ofCall: shadowed },
  forCall(
    ({ reply, via, settings, answeredBy }, { options }) =>
      !options.followRedirects &&
      answeredBy?.setup?.method.name !== 'replay' &&
      !via.transport &&
      settings.redirect !== 'manual' &&
      REDIRECT_STATUSES.includes(Number((reply?.response ?? reply?.init)?.status)) &&
      headerValue(replyHeaders(reply), 'location'),
    () =>
      'the redirect was not followed. To follow it, use enableMocks({ followRedirects: true }).',
  ),
  forCall(
    ({ delay }) => delay,
    ({ milliseconds, isOnFakeTimers }) =>
      `the reply is still waiting for its delay of ${milliseconds} ms.` +
      (isOnFakeTimers ? ` Fake timers are on, so call advanceTimersByTime(${milliseconds}).` : ''),
  ),
  forCall(
    ({ reply, via, cookies }) =>
      !cookies && !via.transport && cookieJar() && headerValue(replyHeaders(reply), 'set-cookie'),
    () =>
      "the reply's set-cookie was not stored. To keep cookies, use enableMocks({ cookies: true }).",
  ),
  forCall(
    ({ reply, via, cookies }) =>
      !cookies &&
      !via.transport &&
      reply?.init.headers?.some(
        (header) => /^set-cookie$/i.test(header[0]) && hasListedValues(header),
      ),
    () =>
      "fetch joins a list of values for set-cookie into one. Give pairs: headers: [['set-cookie', 'a=1'], ['set-cookie', 'b=2']].",
  ),
  forCall(
    ({ method, reply }) => method === 'HEAD' && reply?.body?.content,
    () => "the reply's body was dropped, because the request's method is HEAD.",
  ),
  forCall(
    ({ pendingFunction }, _state, result) =>
      pendingFunction && result && 'error' in result && isResponse(result.error),
    () => 'the reply function threw a Response, which rejects the call. Return it instead.',
  ),
  forThrowingFunction(
    readsOtherMocksArguments,
    `the reply function threw, and reads arguments that it does not get. Write it as ${SIGNATURE}.`,
  ),
  forThrowingFunction(
    (source, { requestUrl }) => !isAbsolute(requestUrl) && /\bURL\(/.test(source),
    `the reply function threw, and new URL() does not take a relative request.url. Its second argument has the URL: ${SIGNATURE}.`,
  ),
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

function forSetup(when: (setup: Setup) => boolean, text: string): Hint {
  return { ofSetup: (setup) => (when(setup) ? [text] : []) }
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

/** The line starts with the place where the call's reply was set up. */
function forCall<Evidence>(
  find: (
    call: Call,
    state: ReportedMock,
    result: LogEntry['result'],
  ) => Evidence | false | undefined,
  say: (evidence: Evidence) => string,
): Hint {
  return {
    ofCall({ call, result }, { state }) {
      const setup = call.answeredBy?.setup
      const evidence = setup && find(call, state, result)
      return evidence ? [lineFor(setup, say(evidence))] : []
    },
  }
}

/** `when` gets the source code of a reply function that threw or rejected. */
function forThrowingFunction(when: (source: string, call: Call) => boolean, text: string): Hint {
  return forCall(
    (call, _state, result) =>
      result &&
      call.pendingFunction &&
      !call.signal?.aborted &&
      when(String(call.pendingFunction), call),
    () => text,
  )
}

// The functions below are the conditions that are too long for their rows.

function lacksXhr({ state, test }: Findings): boolean {
  const isMissing = !!state.options.xhr && !globalThis.XMLHttpRequest
  return isMissing && hasFailedWith(test, /XMLHttpRequest is not defined/)
}

function expectedCallInVain(findings: Findings): boolean {
  const { entries, setups } = findings
  const isExplained = lacksXhr(findings) || callsInOtherTests(findings).length > 0
  return !entries.length && setups.some((setup) => setup.expectsCall) && !isExplained
}

function isGlobalFetch({ state }: Findings): boolean {
  return state.installer.enabled || globalThis.fetch === state.mock
}

/** Lists the options that are off and would apply in this environment. */
function optionsForOtherClients({ state: { options } }: Findings): string[] {
  const hasXhr = !!globalThis.XMLHttpRequest
  const inNode = host.name === 'Node'
  // Only Jest lets the mock replace the module node-fetch.
  const overHttp = `${hasXhr ? '' : 'axios, '}got, ${isJest(runningJest) ? '' : 'node-fetch, '}most SDKs`
  return [
    ...(hasXhr && !options.xhr ? ['xhr: true (XMLHttpRequest, axios)'] : []),
    ...(inNode && !options.http ? [`http: true (${overHttp})`] : []),
    ...(inNode && !options.undici ? ['undici: true (undici, a fetch saved earlier)'] : []),
  ]
}

function replyHeaders(reply: Call['reply']): HeaderList {
  const given = reply?.response && extrasOf(reply.response) && actualHeaders(reply.response)
  return given ? toHeaderList(given) : (reply?.init.headers ?? [])
}

// Captures "req" in "async (req) => …", or "{ request }" in "function ({ request }) { … }".
const FIRST_PARAMETER = /^(?:async\b)?\s*(?:[\w\s]*\()?\s*(\{[^}]*\}|\w+)/
const FOREIGN_FIELD = '(request|params|query|cookies)\\b'

/**
 * Recognises msw's `({ request, params })`, compiled or not, its older `(req, res, ctx)`, nock's
 * `(uri, body)` and `request.params`.
 */
function readsOtherMocksArguments(source: string): boolean {
  const parameter = FIRST_PARAMETER.exec(source)?.[1]
  if (!parameter) return false
  if (/^ur[il]$/.test(parameter) || /^[^)]*\bres,/.test(source)) return true
  if (parameter.startsWith('{')) return new RegExp(`\\b${FOREIGN_FIELD}`).test(parameter)
  const use = `\\b${parameter}\\.${FOREIGN_FIELD}|\\b${FOREIGN_FIELD}[^{}]*\\} = ${parameter}\\b`
  return new RegExp(use).test(source)
}

function isUnanswered({ answeredBy }: Call): boolean {
  return answeredBy?.kind !== 'set' || answeredBy.setup?.method.routeKind === 'default route'
}

function sharedReply({ test, calls, overlapping }: Findings): 'got' | 'may have got' | false {
  if (!test.isConcurrent) return false
  const setters = calls.map(({ call }) => call.answeredBy?.setup?.test)
  if (setters.some((setter) => setter?.isConcurrent && setter.id !== test.id)) return 'got'
  return overlapping.some((wasShared) => wasShared()) && 'may have got'
}
