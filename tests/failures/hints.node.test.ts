// Makes each common mistake under Jest and Vitest. Its hint must appear, and no other hint may.
import { entry } from '../replay/support'
import { createProject } from '../support/project'

const HINTS = {
  http: /No call arrived\. .* http: true \(axios, got, (node-fetch, )?most SDKs\); undici: true/,
  xhr: /No call arrived\. .*: xhr: true \(XMLHttpRequest, axios\); http: true \(got/,
  onlyUndici: /No call arrived\. .* its option: undici: true/,
  notEnabled: /this mock is not the global fetch/,
  needsJsdom: /xhr: true needs jsdom/,
  redirect: /the redirect was not followed.*followRedirects: true/,
  delay: /still waiting for its delay of 60000 ms\.$/m,
  fakeDelay: /its delay of 500 ms\. Fake timers are on, so call advanceTimersByTime\(500\)/,
  cookie: /set-cookie was not stored.*cookies: true/,
  cookieList: /fetch joins a list of values for set-cookie into one\. Give pairs/,
  signature: /reads arguments that it does not get\. Write it as \(request, \{ params, url \}\)/,
  relativeUrl: /does not take a relative request\.url.*\(request, \{ params, url \}\)/,
  pair: /the reply \[body, init\] is sent as a JSON array/,
  head: /body was dropped, because the request's method is HEAD/,
  wait: /Still waiting: waitForCall '|waitForCall 'GET \/usres' at .*: path: expected/,
  openStream: /stream\(\) was never ended/,
  thrownResponse: /threw a Response, which rejects the call/,
  statusFirst: /returned \[201, …\], which is sent as a JSON array/,
  options: /the reply \{ (throws|body, headers) \} is sent as JSON/,
  prefix: /a prefix such as begin: or express:/,
  predicate: /a matcher function gets one argument/,
  noCall: /await fetchMock\.waitForCall\(\)/,
}

const REDIRECT = "'', { status: 302, headers: { location: '/b' } }"
const LIST = "'', { headers: { 'set-cookie': ['a=1', 'b=2'] } }"
const called = (reply, init = '') => `fetchMock.route('* /*', ${reply}); await get('/a', ${init})`
const STREAMING = `const stream = fetchMock.stream(), controller = new AbortController()
  fetchMock.once(stream)('/', { signal: controller.signal }).then((r) => r.text()).catch(() => {}); await stream.write('a')`

// What a test does before it fails, and the hints that it gets.
const CASES = {
  node: [
    ["fetchMock.once('a')", 'http'],
    ["fetchMock.mockResponse('a')", 'http'],
    ["fetchMock.mockResolvedValue('a')", 'http'],
    ["fetchMock.enableMocks({ http: true }).route('/a')", 'onlyUndici'],
    ["fetchMock.enableMocks({ http: true, undici: true }).route('/a')"],
    ["fetchMock.disableMocks().once('a')", 'notEnabled'],
    ['fetchMock.dontMock()'],
    ["fetchMock.enableMocks({ xhr: true }).once('a'); new XMLHttpRequest()", 'needsJsdom'],
    [`fetchMock.enableMocks({ xhr: true }); ${called("'a'")}`],
    [called(REDIRECT), 'redirect'],
    [called("Response.redirect('http://localhost/b')"), 'redirect'],
    [called(REDIRECT, "{ redirect: 'manual' }")],
    [called("'', { status: 304 }")],
    ["fetchMock.replay('redirect.har'); await get('/a')"],
    [`fetchMock.enableMocks({ followRedirects: true }).once(${REDIRECT}); await get('/')`],
    ["fetchMock.once('', { delay: 60000 })('/')", 'delay'],
    ["runner.useFakeTimers(); fetchMock.once('', { delay: 500 })('/')", 'fakeDelay'],
    [called("'', { delay: 1 }")],
    [called("'', { headers: { 'set-cookie': 'a=1' } }")],
    [called(LIST), 'cookieList'],
    [called('({ request, params }) => params.id'), 'signature'],
    [called('async ({ request }) => request.json()'), 'signature'],
    [called('(req) => req.params.id'), 'signature'],
    [called('function (_ref) { let { params } = _ref; return params.id }'), 'signature'],
    [called('({ params }) => String(params)')],
    [called('(request, { params }) => params.a.b')],
    [called('(request) => new URL(request.url).a.b')],
    ["fetchMock.once([{ id: 1 }, { status: 201 }]); await get('/')", 'pair'],
    [called('[{ status: 200 }, { status: 404 }]')],
    [called("'a'", "{ method: 'HEAD' }"), 'head'],
    [called("''", "{ method: 'HEAD' }")],
    ["fetchMock.waitForCall('GET /usres'); await get('/users')", 'wait'],
    ["fetchMock.waitForCall('GET /a')", 'wait', 'http'],
    ["await get('/a'); await fetchMock.waitForCall('GET /a')"],
    [STREAMING, 'openStream'],
    [`${STREAMING}; cleanUp = () => controller.abort()`, 'openStream'],
    [`${STREAMING}; controller.abort()`],
    [`${STREAMING}; await stream.end()`],
    ['expect(fetchMock).toHaveFetched()', 'noCall'],
    [called('(req,res,ctx) => res(ctx.json({}))'), 'signature'],
    [called("(uri) => uri.split('/')"), 'signature'],
    [called('async () => { throw Response.json({}) }'), 'thrownResponse'],
    [called('() => [201, { id: 1 }]'), 'statusFirst'],
    [called('() => [201, 202]')],
    [called('{ throws: new Error() }'), 'options'],
    [called('{ body: {}, headers: {} }'), 'options'],
    [called("{ body: 'text', title: 'a' }")],
    ["fetchMock.route('begin:http://localhost'); await get('/')", 'prefix'],
    ["fetchMock.route((url, options) => url.includes('a')); await get('/')", 'predicate'],
  ],
  jsdom: [
    ["fetchMock.once('a')", 'xhr'],
    [called("'', { headers: { 'set-cookie': 'a=1' } }"), 'cookie'],
    [called(LIST), 'cookie', 'cookieList'],
    [`fetchMock.enableMocks({ cookies: true }); ${called(LIST)}`],
    [
      `fetchMock.enableMocks({ classes: 'cross-fetch' }); ${called('(request) => new URL(request.url).search')}`,
      'relativeUrl',
    ],
  ],
}

const suite = (environment) => `/** @jest-environment ${environment} */
const runner = globalThis.vi ?? jest
const get = (...args) => fetch(...args).catch(() => {})
const OFF = { http: false, undici: false, xhr: false, cookies: false, followRedirects: false, classes: 'auto' }
let cleanUp
beforeEach(() => void fetchMock.resetMocks().enableMocks(OFF))
afterEach(() => void (runner.useRealTimers(), cleanUp?.()))
${CASES[environment].map(([code], index) => `test('${index}', async () => { ${code}; throw new Error('meant') })`).join('\n')}`

const project = createProject({
  'redirect.har': JSON.stringify({
    log: {
      entries: [entry('GET /a', '', { status: 302, redirectURL: '/b' }), entry('GET /b', 'b')],
    },
  }),
  'node.test.js': suite('node'),
  'jsdom.test.js': suite('jsdom'),
  'vitest.config.mjs':
    "export default { test: { globals: true, setupFiles: ['jest-fetch-mock/vitest'] } }",
})

describe.each([
  [
    'Jest',
    () => project.runJest({ transform: {}, setupFiles: ['jest-fetch-mock'] }, ['--forceExit']),
  ],
  ['Vitest', () => project.runVitest()],
])('under %s', (runner, run) => {
  let files
  beforeAll(() => void (files = run().report.testResults), 120000)
  const outputOf = (environment, index) =>
    files
      .find(({ name }) => name.endsWith(`/${environment}.test.js`))
      .assertionResults[index].failureMessages.join('\n')

  describe.each(Object.keys(CASES))('in %s', (environment) => {
    test.each(CASES[environment].map(([code, ...hints], index) => ({ code, hints, index })))(
      '$code gets $hints',
      ({ hints, index }) => {
        const output = outputOf(environment, index)
        const shown = Object.keys(HINTS).filter((name) => HINTS[name].test(output))
        expect(shown.sort()).toEqual([...hints].sort())
      },
    )
  })

  test('node-fetch is named only where the mock does not replace it', () => {
    expect(outputOf('node', 0).includes('node-fetch, ')).toBe(runner === 'Vitest')
  })
})
