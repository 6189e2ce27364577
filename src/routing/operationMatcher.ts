// The fields `operation` and `variables`, which one and the same operation of a batch must meet.
import { bytesOf } from '../body/encode'
import type { Call } from '../http/call'
import { badValue } from '../platform/errors'
import { isIterable, isRecord, type Fields } from '../platform/objects'
import { NOT_ALL_HERE, PASS, type Check, type Miss } from './check'
import { compare, compareJson, isAsymmetric, ownValue } from './compare'
import { operationsOf, type Operation } from './graphql'

export interface OperationMatcher {
  check: Check
  variables: (call: Call) => Fields
}

/** `undefined` for a matcher with neither field. */
export function parseOperationMatcher({
  operation,
  variables,
}: Fields): OperationMatcher | undefined {
  if (operation === undefined && variables === undefined) return undefined
  if (operation !== undefined && typeof operation !== 'string' && !isAsymmetric(operation)) {
    throw badValue('operation', 'a name, or a matcher such as expect.stringMatching()', operation)
  }
  if (variables !== undefined && (!isRecord(variables) || isIterable(variables))) {
    throw badValue('variables', 'an object of names and values', variables)
  }
  const missesOf = (sent: Operation): readonly Miss[] => [
    ...(operation === undefined ? PASS : compare('operation', operation, sent.name)),
    ...compareVariables(variables ?? {}, sent.variables),
  ]
  // Another operation is further off than the right one with any variables.
  const size = (misses: readonly Miss[]): number =>
    misses.length + (misses[0]?.field === 'operation' ? 1e9 : 0)
  const nearest = (call: Call): { sent: Operation; misses: readonly Miss[] } | undefined =>
    operationsOf(call)
      .map((sent) => ({ sent, misses: missesOf(sent) }))
      .sort((a, b) => size(a.misses) - size(b.misses))[0]
  return {
    check(call) {
      if (!bytesOf(call.body)) return NOT_ALL_HERE
      return (
        nearest(call)?.misses ?? [
          { field: 'operation', reason: 'is missing: the call is not GraphQL' },
        ]
      )
    },
    variables: (call) => nearest(call)?.sent.variables ?? {},
  }
}

function compareVariables(expected: Fields, sent: Fields): readonly Miss[] {
  if (isAsymmetric(expected)) return compare('variables', expected, sent)
  const named = Object.keys(expected).map((name) => [name, ownValue(sent, name)])
  return compareJson('variables', expected, Object.fromEntries(named))
}
