import fetchMock from 'jest-fetch-mock'
import { formOf, messageOf, openStream, rejectionOf, textOf, useMock } from '../support/platform'

useMock()

const post = (body, headers = {}) => ({ method: 'POST', body, headers })
const json = (payload) => ['/graphql', post(JSON.stringify(payload))] as const
const query = 'query User($id: Int) { user(id: $id) { name } }'
const variables = { id: 7, more: true }
const inUrl = (fields) => [`/graphql?${new URLSearchParams(fields)}`] as const
const extensions = { persistedQuery: { sha256Hash: 'abc' } }

test.each([
  ['a POST', json({ query, variables })],
  ['a GET', inUrl({ query, variables: JSON.stringify(variables) })],
  ['a persisted query', json({ operationName: 'User', variables, extensions })],
  [
    'a named one of two',
    json({ query: `query A { a } ${query}`, operationName: 'User', variables }),
  ],
  ['a batch', json([{ query, variables: { id: 1 } }, null, { query, variables }])],
  ['an upload', ['/graphql', post(formOf({ operations: JSON.stringify({ query, variables }) }))]],
  [
    'a URL-encoded form',
    ['/graphql', post(new URLSearchParams({ query, variables: JSON.stringify(variables) }))],
  ],
  [
    'a bare document',
    [
      inUrl({ variables: JSON.stringify(variables) })[0],
      post(query, { 'content-type': 'application/graphql' }),
    ],
  ],
])('one route serves %s', async (_name, [url, init]: never) => {
  fetchMock.route({ operation: 'User', variables: { id: 7 } }, (_, context) => ({ body: context }))
  expect(await (await fetch(url, init)).json()).toEqual({ params: {}, variables })
  expect(fetchMock).toHaveFetched({
    operation: expect.stringMatching(/^U/),
    variables: { id: expect.any(Number) },
  })
  expect(fetchMock).not.toHaveFetched({ operation: 'User', variables: { id: '7' } })
})

test.each([
  ['# query Wrong {\nmutation Save { a }', 'Save'],
  ['fragment query on A { a(b: "} query Wrong {") } subscription Save{a}', 'Save'],
  [
    'fragment F on A { a(b: """\n" } \\""" query Wrong { """) { c } }\n"query Wrong" query Save @live { a }',
    'Save',
  ],
  ['query Save($a: In = { query: 1 }) { a }', 'Save'],
  ['query ($id: ID) { a }', undefined],
  ['query @live { a }', undefined],
  ['{ a }', undefined],
  ['subquery A { a } queryx B { b } query Save { c }', 'Save'],
  ['# ab {\nquery Save { a }', 'Save'],
])('the name in %j is %s', async (query, name) => {
  await fetch(...json({ query, operationName: null }))
  expect(fetchMock).toHaveFetched({ operation: { asymmetricMatch: (found) => found === name } })
})

test('one operation of a batch must have both the name and the variables', async () => {
  await fetch(
    ...json([
      { operationName: 'A', variables: { id: 1 } },
      { operationName: 'B', variables: { id: 2, b: 1 } },
    ]),
  )
  const message = messageOf(() =>
    expect(fetchMock).toHaveFetched({ operation: 'B', variables: { id: 1, b: 2 } }),
  )
  expect(message).toContain('POST /graphql (A, B)\n  variables.id: expected 1, received 2')
})

test('variables may be an asymmetric matcher, and match a persisted query with no name', async () => {
  await fetch(...json({ variables, extensions }))
  expect(fetchMock).toHaveFetched({ variables: expect.objectContaining({ id: 7 }) })
  expect(fetchMock).not.toHaveFetched({ variables: expect.objectContaining({ id: 8 }) })
})

test('variables alone match an operation of any name', async () => {
  await fetch(...json({ query, variables, operationName: 7 }))
  expect(fetchMock).toHaveFetched({ variables: { id: 7 } })
  expect(fetchMock).toHaveFetched({ operation: 'User' })
})

test('a search is not GraphQL', async () => {
  await fetch('/search?query=shoes')
  expect(messageOf(() => expect(fetchMock).toHaveFetched({ variables: {} }))).toContain(
    'is not GraphQL',
  )
})

test('a body that has not ended is not matched', async () => {
  await fetch('/graphql?operationName=A', { ...post(openStream().stream), duplex: 'half' } as never)
  expect(messageOf(() => expect(fetchMock).toHaveFetched({ operation: 'A' }))).toContain(
    'not been read to its end',
  )
})

test('another route has no variables in its context', async () => {
  fetchMock.route('/graphql', (_, context) => Object.keys(context).join())
  expect(await textOf(...json({ query, variables }))).toBe('params')
})

test('strict mode names the operation, the nearest route and a line for it', async () => {
  fetchMock.enableMocks({ strict: true }).route({ operation: 'Teams' }).route({ operation: 'Usre' })
  const { message } = await rejectionOf(fetch(...inUrl({ query })))
  expect(message).toMatch(
    /answer GET \/graphql \(User\),.*routes:\n {2}route \{ operation: "Usre"/s,
  )
  expect(message).toContain("fetchMock.route({ operation: 'User' }, {})")
})

test.each([
  ['route', { operation: 1 }, 'operation must be'],
  ['route', { variables: [] }, 'variables must be'],
  ['mockIf', { operation: 'A' }, 'synchronous'],
])('%s(%j) is a TypeError', (method, matcher, message) => {
  expect(() => fetchMock[method](matcher)).toThrow(message)
})
