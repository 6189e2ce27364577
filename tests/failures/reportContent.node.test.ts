// Each line that the report can have. The cases run as failing tests of one real Jest.
import { createProject } from '../support/project'

const EMPTY = '200 and empty, because nothing matched'
const NO_CALL =
  'No call arrived, and this mock is not the global fetch. Call enableMocks(), or pass the mock to the code.'
const range = (from, to, make) => Array.from({ length: to - from + 1 }, (_, i) => make(from + i))
const calls = (count) => `for (let n = 1; n <= ${count}; n++) await get('/' + n)`
const unanswered = (n) => `  ${n}. GET /${n}  ${EMPTY}`
const unknownKeyCase = (key, advice) => [
  `the key ${key}`,
  `mock.mockResponse('', { '${key}': 1 }); await get('/')`,
  [
    '  1. GET /  200, from mockResponse() at HERE',
    `HERE: the init has ${key}, which is ignored.${advice}`,
  ],
]

// A name, what the test does before it fails, and the lines of its report.
const CASES = [
  ['20 calls', calls(20), range(1, 20, unanswered)],
  [
    '21 calls',
    calls(21),
    [...range(1, 5, unanswered), '  … 1 more call', ...range(7, 21, unanswered)],
  ],
  [
    '200 calls',
    calls(200),
    [...range(1, 5, unanswered), '  … 180 more calls', ...range(186, 200, unanswered)],
  ],
  [
    'a route with replies left',
    "mock.route('/a', '', { times: 3 }); await get('/a')",
    ["  1. GET /a  200, from route '/a' at HERE", "Not used: route '/a' at HERE (2 replies)"],
  ],
  [
    'a route that a catch-all hides',
    `mock.route({ url: 'GET /me', headers: { 'x-team': 'a' } }); mock.route('* /*', '', { status: 401 }); await get('/other'); await get('/me')`,
    [
      "  1. GET /other  401, from route '* /*' at HERE",
      "  2. GET /me  401, from route '* /*' at HERE",
      'Not used: route { url: "GET /me", headers: { x-team: "a" } } at HERE',
      '  nearest call, GET /me: header "x-team": expected "a", received none',
    ],
  ],
  [
    'a route that mockResponse hides',
    "mock.mockResponse('').route('GET /api/users'); await get('/people')",
    [
      '  1. GET /people  200, from mockResponse() at HERE',
      "Not used: route 'GET /api/users' at HERE",
      '  nearest call, GET /people: path: expected "/api/users", received "/people"',
    ],
  ],
  [
    'a wait for a call that a reset has cleared',
    "await get('/a'); mock.resetMocks().waitForCall('/a')",
    [
      `  1. GET /a  ${EMPTY}`,
      "Still waiting: waitForCall '/a' at HERE",
      '  nearest call, GET /a: matches, but was separated from the call by a reset or a removal',
    ],
  ],
  unknownKeyCase('once', ' Use routeOnce().'),
  unknownKeyCase('repeat', ' Did you mean times?'),
  unknownKeyCase('reqheaders', " A request's headers go in the matcher, as headers."),
  unknownKeyCase('x-total', ' A header goes under headers.'),
  [
    'times on routeOnce',
    "mock.routeOnce('/a', '', { times: 2 }); await get('/a')",
    [
      "  1. GET /a  200, from route '/a' at HERE",
      'HERE: routeOnce() answers one call, and ignores times: 2. Use route().',
    ],
  ],
  [
    'a method and a path apart',
    "mock.route('GET', '/users', { name: 'Ada' })",
    [
      '  none',
      "Not used: route 'GET' at HERE",
      NO_CALL,
      "HERE: the method and the path go in one string: 'GET /users'",
    ],
  ],
  [
    'an empty reply that is read as JSON',
    "mock.route('/a').once(null).once(''); for (const read of ['json', 'text', 'json']) await (await get('/' + read[0]))[read]().catch(() => {})",
    [
      '  1. GET /j  200, from once() at HERE',
      '       its body was empty, so reading it as JSON failed',
      '  2. GET /t  200, from once() at HERE',
      `  3. GET /j  ${EMPTY}`,
      '       route \'/a\' at HERE: path: expected "/a", received "/j"',
    ],
  ],
  [
    'an empty reply that the test parses itself',
    "JSON.parse(await (await mock.once('')('/')).text())",
    [
      '  1. GET /  200, from once() at HERE',
      '       its body was empty, so reading it as JSON failed',
    ],
  ],
  ...[
    "await expect(response.json()).rejects.toThrow('invalid json response body')",
    'response.body.pipe()',
  ].map((code) => [
    `a test for node-fetch: ${code}`,
    `const response = await mock.once('x')('/'); ${code}`,
    [
      '  1. GET /  200, from once() at HERE',
      `This test seems to expect ${code.includes('pipe') ? 'a body that is a Buffer or a Node stream' : "node-fetch's errors"}. To get node-fetch's classes, put 'jest-fetch-mock/cross-fetch' first in setupFiles.`,
    ],
  ]),
  [
    'brackets around the replies of mockResponses',
    "mock.mockResponses([['a'], ['b', { status: 404 }]]); expect(await (await mock('/')).text()).toBe('a')",
    [
      '  1. GET /  200, from mockResponses() at HERE',
      'HERE: mockResponses() accepts this only because earlier releases did: There is one pair of brackets too many, so only the first body is served. Write mockResponses([body], [body, init]), or spread the list.',
    ],
  ],
  [
    'a star alone',
    "mock.route('*')",
    [
      '  none',
      "Not used: route '*' at HERE",
      NO_CALL,
      'HERE: "*" is a plain URL. A pattern starts with a method or *: "* *"',
    ],
  ],
  [
    'an init in the place of a reply',
    "mock.mockResponse({ status: 403 }); await get('/')",
    [
      '  1. GET /  200, from mockResponse() at HERE',
      "HERE: the reply { status: 403 } is sent as JSON, with a 200. For that status, put it in the init: '', { status: 403 }.",
    ],
  ],
  [
    'data with a status',
    "mock.once({ status: 403, title: 'No' }).once({ status: 403 }, { status: 403 }); await get('/'); await get('/')",
    ['  1. GET /  200, from once() at HERE', '  2. GET /  403, from once() at HERE'],
  ],
  [
    'many replies left by one line',
    "for (let n = 0; n < 500; n++) mock.once(''); await get('/')",
    ['  1. GET /  200, from once() at HERE', 'Not used: once() at HERE (499 replies)'],
  ],
  [
    'many routes left by one line',
    "for (const n of '1234') mock.route('/' + n)",
    ['  none', "Not used: route '/1', route '/2', route '/3', … at HERE (4 replies)", NO_CALL],
  ],
  [
    'replies left by a package',
    "require('helper')(require('helper')(mock))",
    ['  none', 'Not used: once() (2 replies)', NO_CALL],
  ],
  [
    'an unused default route',
    "mock.defaultRoute('/b').once(''); await get('/elsewhere')",
    ['  1. GET /elsewhere  200, from once() at HERE'],
  ],
  [
    'no URL',
    'await get(null)',
    [
      '  1. fetch(null)  not sent: TypeError: Unable to parse input as string or Request. Received: null',
    ],
  ],
  [
    'a secret in a call that is not sent',
    "await get('/?token=a b', { body: '' })",
    [
      '  1. fetch("/?token=***")  not sent: TypeError: Request with GET/HEAD method cannot have body',
    ],
  ],
  [
    'a rejection with text',
    "mock.mockRejectOnce('down'); await get('/')",
    ['  1. GET /  rejected with "down", from mockRejectOnce() at HERE'],
  ],
  [
    'a rejection with an object',
    "mock.mockRejectedValueOnce({ message: 1 }); await get('/')",
    ['  1. GET /  rejected with { message: 1 }, from mockRejectedValueOnce() at HERE'],
  ],
  [
    'an error of several lines',
    "mock.mockReject(new Error('a.b at /?token=c. \\nd')); await get('/')",
    ['  1. GET /  rejected with Error: a.b at /?token=***, from mockReject() at HERE'],
  ],
  [
    'a refusal',
    "mock = create({ strict: true }).route('/far/away').route('/further/away'); await get('/a')",
    [
      '  1. GET /a  refused, because nothing matched',
      '       route \'/far/away\' at HERE: path: expected "/far/away", received "/a"',
      "Not used: route '/further/away' at HERE",
      `  nearest call, GET /a: path: expected "/further/away", received "/a"`,
    ],
  ],
  [
    'a refusal that the test has failed with',
    "mock = create({ strict: true }).route('/b'); await mock('/a')",
    [
      '  1. GET /a  refused, because nothing matched',
      "Not used: route '/b' at HERE",
      `  nearest call, GET /a: path: expected "/b", received "/a"`,
    ],
  ],
  [
    'two near routes and a third',
    "mock.route('PUT /a?b=1').route('POST /a').route('GET /a?c=1&d=2&e=3'); await get('/a')",
    [
      `  1. GET /a  ${EMPTY}`,
      '       route \'POST /a\' at HERE: method: expected "POST", received "GET"',
      '       route \'PUT /a?b=1\' at HERE: method: expected "PUT", received "GET"; query "b": expected "1", received none',
      "Not used: route 'GET /a?c=1&d=2&e=3' at HERE",
      `  nearest call, GET /a: query "c": expected "1", received none; query "d": expected "2", received none; query "e": expected "3", received none`,
    ],
  ],
  [
    'a near route beside one that answered',
    "mock.route('POST /a').route('GET /a'); await get('/a')",
    [
      "  1. GET /a  200, from route 'GET /a' at HERE",
      "Not used: route 'POST /a' at HERE",
      `  nearest call, GET /a: method: expected "POST", received "GET"`,
    ],
  ],
  [
    'a route behind a queued reply',
    "mock.route('/a').defaultRoute('/a').once(''); await get('/a')",
    [
      '  1. GET /a  200, from once() at HERE',
      "       route '/a' at HERE: matches, but was not reached: once() at HERE takes precedence",
    ],
  ],
  [
    'a near default route',
    "mock.defaultRoute('POST /a').once(''); await get('/a')",
    [
      '  1. GET /a  200, from once() at HERE',
      '       default route \'POST /a\' at HERE: method: expected "POST", received "GET"',
    ],
  ],
  [
    'a predicate that throws',
    "mock.route(function bad() { throw new Error('no') }); await get('/a')",
    [
      '  1. GET /a  rejected with Error: no',
      '       route [Function: bad] at HERE: matcher threw Error: no',
    ],
  ],
  [
    'a predicate that has changed its mind',
    "let verdict = 0; mock.route(function moody() { return verdict++ }); await get('/a')",
    [`  1. GET /a  ${EMPTY}`, '       route [Function: moody] at HERE: function returned 0'],
  ],
  [
    'a predicate that a reset removed',
    "mock.route(function gone() { return true }).clearRoutes(); await get('/a')",
    [
      `  1. GET /a  ${EMPTY}`,
      '       route [Function: gone] at HERE: function was not run, because clearRoutes() at HERE removed it',
    ],
  ],
  [
    'a predicate that was not run',
    "mock.route(function idle() { return true }).once(''); await get('/a')",
    [
      '  1. GET /a  200, from once() at HERE',
      '       route [Function: idle] at HERE: function was not run, because it was not reached: once() at HERE takes precedence',
    ],
  ],
  [
    'dontMock',
    "mock.dontMock(); await get('/')",
    ['  1. GET /  418, let through to the network by dontMock() at HERE'],
  ],
  [
    "the user's own rule",
    "mock.isMocking.mockReturnValue(false); await get('/')",
    ['  1. GET /  418, let through to the network by isMocking'],
  ],
  [
    'a rule with a mistake, from before the test',
    "mock = early; await get('/a')",
    [
      '  1. GET /a  418, let through to the network by mockIf("/users/:id") at HERE',
      'HERE: "/users/:id" is a plain URL. A pattern starts with a method or *: "* /users/:id"',
    ],
  ],
  [
    'a recording',
    "mock.replay('new.har', { record: true }); await get('/')",
    ['  1. GET /  418, from the network, for replay() at HERE'],
  ],
  [
    'a temporary implementation',
    "await mock.withImplementation(async () => 1, () => get('/'))",
    ['  1. GET /  returned 1, from withImplementation() at HERE'],
  ],
  [
    'a mistake in the default init',
    "mock.defaultResponseInit = { delay: -1 }; await get('/')",
    [
      `  1. GET /  ${EMPTY}`,
      'defaultResponseInit: defaultResponseInit accepts this only because earlier releases did: delay must be a number of milliseconds from 0 to 2147483647. Received: -1',
    ],
  ],
  [
    'the same mistake at each call',
    "mock.mockResponse(() => ({ a: 1, b: 2, c: 3, d: 4 })); await get('/'); await get('/')",
    [
      ...range(1, 2, (n) => `  ${n}. GET /  200, from mockResponse() at HERE`),
      'HERE: the reply function returned { a, b, c } without body, so the body is empty. Return { body: data }.',
    ],
  ],
  [
    'an Error from a reply function',
    "mock.once(() => new Error()); await get('/')",
    [
      '  1. GET /  200, from once() at HERE',
      'HERE: the reply is an Error, which does not reject the call. Did you mean mockReject or mockRejectOnce?',
    ],
  ],
  [
    'no mistake',
    `const init = { status: '201', statusText: 'a', headers: {}, url: '/', counter: 0, delay: 0, networkError: false }
    mock.once(() => ({ init, body: '' }), 200).route('/a', () => ({ status: 202 }), { ...init, times: 1, override: true })
    await get('/elsewhere'); await get('/a')`,
    ['  1. GET /elsewhere  201, from once() at HERE', "  2. GET /a  202, from route '/a' at HERE"],
  ],
  unknownKeyCase('body', ' The reply goes before the init.'),
  unknownKeyCase('code', ' Did you mean status?'),
  unknownKeyCase('contentType', " Did you mean headers: { 'content-type': … }?"),
  unknownKeyCase('Content-Type', " Did you mean headers: { 'content-type': … }?"),
  unknownKeyCase('override', ' Only a route takes it.'),
  unknownKeyCase('times', ' Only a route takes it.'),
  unknownKeyCase('statusMessage', ' Did you mean statusText?'),
  unknownKeyCase('statustxt', ' Did you mean statusText?'),
  unknownKeyCase('uri', ' Did you mean url?'),
  unknownKeyCase('responseDelay', ' Did you mean delay?'),
  unknownKeyCase('constructor', ''),
  [
    'a route behind one that runs out',
    "mock.routeOnce('/a').route('/a'); await get('/a')",
    [
      "  1. GET /a  200, from route '/a' at HERE",
      "Not used: route '/a' at HERE",
      `  nearest call, GET /a: matches, but was not reached: route '/a' at HERE takes precedence`,
    ],
  ],
  [
    'a route behind an override',
    "mock.route('/a', '', { override: true }).route('/a'); await get('/a')",
    [
      "  1. GET /a  200, from route '/a' at HERE",
      "Not used: route '/a' at HERE",
      `  nearest call, GET /a: matches, but was not reached: route '/a' at HERE takes precedence`,
    ],
  ],
  [
    'a route behind another that has had a call',
    "mock.route('GET /a').route('* /a'); await get('/a'); await get('/a', { method: 'PUT' })",
    [
      "  1. GET /a  200, from route 'GET /a' at HERE",
      "  2. PUT /a  200, from route '* /a' at HERE",
    ],
  ],
  [
    'a route that clearRoutes removed',
    "mock.route('/a').routeOnce('/b'); await get('/b'); mock.clearRoutes(); await get('/a'); await get('/b')",
    [
      "  1. GET /b  200, from route '/b' at HERE",
      `  2. GET /a  ${EMPTY}`,
      "       route '/a' at HERE: would have matched, but clearRoutes() at HERE removed it",
      `  3. GET /b  ${EMPTY}`,
    ],
  ],
  [
    'a route that an earlier test had',
    "mock = shared.resetMocks().mockResponse(''); await get('/earlier')",
    ['  1. GET /earlier  200, from mockResponse() at HERE'],
  ],
  [
    'a route that beforeAll had',
    "mock = shared.resetMocks().mockResponse(''); await get('/first')",
    [
      '  1. GET /first  200, from mockResponse() at HERE',
      "       route '/first' at HERE: would have matched, but resetMocks() at HERE removed it",
    ],
  ],
  [
    'a route that this test had',
    "mock.route('/a').resetMocks().once(''); await get('/a')",
    [
      '  1. GET /a  200, from once() at HERE',
      "       route '/a' at HERE: would have matched, but resetMocks() at HERE removed it",
    ],
  ],
  [
    'a default route that answered',
    "mock.defaultRoute('/a'); await get('/a')",
    ["  1. GET /a  200, from default route '/a' at HERE"],
  ],
  [
    'a route that has had all its calls',
    "mock.route('/a').routeOnce('/b'); await get('/a'); await get('/a'); await get('/b')",
    [
      "  1. GET /a  200, from route '/a' at HERE",
      "  2. GET /a  200, from route '/a' at HERE",
      "  3. GET /b  200, from route '/b' at HERE",
    ],
  ],
  [
    'a mistake in fetchMock.Response',
    "mock.mockResolvedValue(mock.Response('', 404)); await get('/')",
    [
      '  1. GET /  200, from mockResolvedValue() at HERE',
      'HERE: Response() accepts this only because earlier releases did: init must be an object such as { status: 404 }. Received: 404',
    ],
  ],
  [
    'an unknown key in a nested init',
    "mock.once(() => ({ body: '', init: { code: 1 } })); await get('/')",
    [
      '  1. GET /  200, from once() at HERE',
      'HERE: the init has code, which is ignored. Did you mean status?',
    ],
  ],
  [
    'an entry',
    "mock.replay('new.har', { record: true }); await get('/'); mock.resetMocks().replay('new.har'); await get('/')",
    [
      '  1. GET /  418, from the network, for replay() at HERE',
      '  2. GET /  418, from replay() at HERE',
    ],
  ],
  [
    'an entry with redacted fields',
    `mock.realFetch = async () => Response.json({ users: [{ token: 'a' }] }, { headers: { 'set-cookie': 'a=b' } })
    await mock.replay('new.har', { record: true })('/'); mock.resetMocks().replay('new.har'); await get('/')`,
    [
      '  1. GET /  200, from the network, for replay() at HERE',
      '  2. GET /  200, from replay() at HERE',
      "       redacted in the recording: header set-cookie, users[].token. If it is data, give replay() { keep: ['name'] } and record again with FETCH_MOCK_RECORD=all.",
    ],
  ],
  [
    'a method that a package has called',
    "require('helper')(mock); await get('/')",
    ['  1. GET /  200, from once()'],
  ],
  [
    'a rule that mocks the call',
    "mock.mockIf('/a').isMocking('/a'); mock.isMocking.mockReturnValueOnce(false); await get('/a')",
    ['  1. GET /a  418, let through to the network by isMocking'],
  ],
  [
    'a rejection that the test has failed with',
    "await mock.route('POST /a').mockRejectOnce(new Error('down'))('/a')",
    [
      '  1. GET /a  rejected with Error: down, from mockRejectOnce() at HERE',
      '       route \'POST /a\' at HERE: method: expected "POST", received "GET"',
    ],
  ],
  [
    'one long line among many',
    `${calls(19)}; await get('/${'a'.repeat(250)}')`,
    [...range(1, 19, unanswered), `  20. GET /${'a'.repeat(250)}  ${EMPTY}`],
  ],
  [
    'a hold that was released',
    "const hold = mock.hold('/a'); const call = get('/a'); hold.respond(''); await call",
    ['  1. GET /a  200, from hold() at HERE'],
  ],
  [
    'a second try',
    "mock = retried; if (!mock.mock.calls.length) mock.mockResponse(''); await get('/')",
    ['  1. GET /  200, from mockResponse() at HERE (set by an earlier attempt of this test)'],
  ],
] as [string, string, string[]][]

const project = createProject({
  'node_modules/helper/index.js': "module.exports = (mock) => mock.once('')",
  'a.test.js': `jest.retryTimes(1)
const realFetch = async () => new Response('', { status: 418 })
const create = (options) => Object.assign(require('jest-fetch-mock/factory')(jest, options), { realFetch })
const [early, shared, retried] = [create().mockIf('/users/:id'), create(), create()]
beforeAll(() => void shared.route('/first'))
test('has a route', () => void shared.route('/earlier'))
let mock
const get = (...args) => mock(...args).catch(() => {})
beforeEach(() => void (mock = create(), require('fs').rmSync('new.har', { force: true })))
${CASES.map(([name, code]) => `test(${JSON.stringify(name)}, async () => { ${code}; throw 0 })`).join('\n')}`,
})

let results
beforeAll(() => {
  results = project.runJest({ transform: {} }).report.testResults[0].assertionResults
}, 60000)

test.each(CASES)('%s', (name, _code, lines) => {
  const [failure] = results.find(({ title }) => title === name).failureMessages
  const [report] = /fetch calls in this test[^]*?(?=\n {4}at )/.exec(failure)!
  expect(report.replace(/a\.test\.js:\d+/g, 'HERE').split('\n')).toEqual([
    'fetch calls in this test',
    ...lines,
  ])
})
