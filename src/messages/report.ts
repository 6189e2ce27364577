// The block that is added to the output of a failed test.
import type { Origin } from '../http/origin'
import { clipBytes } from '../platform/show'
import type { Test } from '../runner/test'
import { listCalls } from './callList'
import { nameRoute } from './nearMisses'
import type { Notes } from './notes'
import { at } from './places'
import { shadowed, slipsIn } from './slips'
import { indent } from './text'

const MOST_LINES = 8
// Jest takes all but the first line for stack frames unless it finds one. It leaves this one out.
const UNSEEN_FRAME = '    at report (node:internal/process/task_queues:1:1)'

export function failureReport(notes: Notes): Error | undefined {
  const { test, entries, origins } = notes
  const unused = origins.items.filter((origin) => origin.unused > 0)
  if (!entries.count && !unused.length) return undefined

  const { lines, mentioned } = listCalls(notes)
  const unmentioned = unused.filter((origin) => !mentioned.includes(origin))
  const findings = [
    ...atMost(unmentioned.map((origin) => describeUnused(origin, test))),
    ...atMost(findSlips(notes)),
  ]
  const message = [
    'fetch calls in this test',
    ...indent(lines.length ? lines : ['none']),
    ...(findings.length ? [clipBytes(findings.join('\n'), 2500)] : []),
  ].join('\n')
  return Object.assign(new Error(message), { stack: `${message}\n${UNSEEN_FRAME}` })
}

function describeUnused(origin: Origin, test: Test): string {
  const what = /^(route|hold)/.test(origin.method) ? nameRoute(origin) : `${origin.method}()`
  return `Not used: ${what}${at(origin, test)}${origin.unused > 1 ? ` (${origin.unused} replies)` : ''}`
}

function findSlips({ entries, origins, slips, sharedSlips }: Notes): string[] {
  const sent = entries.items.filter((entry) => 'call' in entry)
  const involved = sent.flatMap(({ call }) =>
    [call.answeredBy?.origin ?? [], call.passedBy ?? []].flat(),
  )
  const suspects = new Set([...origins.items, ...slips.items, ...involved, ...sharedSlips.items])
  return [...new Set([...[...suspects].flatMap(slipsIn), ...sent.flatMap(shadowed)])]
}

function atMost(lines: string[]): string[] {
  const more = lines.length - MOST_LINES
  return more > 0 ? [...lines.slice(0, MOST_LINES), `… and ${more} more`] : lines
}
