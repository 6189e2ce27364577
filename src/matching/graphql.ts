// Finds and matches the GraphQL operations in a call.
// https://graphql.github.io/graphql-over-http/
import { decodeText, parseJson } from '../body/decode'
import { bytesOf } from '../body/encode'
import { parseForm } from '../body/form'
import type { Call } from '../call/call'
import { headerValue } from '../call/headers'
import { isIterable, isRecord, ownValue, type Fields } from '../platform/objects'
import { badValue } from '../text/errors'
import {
  compare,
  compareJson,
  isAsymmetric,
  isTextMatcher,
  BODY_INCOMPLETE,
  PASS,
  type Check,
  type Miss,
} from './compare'

interface Operation {
  name?: string
  variables: Fields
}

// This finds a comment, a block string, a string, a bracket, or a name with any sigil before it.
const GRAPHQL_TOKEN = /#.*|"""(?:\\"""|[^])*?(?:"""|$)|"(?:[^"\\\n]|\\.)*"?|[{}()]|[@$]?\w+/g

/** Returns several operations for a batch, and none for a call that is not GraphQL. */
export function operationsOf(call: Call): Operation[] {
  return [payloadOf(call)]
    .flat()
    .flatMap((payload) => (isRecord(payload) && toOperation(payload)) || [])
}

// Matches "application/graphql; charset=utf-8", whose body is the query itself.
const GRAPHQL_TYPE = /^application\/graphql(;|$)/i

function payloadOf(call: Call): unknown {
  const { url, headers } = call
  const inUrl = Object.fromEntries(url.searchParams)
  const bytes = call.decodedBody()
  if (!bytes?.length) return inUrl
  const type = headerValue(headers, 'content-type') ?? ''
  if (GRAPHQL_TYPE.test(type)) return { ...inUrl, query: decodeText(bytes) }
  const json = parseJson(decodeText(bytes))
  if (json !== undefined) return json
  const form = Object.fromEntries(parseForm(bytes, type) ?? [])
  // An upload has its operations in one field.
  return typeof form.operations === 'string' ? parseJson(form.operations) : form
}

function toOperation({
  query,
  operationName,
  variables: given,
  extensions,
  documentId,
  doc_id: relayDocumentId,
  id,
}: Fields): Operation | undefined {
  const parsed = typeof given === 'string' ? parseJson(given) : given
  const variables = isRecord(parsed) ? parsed : {}
  if (operationName && typeof operationName === 'string') return { name: operationName, variables }
  const found = typeof query === 'string' ? firstOperation(query) : undefined
  // Relay sends a bare `id`. Only the variables next to it distinguish it from any other `id`.
  const storedAs = documentId ?? relayDocumentId ?? (given === undefined ? undefined : id)
  const isPersisted =
    typeof storedAs === 'string' || JSON.stringify([extensions]).includes('persistedQuery')
  return found || isPersisted ? { name: found?.name, variables } : undefined
}

function firstOperation(document: string): { name?: string } | undefined {
  let depth = 0
  /** The names seen outside brackets since the last definition ended. */
  let head: string[] = []
  for (const [token] of document.matchAll(GRAPHQL_TOKEN)) {
    if (token === '{' && !depth) {
      const [keyword = 'query', name] = head
      if (['query', 'mutation', 'subscription'].includes(keyword)) {
        return { name: name?.startsWith('@') ? undefined : name }
      }
      head = []
    }
    if (token === '{' || token === '(') depth++
    else if (token === '}' || token === ')') depth--
    else if (!depth && !/^[#"]/.test(token)) head.push(token)
  }
  return undefined
}

// The functions below match `operation` and `variables`.
// In a batch, a single operation must match both.

interface OperationMatcher {
  check: Check
  variables: (call: Call) => Fields
}

/** Returns `undefined` for a matcher with neither field. */
export function parseOperationMatcher(
  operation?: unknown,
  variables?: unknown,
): OperationMatcher | undefined {
  if (operation === undefined && variables === undefined) return undefined
  if (operation !== undefined && typeof operation !== 'string' && !isTextMatcher(operation)) {
    throw badValue('operation', 'a name, or a matcher such as expect.stringMatching()', operation)
  }
  if (variables !== undefined && (!isRecord(variables) || isIterable(variables))) {
    throw badValue('variables', 'an object of names and values', variables)
  }
  const missesOf = (sent: Operation): readonly Miss[] => [
    ...(operation === undefined ? PASS : compare('operation', operation, sent.name)),
    ...compareVariables(variables ?? {}, sent.variables),
  ]
  // A different operation is a worse match than the right operation with the wrong variables.
  const size = (misses: readonly Miss[]): number =>
    misses.length + (misses[0]?.field === 'operation' ? 1e9 : 0)
  const nearest = (call: Call): { sent: Operation; misses: readonly Miss[] } | undefined =>
    operationsOf(call)
      .map((sent) => ({ sent, misses: missesOf(sent) }))
      .sort((a, b) => size(a.misses) - size(b.misses))[0]
  return {
    check(call) {
      if (!bytesOf(call.body)) return BODY_INCOMPLETE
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
