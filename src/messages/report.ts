// The block that is added to the output of a failed test.
import type { Call } from '../http/call'
import type { Origin } from '../http/origin'
import { isObject } from '../platform/objects'
import { hideInText, MASKING } from '../platform/secrets'
import { clip, clipBytes, show, showUrl } from '../platform/show'
import { hasPrinted, type Test } from '../runner/test'
import { nameRoute, nearMisses } from './nearMisses'
import type { Entry, Notes, Sent } from './notes'
import { at } from './places'
import { shadowed, slipsIn } from './slips'
import { count, indent, showCall, showMatcher } from './text'

const [FIRST_CALLS, LAST_CALLS] = [5, 15]
const MOST_LINES = 8

export function failureReport(notes: Notes): Error | undefined {
  const { test, entries, origins } = notes
  const unused = origins.items.filter((origin) => origin.unused > 0)
  if (!entries.count && !unused.length) return undefined

  const sent = entries.items.filter((entry) => 'call' in entry)
  const involved = sent.flatMap(({ call }) =>
    [call.answeredBy?.origin ?? [], call.passedBy ?? []].flat(),
  )
  const suspects = new Set([
    ...notes.sharedSlips.items,
    ...notes.slips.items,
    ...origins.items,
    ...involved,
  ])
  const slips = [...[...suspects].flatMap(slipsIn), ...sent.slice(-LAST_CALLS).flatMap(shadowed)]
  const findings = [
    ...atMost(unused.map((origin) => `Not used: ${describeUnused(origin)}`)),
    ...atMost([...new Set(slips)]),
  ]
  const message = [
    'fetch calls in this test',
    clipBytes(indent(entries.count ? listCalls(notes) : ['none']).join('\n'), 5000),
    ...(findings.length ? [clipBytes(findings.join('\n'), 2500)] : []),
  ].join('\n')
  // A runner prints the stack, in which no frame would help. This one keeps Jest from dimming the text.
  return Object.assign(new Error(message), { stack: message })

  function describeUnused(origin: Origin): string {
    const what = /^(route|hold)/.test(origin.method) ? nameRoute(origin) : `${origin.method}()`
    return what + at(origin, test) + (origin.unused > 1 ? ` (${origin.unused} replies)` : '')
  }
}

function atMost(lines: string[]): string[] {
  const more = lines.length - MOST_LINES
  return more > 0 ? [...lines.slice(0, MOST_LINES), `… and ${more} more`] : lines
}

function listCalls({ entries: { items, count: total }, test }: Notes): string[] {
  const list = (part: Entry[], first: number): string[] =>
    part.flatMap((entry, index) => describeEntry(entry, first + index, test))
  const skipped = total - FIRST_CALLS - LAST_CALLS
  if (skipped <= 0) return list(items, 1)
  return [
    ...list(items.slice(0, FIRST_CALLS), 1),
    `… ${count(skipped, 'more call')}`,
    ...list(items.slice(-LAST_CALLS), total - LAST_CALLS + 1),
  ]
}

function describeEntry(entry: Entry, number: number, test: Test): string[] {
  if (!('call' in entry)) {
    return [`${number}. fetch(${show(typeof entry.input === 'string' ? showUrl(entry.input) : entry.input)})  not sent: ${showError(entry.problem)}`]
  }
  const { call, result } = entry
  const line = `${number}. ${showCall(call)}  ${describeOutcome(call, result)}${describeSource(call, test)}`
  const isExplained =
    result &&
    'error' in result &&
    call.answeredBy?.kind === 'refused' &&
    hasPrinted(test, result.error as Error)
  return [line, ...(isExplained ? [] : indent(explainRoutes(entry, test), '     '))]
}

function describeOutcome(call: Call, result: Entry['result']): string {
  if (!result) return 'still pending'
  if ('error' in result) {
    return call.answeredBy?.kind === 'refused'
      ? 'refused'
      : `rejected with ${showError(result.error)}`
  }
  const { value } = result
  return isObject(value) && 'status' in value ? show(value.status) : `returned ${show(value, 60)}`
}

function describeSource({ answeredBy, passedBy, held }: Call, test: Test): string {
  const { kind, origin } = answeredBy ?? {}
  if (kind === 'empty') return ' and empty, as nothing matched'
  if (kind === 'refused') {
    return `, as nothing ${origin ? `in replay()${at(origin, test)} ` : ''}matched`
  }
  if (kind === 'data') return ', from the URL itself'
  if (kind === 'network') {
    if (origin) return `, from the network, for replay()${at(origin, test)}`
    if (!passedBy) return ', let through to the network by isMocking'
    const rule = `${passedBy.method}(${passedBy.matcher === undefined ? '' : showMatcher(passedBy.matcher)})`
    return `, let through to the network by ${rule}${at(passedBy, test)}`
  }
  if (!origin) return ''
  if (held) return `, held${at(origin, test)}`
  const isRoute = /^(route|defaultRoute)/.test(origin.method)
  return `, from ${isRoute ? nameRoute(origin) : `${origin.method}()`}${at(origin, test)}`
}

function explainRoutes(sent: Sent, test: Test): string[] {
  const { answeredBy } = sent.call
  if (sent.routes.all.some((route) => route === answeredBy)) return []
  const isUnanswered = answeredBy?.kind === 'empty' || answeredBy?.kind === 'refused'
  return nearMisses(sent, 2, test)
    .filter(({ isClose }, index) => isClose || (isUnanswered && index === 0))
    .map(({ title, reasons }) => `${title}: ${reasons.join('; ')}`)
}

function showError(error: unknown): string {
  if (!isObject(error) || typeof error.message !== 'string') return show(error, 100)
  const [firstLine = ''] = error.message.split('\n', 1)
  return clip(hideInText(`${String(error.name)}: ${firstLine.slice(0, 2000).trim()}`, MASKING), 200)
}
