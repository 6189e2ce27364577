import fc from 'fast-check'
import fetchMock from 'jest-fetch-mock'
import { seeded } from '../support/effort'
import { textOf, useMock } from '../support/platform'

useMock()

async function paramsFor(pattern, url) {
  fetchMock.resetMocks().route(pattern, (_, { params }) => ({ body: params }))
  return JSON.parse((await textOf(url)) || 'null')
}

test.each([
  ['GET */users', '/users', { '*': '' }],
  ['GET */users', 'https://a.test/v2/users', { '*': 'v2' }],
  ['GET */users', '/allusers', null],
  ['GET /users/:id?', '/users', {}],
  ['GET /users/:id?', '/users/7', { id: '7' }],
  ['GET /users/:id?', '/users/7/a', null],
  ['GET /users/:id?', '/users7', null],
  ['GET /:lang?/about', '/about', {}],
  ['GET /users/{id}?/a?b=1', '/users/7/a?b=1', { id: '7' }],
  ['GET /users/:id?a=1', '/users?a=1', null],
  ['GET /users/:id?a=1', '/users/7?a=1', { id: '7' }],
  ['GET /users/{user-id}.{format}', '/users/7.json', { 'user-id': '7', format: 'json' }],
  ['GET /v1/{name}:copy', '/v1/a:copy', { name: 'a' }],
  ['GET /Users(:id)', '/Users(7)', { id: '7' }],
  ["GET /Items(a=:a,b=':b')", "/Items(a=1,b='x')", { a: '1', b: 'x' }],
  ['GET https://*.api.test/a', 'https://eu.west.api.test/a', {}],
  ['GET https://*.api.test/a', 'https://api.test/a', null],
  ['GET https://*.api.test/a', 'https://evil.test/.api.test/a', null],
  ['GET https://*.api.test/a', 'https://eu.api.test.evil.test/a', null],
  ['GET https://*.api.test/a', 'https://eu.api.test:8443/a', null],
  ['GET https://*.api.test/a', 'http://eu.api.test/a', null],
  ['GET http://localhost:*/a', 'http://localhost:3000/a', {}],
  ['GET http://localhost:*/a', 'http://localhost/a', {}],
  ['GET http://localhost:*/a', 'http://other.test:3000/a', null],
  ['GET /*/*/*/*/*/*/x', `/${'a/'.repeat(2000)}y`, null],
])('%s against %s', async (pattern, url, params) => {
  expect(await paramsFor(pattern, url)).toEqual(params)
})

test('params are those that a backtracking RegExp finds', async () => {
  const SOURCES = {
    '/': '/',
    a: 'a',
    '.': '\\.',
    '*': '(.*)',
    '/:p': '/([^/]+?)',
    '-:p': '-([^/]+?)',
  }
  const pieces = fc.array(fc.constantFrom(...Object.keys(SOURCES)), { maxLength: 5 })
  const path = fc.string({ unit: fc.constantFrom('/a', 'a', 'a.a', '-'), maxLength: 5 })
  let matched = 0
  const property = fc.asyncProperty(pieces, path, async (pieces, path) => {
    fc.pre(!/pa|\/$/.test(pieces.join('')))
    const variables = pieces.filter((piece) => /[*p]/.test(piece))
    let count = 0
    const pattern = pieces.map((piece) =>
      /[*p]/.test(piece) ? piece.replace('p', `p${count++}`) : piece,
    )
    const names = variables.map((piece, index) => (piece === '*' ? '*' : `p${index}`))
    const found = new RegExp(`^/x${pieces.map((piece) => SOURCES[piece]).join('')}/?$`).exec(
      `/x${path}`,
    )
    if (found) matched++
    const expected =
      found && Object.fromEntries(names.map((name, index) => [name, found[index + 1]]))
    expect(await paramsFor(`GET /x${pattern.join('')}`, `/x${path}`)).toEqual(expected)
  })
  await fc.assert(property, seeded(1000, 12))
  expect(matched).toBeGreaterThan(seeded(1000).numRuns / 20)
})
