// The GraphQL operations in a call. https://graphql.github.io/graphql-over-http/
import { decodeText, parseJson } from '../body/decode'
import { bytesOf } from '../body/encode'
import { parseForm } from '../body/form'
import type { Call } from '../http/call'
import { headerValue } from '../http/headers'
import { isRecord, type Fields } from '../platform/objects'

export interface Operation {
  name?: string
  variables: Fields
}

// A comment, a block string, a string, a bracket, or a name with any sign before it.
const TOKEN = /#.*|"""(?:\\"""|[^])*?(?:"""|$)|"(?:[^"\\\n]|\\.)*"?|[{}()]|[@$]?\w+/g

/** Several for a batch, and none for a call that is not GraphQL. */
export function operationsOf(call: Call): Operation[] {
  return [payloadOf(call)]
    .flat()
    .flatMap((payload) => (isRecord(payload) && toOperation(payload)) || [])
}

function payloadOf({ url, headers, body }: Call): unknown {
  const inUrl = Object.fromEntries(url.searchParams)
  const bytes = bytesOf(body)
  if (!bytes?.length) return inUrl
  const type = headerValue(headers, 'content-type') ?? ''
  if (/^application\/graphql(;|$)/i.test(type)) return { ...inUrl, query: decodeText(bytes) }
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
}: Fields): Operation | undefined {
  const parsed = typeof given === 'string' ? parseJson(given) : given
  const variables = isRecord(parsed) ? parsed : {}
  if (operationName && typeof operationName === 'string') return { name: operationName, variables }
  const found = typeof query === 'string' ? firstOperation(query) : undefined
  const isPersisted = JSON.stringify([extensions]).includes('persistedQuery')
  return found || isPersisted ? { name: found?.name, variables } : undefined
}

function firstOperation(document: string): { name?: string } | undefined {
  let depth = 0
  /** The names since the last definition ended, outside any bracket. */
  let head: string[] = []
  for (const [token] of document.matchAll(TOKEN)) {
    if (token === '{' && !depth) {
      const [keyword = 'query', name] = head
      if (/^(query|mutation|subscription)$/.test(keyword)) {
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
