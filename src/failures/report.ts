// Builds the block that is added to the output of a failed test.
import { bytesOf, encodeBody } from '../body/encode'
import { isStream } from '../body/streams'
import type { Call } from '../call/call'
import { bodyOf } from '../classes/body'
import { extrasOf } from '../classes/members'
import { Buffer } from '../platform/host'
import { isObject, isResponse } from '../platform/objects'
import { hasPrinted } from '../runners/current'
import type { Test } from '../runners/runner'
import { MASKING, redactText } from '../text/secrets'
import { clip, clipBytes, show, showUrl } from '../text/show'
import { hintsFor } from './hints'
import { nearMisses, removedMatch, type NearMiss } from './nearMisses'
import {
  hasFailedWith,
  type Findings,
  type LogEntry,
  type LoggedCall,
  type TestLog,
} from './testLog'
import { at, count, describeLeftover, indent, nameRule, nameSetup, showCall, STRAY } from './text'

/** Returns `undefined` if the mock has nothing to say about the test. */
export function failureReport(log: TestLog): string | undefined {
  const { entries, setups } = log
  const { lines, mentioned } = listCalls(log)
  const findings = { ...log, calls: entries.filter((entry) => 'call' in entry), mentioned }
  // A test that neither made nor expected a call cannot have failed through a reply.
  if (!entries.length && !setups.some((setup) => setup.expectsCall)) {
    return hintsFor({ ...findings, setups: [], mistakes: [], sharedMistakes: [] })[0]
  }
  const hints = hintsFor(findings)
  return [
    'fetch calls in this test',
    ...indent(lines.length ? lines : ['none']),
    ...(hints.length ? [clipBytes(hints.join('\n'), 2500)] : []),
  ].join('\n')
}

/** Builds the warning for a test that seems to call in an endless loop. */
export function loopWarning(entry: LogEntry, { test, entries }: TestLog): string {
  // A call that must read its body first has no answer yet, so the call before it stands in.
  const sources = [entry, entries.at(-2)].map((each) =>
    each && 'call' in each ? describeSource(each.call, test) : '',
  )
  const latest =
    'call' in entry
      ? `${showCall(entry.call)}${sources.find(Boolean) ?? ''}`
      : describeEntry(entry, test)
  return (
    `The test ${JSON.stringify(test.name.slice(0, 100))} has made ${entry.number} calls, and may be in a loop that never ends. ` +
    `Latest call: ${latest}.`
  )
}

// The functions below list the test's calls, each with its outcome and what answered it.

const FIRST_CALLS = 5
const LAST_CALLS = 15
const MAX_CALL_LIST_BYTES = 5000

function listCalls({ entries, entryCount, test }: TestLog): {
  lines: string[]
  mentioned: Findings['mentioned']
} {
  const skipped = Math.max(0, entryCount - FIRST_CALLS - LAST_CALLS)
  const shown = skipped
    ? [...entries.slice(0, FIRST_CALLS), ...entries.slice(-LAST_CALLS)]
    : entries
  const near = shown.map((entry) =>
    'call' in entry ? routesWorthNaming(entry, entry.result, test) : [],
  )
  const described = shown.map((entry, index) => {
    const line = `${index + 1 + (index < FIRST_CALLS ? 0 : skipped)}. ${describeEntry(entry, test)}`
    const routes = near[index]!.map(({ title, reasons }) => `${title}: ${reasons.join('; ')}`)
    return [line, ...notesOn(entry, test), ...routes].join('\n     ')
  })
  const isLong = Buffer.byteLength(described.join()) > MAX_CALL_LIST_BYTES
  const lines = described.map((text) =>
    isLong ? clipBytes(text, Math.floor(MAX_CALL_LIST_BYTES / shown.length) - 30) : text,
  )
  if (skipped) lines.splice(FIRST_CALLS, 0, `… ${count(skipped, 'more call')}`)
  const setups = near.map((list) => list.map(({ setup }) => setup))
  return { lines, mentioned: new Map(shown.map((entry, index) => [entry, setups[index]!])) }
}

function notesOn(entry: LogEntry, test: Test): string[] {
  const answeredBy = 'call' in entry ? entry.call.answeredBy : undefined
  const isEmpty = answeredBy?.kind !== 'empty' && wasEmptyJson(entry, test)
  return [
    ...(entry.leftBy === undefined ? [] : [describeLeftover(entry.leftBy)]),
    ...('call' in entry && entry.suspects ? [STRAY] : []),
    ...(isEmpty ? ['its body was empty, so reading it as JSON failed'] : []),
    ...(answeredBy?.notes?.() ?? []),
  ]
}

/** The test may have caught the error of `json()`, or may have parsed the text itself. */
function wasEmptyJson({ result }: LogEntry, test: Test): boolean {
  const response = result && 'value' in result ? result.value : undefined
  if (!isResponse(response)) return false
  const { readBy } = extrasOf(response) ?? {}
  const wasParsed = readBy === 'json' || (readBy && hasFailedWith(test, /end of JSON input/))
  const body = wasParsed ? bodyOf(response) : undefined
  return body !== undefined && !isStream(body) && bytesOf(encodeBody(body ?? ''))?.length === 0
}

function describeEntry(entry: LogEntry, test: Test): string {
  if ('call' in entry) {
    return `${showCall(entry.call)}  ${describeOutcome(entry.call, entry.result)}${describeSource(entry.call, test)}`
  }
  const input = typeof entry.input === 'string' ? showUrl(entry.input) : entry.input
  return `fetch(${show(input)})  not sent: ${showError(entry.problem)}`
}

function describeOutcome(call: Call, result: LogEntry['result']): string {
  if (!result) return 'still pending'
  if ('printedError' in result) {
    return `rejected with ${clip(redactText(result.printedError, MASKING), 200)}`
  }
  if ('error' in result) {
    return call.answeredBy?.kind === 'refused'
      ? 'refused'
      : `rejected with ${showError(result.error)}`
  }
  const { value } = result
  try {
    return isObject(value) && 'status' in value ? show(value.status) : `returned ${show(value, 60)}`
  } catch {
    return 'returned an object that cannot be read'
  }
}

function describeSource({ answeredBy, passedBy, held }: Call, test: Test): string {
  const { kind, setup } = answeredBy ?? {}
  if (kind === 'empty') return ' and empty, because nothing matched'
  if (kind === 'refused') {
    return `, because nothing ${setup ? `in replay()${at(setup, test)} ` : ''}matched`
  }
  if (kind === 'data') return ', from the URL itself'
  if (kind === 'network') {
    if (setup) return `, from the network, for replay()${at(setup, test)}`
    if (!passedBy) return ', let through to the network by isMocking'
    return `, let through to the network by ${nameRule(passedBy)}${at(passedBy, test)}`
  }
  if (!setup) return ''
  if (held) return `, held${at(setup, test)}`
  return `, from ${setup.method.routeKind === 'hold' ? 'hold()' : nameSetup(setup)}${at(setup, test)}`
}

function routesWorthNaming(sent: LoggedCall, result: LogEntry['result'], test: Test): NearMiss[] {
  const { answeredBy } = sent.call
  // A catch-all may have taken the call. The test's own unused routes are explained further down.
  if (sent.routes.all.some((route) => route === answeredBy)) {
    const near = nearMisses(sent, 2, test)
    return near.filter(({ setup, hasSameAddress }) => hasSameAddress && !setup.used && !setup.test)
  }
  const isRefused = answeredBy?.kind === 'refused'
  // The test's own error is then the refusal, which lists the same routes.
  if (isRefused && result && 'error' in result && hasPrinted(test, result.error as Error)) return []
  const isUnanswered = isRefused || answeredBy?.kind === 'empty'
  return [nearMisses(sent, 2, test), removedMatch(sent, test)].flatMap((list) =>
    list.filter(({ isClose }, index) => isClose || (isUnanswered && index === 0)),
  )
}

function showError(error: unknown): string {
  if (!isObject(error) || typeof error.message !== 'string') return show(error, 100)
  const [firstLine = ''] = error.message.split('\n', 1)
  return clip(
    redactText(
      `${String(error.name)}: ${firstLine.slice(0, 2000).trim().replace(/\.$/, '')}`,
      MASKING,
    ),
    200,
  )
}
