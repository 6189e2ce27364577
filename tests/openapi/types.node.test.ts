// What the compiler accepts of typedRoutes, and what it says of the rest.
import { readFileSync } from 'fs'
import { join } from 'path'
import { createProject, ROOT } from '../support/project'

const PRELUDE = `import fetchMock from 'jest-fetch-mock'
import { typedRoutes } from 'jest-fetch-mock/openapi'
import type { paths } from './api'
import { expect } from '@jest/globals'
type Gives<Content> = { get: { responses: { 200: { content: Content } } }; put?: never }
type Pet = { id: number; kind: 'cat' | 'dog' }
interface More {
  '/pets': { get: { parameters: { query?: { kind?: Pet['kind']; limit?: number } }; responses: { 200: { content: { 'application/json': Pet[] } } } } }
  '/text': Gives<{ 'text/plain': 'up' | 'down' }>
  '/image': Gives<{ 'image/png': string }>
  '/events': Gives<{ 'text/event-stream': { a: number } }>
  '/either': Gives<{ 'application/json': { a: number }[]; 'text/csv': string }>
  '/name': Gives<{ 'application/json': string | null }>
  '/anything': Gives<{ 'application/json': unknown }>
  '/ping': { get: { responses: { 200: { content?: never } } } }
  '/old': { get: { responses: { '200': never } } }
  '/ranges': { get: { responses: { '2XX': { content: { 'application/json': { a: 1 } } }; 404: { content?: never }; '4XX': { content: { 'application/json': { b: 1 } } }; default: { content: { 'application/json': { c: 1 } } } } } }
}
export const api = typedRoutes<paths & More>(fetchMock)
const ada = { id: 7, name: 'Ada' }
`

const ACCEPTED = [
  "api.route('GET /pets', () => ({ body: [{ id: 1, kind: 'cat' }] }))",
  "api.route('GET /pets', async () => ({ status: 200, body: [{ id: 1, kind: 'dog' }] }))",
  "api.route({ url: 'GET /pets', query: { kind: 'cat', limit: 2 }, headers: { a: 'b' } }, () => ({ body: [{ id: 1, kind: 'cat' }] }))",
  "api.route({ url: 'GET /pets', query: { kind: expect.any(String), limit: (value) => value.length > 1 } }, [])",
  "api.route({ url: 'POST /users', json: { name: expect.any(String) } }, ada, { status: 201 })",
  "api.route({ url: 'POST /users', json: expect.objectContaining({}) }, ada, { status: 201 })",
  "api.route({ url: 'POST /users', json: (user) => user.name.length > 1 }, ada, { status: 201 }).route({ url: 'GET /ping' })",
  "const typed: import('jest-fetch-mock/openapi').TypedRoutes<paths & More> = api",
  "api.route('GET /users/{id}', ada).routeOnce('GET /users/{id}', ada, { delay: 1, times: 2 }).defaultRoute('GET /users/{id}', ada)",
  "api.route('GET /users/{id}', { reason: 'gone' }, { status: 404 })",
  "api.route('GET /users/{id}', () => ({ body: { reason: 'gone' } }), { status: 404 })",
  "api.route('GET /users/{id}', (_request, { params, url }) => ({ body: { id: +params.id, name: url.search } }))",
  "api.route('POST /users', async (request) => ({ status: 201, body: { id: 1, name: (await request.json()).name } }))",
  "api.route('POST /users', (request) => (void fetch(request), request.url ? { status: 429, body: { reason: '' } } : { networkError: true }))",
  "api.route('POST /users', { reason: '' }, { status: Number('400') })",
  "api.route('POST /users', '', { networkError: 'ECONNRESET' })",
  "api.route('DELETE /users/{id}', undefined, { status: 204 }).route('DELETE /users/{id}', () => ({ status: 204 }))",
  "api.route('DELETE /users/{id}', { reason: '' }, { status: 503 })",
  "api.route('GET /ping').route('GET /old', null)",
  "api.route('GET /ranges', { a: 1 }).route('GET /ranges', '', { status: 404 }).route('GET /ranges', { b: 1 }, { status: 400 }).route('GET /ranges', { c: 1 }, { status: 500 })",
  "api.route('GET /text', 'up').route('GET /image', new Uint8Array(1)).route('GET /events', fetchMock.sse([]))",
  "api.route('GET /either', [{ a: 1 }]).route('GET /either', 'a,b').route('GET /anything', { a: 1 })",
  `api.route('GET /name', '"Ada"').route('GET /name', 'null')`,
]

// A line, and what the compiler's error must say.
const REFUSED = [
  [
    "api.route('GET /pets', () => ({ body: [{ id: 1, kind: 'cow' }] }))",
    `"cow"' is not assignable`,
  ],
  ["api.route({ url: 'GET /pets', query: { kind: 'cow' } }, [])", `"cow"' is not assignable`],
  ["api.route({ url: 'GET /pets', query: { knid: 'cat' } }, [])", "'knid' does not exist"],
  ["api.route({ url: 'GET /pest' }, [])", `"GET /pest"' is not assignable`],
  [
    "api.route({ url: 'POST /users', json: { name: 1 } }, ada, { status: 201 })",
    "'number' is not assignable",
  ],
  [
    "api.route('POST /users', async (request) => (void (await request.clone().json()).nmae, { status: 201, body: ada }))",
    "Property 'nmae' does not exist",
  ],
  ["api.route('GET /usres/{id}', ada)", `"GET /usres/{id}"' is not assignable`],
  ["api.route('PUT /users/{id}', ada)", `"PUT /users/{id}"' is not assignable`],
  ["api.route('GET /users/{id}')", 'GET /users/{id} needs a reply'],
  ["api.route('GET /users/{id}', { id: 7 })", "Property 'name' is missing"],
  [
    "api.route('GET /users/{id}', { id: '7', name: '' })",
    "Type 'string' is not assignable to type 'number'",
  ],
  ["api.route('GET /users/{id}', { id: 7, name: '', age: 1 })", "'age' does not exist"],
  ["api.route('GET /users/{id}', { reason: 'gone' })", "'reason' does not exist"],
  ["api.route('GET /users/{id}', ada, { status: 404 })", '{ reason: string; }'],
  [
    "api.route('GET /users/{id}', ada, { status: 418 })",
    'GET /users/{id} has no response with the status 418',
  ],
  ["api.route('POST /users', ada)", 'POST /users has no response with the status 200'],
  ["api.route('POST /users', () => ({ body: ada }))", "'status' is missing"],
  ["api.route('POST /users', () => ({ status: 400, body: ada }))", "Property 'reason' is missing"],
  [
    "api.route('GET /users/{id}', (_request, { params }) => (params.userId, { body: ada }))",
    "Property 'userId' does not exist on type '{ id: string; }'",
  ],
  [
    "api.route('POST /users', async (request) => (void (await request.json()).nmae, { status: 201, body: ada }))",
    "Property 'nmae' does not exist",
  ],
  ["api.route('DELETE /users/{id}', ada, { status: 204 })", 'is not assignable'],
  ["api.route('GET /ranges', { b: 1 }, { status: 404 })", "'b' does not exist"],
  ["api.route('GET /ranges', { c: 1 }, { status: 400 })", "'c' does not exist"],
  ["api.route('GET /text', 'sideways')", `"sideways"' is not assignable`],
  ["api.route('GET /image', { a: 1 })", "'a' does not exist"],
  ["api.route('GET /name', 'Ada')", `"Ada"' is not assignable`],
  ["api.defaultRoute('GET /users/{id}', ada, { times: 1 })", "'times' does not exist"],
]

const LINES = [...ACCEPTED, ...REFUSED.map(([line]) => line)]
const project = createProject({
  'api.ts': readFileSync(join(ROOT, 'examples/openapi/api.ts'), 'utf8'),
  'exported.ts': PRELUDE.replace(/.*@jest\/globals.*/, '').replace('interface', 'export interface'),
  'a.ts': PRELUDE + LINES.join('\n'),
})

let errors
beforeAll(() => {
  const options = '--noEmit --strict --skipLibCheck --module node16 --target es2022 a.ts'
  const { stdout } = project.runTsc(options.split(' '))
  errors = stdout.split(/^(?=\S)/m)
}, 60000)

const errorsOn = (line) => {
  const number = PRELUDE.split('\n').length + LINES.indexOf(line)
  return errors.filter((error) => error.startsWith(`a.ts(${number},`)).join('')
}

test.each(ACCEPTED)('%s compiles', (line) => expect(errorsOn(line)).toBe(''))

test.each(REFUSED)('%s does not', (line, message) => expect(errorsOn(line)).toContain(message))

test('a result of typedRoutes() can be exported with its declaration', () => {
  const options = '--declaration --emitDeclarationOnly --skipLibCheck --module node16 exported.ts'
  expect(project.runTsc(options.split(' '))).toEqual({ stdout: '', status: 0 })
}, 60000)
