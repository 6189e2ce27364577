// The one rule: a test that passes while recording passes on replay. Random tests share a file
// against a stateful server, and are replayed whole, singly and in another order.
import fc from 'fast-check'
import { IN_CI } from '../support/effort'
import { createProject } from '../support/project'

const step = fc.oneof(
  fc.tuple(
    fc.constantFrom('list', 'add', 'me', 'cart', 'page', 'logout', 'rpc', 'stream', 'moved'),
  ),
  fc.tuple(fc.constant('list'), fc.constantFrom('text/csv', 'application/json')),
  fc.tuple(
    fc.constant('login'),
    fc.constantFrom('right-password-1', 'right-password-1', 'wrong-password-2'),
  ),
  fc.tuple(fc.constant('price'), fc.constantFrom('ETH', 'BTC')),
)
const PLANS = fc.sample(fc.array(step, { minLength: 2, maxLength: 10, size: 'max' }), {
  seed: 20,
  numRuns: IN_CI ? 200 : 12,
})

const SERVER = `const { randomBytes } = require('crypto')
const [items, tokens] = [[], new Set()]
module.exports = require('http').createServer(async (request, response) => {
  const url = new URL(request.url, 'http://' + request.headers.host)
  const body = JSON.parse(Buffer.concat(await request.toArray()).toString() || 'null')
  const send = (status, value) => response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value))
  const token = request.headers.authorization?.slice(7) ?? url.pathname.split('/')[2]
  const issue = () => [...tokens.add('t0k' + randomBytes(12).toString('hex'))].at(-1)
  if (JSON.stringify([request.url, request.headers, body]).includes('REDACTED')) throw new Error('A placeholder has come.')
  switch (url.pathname.split('/')[1]) {
    case 'items':
      if (request.method === 'POST') items.push(items.length)
      return request.headers.accept === 'text/csv' ? response.end(items.join()) : send(200, items)
    case 'login':
      return body.password.startsWith('right') ? send(200, { token: issue() }) : send(401, { errors: { password: ['is wrong'] } })
    case 'logout': return send(200, tokens.delete(token))
    case 'me': case 'carts': return tokens.has(token) ? send(200, { items: items.length }) : send(403, {})
    case 'pages': return send(200, { nextPageToken: url.searchParams.has('cursor') ? '' : issue(), at: items.length })
    case 'price': return send(200, { token: { symbol: url.searchParams.get('token') } })
    case 'rpc': return send(200, { result: items.length })
    case 'moved': return response.writeHead(302, { location: url.origin + '/items' }).end()
    default: return response.write('data: ' + items.length)
  }
})`

// While recording, each test saves what it saw. On replay it must see the same.
const SUITE = `const fs = require('fs')
const isLive = !!process.env.FETCH_MOCK_RECORD
const server = isLive && require('./server')
let base = 'http://127.0.0.1:1'
beforeAll(async () => {
  if (server) await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  if (server) base = 'http://127.0.0.1:' + server.address().port
})
afterAll(() => void (server && (server.closeAllConnections(), server.close())))
const normalize = (request) => (delete request.json?.id, request)
beforeEach(() => void fetchMock.resetMocks().enableMocks({ allowNetwork: isLive }).replay({ normalize }))

async function play(plan) {
  let token = 'none'
  const call = (path, json, headers) => fetch(base + path, { method: json ? 'POST' : 'GET', body: JSON.stringify(json), headers })
  const see = async (pending) => { const response = await pending; return [response.status, await response.text()] }
  const bearer = () => ({ authorization: 'Bearer ' + token })
  const actions = {
    list: (accept = '*/*') => see(call('/items', undefined, { accept })),
    add: () => see(call('/items', {})),
    me: () => see(call('/me', undefined, bearer())),
    cart: () => see(call('/carts/' + token)),
    logout: () => see(call('/logout', {}, bearer())),
    price: (symbol) => see(call('/price?token=' + symbol)),
    rpc: () => see(call('/rpc', { id: Math.random() })),
    moved: () => call('/moved').then(async (response) => [response.url === base + '/items', await response.text()]),
    async login(password) {
      const { errors, token: given = token } = await (await call('/login', { password })).json()
      token = given
      return errors ?? 'in'
    },
    async page() {
      const seen = []
      for (let page = {}; page.nextPageToken !== '' && seen.length < 5; seen.push(page.at)) {
        page = await (await call('/pages' + (page.nextPageToken ? '?cursor=' + page.nextPageToken : ''))).json()
      }
      return seen
    },
    async stream() {
      const controller = new AbortController()
      const { value } = await (await fetch(base + '/stream', { signal: controller.signal })).body.getReader().read()
      controller.abort()
      return Buffer.from(value).toString()
    },
  }
  const seen = []
  for (const [name, argument] of plan) seen.push(await actions[name](argument))
  return seen
}

const plans = require('./plans.json').map((plan, index) => [index, plan])
const chosen = { whole: plans, reversed: plans.toReversed(), singly: [] }[process.env.ORDER ?? 'whole']
const define = (list) => test.each(list)('test %i', async (index, plan) => {
  const [seen, file] = [await play(plan), __dirname + '/seen-' + index + '.json']
  if (isLive) fs.writeFileSync(file, JSON.stringify(seen))
  expect(seen).toEqual(JSON.parse(fs.readFileSync(file, 'utf8')))
})
define(chosen.length ? chosen : [plans[process.env.ONLY]])`

const project = createProject({
  'server.js': SERVER,
  'plans.json': JSON.stringify(PLANS),
  'a.test.js': SUITE,
})
const recording = () =>
  require('fs').readFileSync(`${project.folder}/__recordings__/a.test.js.har`, 'utf8')

function run(testEnvironment, variables) {
  Object.assign(process.env, variables)
  try {
    const { report } = project.runJest({
      testEnvironment,
      transform: {},
      setupFiles: ['jest-fetch-mock'],
    })
    return [report.numPassedTests, report.testResults[0].message]
  } finally {
    for (const name in variables) delete process.env[name]
  }
}

test.each(IN_CI ? ['node', 'jsdom'] : ['node'])(
  'tests that pass while recording in %s pass on replay',
  (environment) => {
    expect(run(environment, { FETCH_MOCK_RECORD: 'all' })).toEqual([PLANS.length, ''])
    expect(recording()).not.toMatch(/t0k[\da-f]{24}|-password-/)
    expect(run(environment, { ORDER: 'whole' })).toEqual([PLANS.length, ''])
    expect(run(environment, { ORDER: 'reversed' })).toEqual([PLANS.length, ''])
    for (const ONLY of IN_CI ? [1, 7, 29, 101, 199] : [7]) {
      expect(run(environment, { ORDER: 'singly', ONLY })).toEqual([1, ''])
    }
  },
  120000,
)
