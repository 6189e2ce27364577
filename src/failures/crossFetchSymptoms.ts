// Recognises a failing test that was written for 3.0.3 and needs cross-fetch's classes.
// Each symptom here is listed in docs/migration.md.
import type { Call } from '../call/call'
import { extrasOf } from '../classes/members'
import { host } from '../platform/host'
import { isObject, isResponse } from '../platform/objects'
import type { LogEntry, TestLog } from './testLog'

/** What a failed test has shown. */
interface Evidence {
  /** The text of the test's errors, and of the errors for calls that were not sent. */
  text: string
  /** The calls that used the environment's own classes. */
  calls: Call[]
  /** The responses that the test received or was rejected with. */
  responses: Response[]
  /** True if the real node-fetch may be running over `http: true`, and causing its own errors. */
  usesHttp: boolean
}

// Matches "FetchError" and "request to /users failed, reason: …".
const NODE_FETCH_ERROR =
  /FetchError|invalid json response body|request to \S+ failed, reason|body used already|Only absolute URLs|Only HTTP\(S\) protocols/
// Matches "response.body.pipe is not a function" and "body.equals is not a function".
const NODE_BODY_METHOD = /body\)?\.(pipe|on|once|equals|slice|subarray) is not a function/
// Matches the errors for a bad `mode`, `credentials` or `cache`, and for a password in a URL.
const REFUSED_REQUEST =
  /Request constructor: |includes credentials|'only-if-cached' can be set|unsupported in no-cors mode/
// Matches a colour code in a runner's message.
// eslint-disable-next-line no-control-regex
const COLOUR = /\x1b\[\d+m/g

/** What the test seems to expect, and how to recognise that. */
const SYMPTOMS: Record<string, (evidence: Evidence) => boolean> = {
  "node-fetch's errors": ({ text, responses, usesHttp }) => {
    if (usesHttp) return false
    const hasParsedJson = responses.some((response) => extrasOf(response)?.readBy === 'json')
    return NODE_FETCH_ERROR.test(text) || (hasParsedJson && text.includes('invalid json'))
  },
  'a body that is a Buffer or a Node stream': ({ text }) =>
    NODE_BODY_METHOD.test(text) ||
    (text.includes('ReadableStream') && text.includes('Buffer')) ||
    // Jest 30 throws this as it tries to print the difference between a Buffer and a web stream.
    text === 'Illegal invocation',
  'request.url to stay relative': ({ text, calls }) =>
    calls.some(
      (call) => call.isRelative && quotes(text, call.requestUrl) && quotes(text, relativeUrl(call)),
    ),
  'a request that only node-fetch accepts': ({ text }) => REFUSED_REQUEST.test(text),
  'a statusText on a hand-made Response': ({ text, responses }) =>
    responses.map(missingStatusText).some((phrase) => phrase && text.match(`\\b${phrase}\\b`)),
}

/** Says what the test seems to expect, if its failure points to the classes. */
export function expectedOfNodeFetch({ test, entries }: TestLog): string | undefined {
  // A browser cannot load cross-fetch's classes.
  if (host.name !== 'Node') return undefined
  const allCalls = entries.flatMap((entry) => ('call' in entry ? entry.call : []))
  const calls = allCalls.filter(({ classes, via }) => classes.family.isNative && !via.transport)
  const problems = entries.flatMap((entry) => ('problem' in entry ? entry.problem.message : []))
  if (!calls.length && !problems.some((problem) => REFUSED_REQUEST.test(problem))) return undefined

  // Our own assertions quote URLs in both forms, and work with any classes.
  const errors = test.errors().map(textOf)
  const texts = errors.filter((text) => !text.startsWith('expect(fetchMock)'))
  const evidence: Evidence = {
    text: [...texts, ...problems].join('\n'),
    calls,
    responses: entries.map(settledValue).filter(isResponse),
    usesHttp: allCalls.some(({ via }) => via.transport),
  }
  return Object.keys(SYMPTOMS).find((name) => SYMPTOMS[name]!(evidence))
}

/** Vitest shortens the values in `message`, and has them in full in the other fields. */
function textOf(error: unknown): string {
  if (!isObject(error)) return ''
  const parts = [error.message, error.diff].filter((part) => typeof part === 'string')
  const values = [error.expected, error.actual].filter((value) => typeof value === 'string')
  return [...parts, ...values.map((value) => `"${value}"`)].join('\n').replace(COLOUR, '')
}

function settledValue({ result }: LogEntry): unknown {
  if (!result) return undefined
  if ('value' in result) return result.value
  return 'error' in result ? result.error : undefined
}

/** Returns the `statusText` that node-fetch would have filled in, if the response has none. */
function missingStatusText(response: Response): string | undefined {
  try {
    return response.statusText === '' ? host.reasonPhrase(response.status) : undefined
  } catch {
    // The getters throw on an object that merely inherits from Response.
    return undefined
  }
}

function relativeUrl({ url }: Call): string {
  return url.pathname + url.search
}

function quotes(text: string, value: string): boolean {
  return text.includes(`"${value}"`) || text.includes(`'${value}'`)
}
