// Random sequences of calls, played on this package and on 4.2.0, which is only a black box here.
import fc from 'fast-check'
import createFetchMock from 'jest-fetch-mock/factory'
import createPrevious from 'jest-fetch-mock-4/factory'
import { seeded } from '../support/effort'

const URLS = ['http://api.test/a', 'http://api.test/b', 'http://api.test/a?c=1']

const url = fc.constantFrom(...URLS)
const text = fc.constantFrom('one', 'two', '{"é":3}')
const init = fc.constantFrom(
  undefined,
  { status: 404 },
  { status: 201, headers: { a: 'b' } },
  { url: '/moved', counter: 1 },
)
const matcher = fc.oneof(
  url,
  fc.constantFrom(/\/a/, /b$/, (request) => request.method === 'POST'),
)
const reply = fc.oneof(
  text,
  fc.constantFrom(
    (request) => request.method,
    async (request) => `${request.url} ${await request.text()}`,
    async () => ({ body: 'described', status: 202 }),
    async () => ({ body: 'nested', init: { headers: { c: 'd' } } }),
    async () => new Response('instance', { status: 203 }),
    () => Promise.reject(new Error('from a function')),
  ),
)
const error = fc.constantFrom(undefined, 'text', new Error('given'), (input) =>
  Promise.reject(String(input.url ?? input)),
)
const optionalReply = fc.option(reply, { nil: undefined })

const step = (names, ...args) => fc.tuple(fc.constantFrom(...names.split(' ')), fc.tuple(...args))
const anyStep = fc.oneof(
  {
    weight: 9,
    arbitrary: step('fetch', url, fc.constantFrom('get', 'get', 'post', 'request', 'aborted')),
  },
  { weight: 2, arbitrary: step('mockResponse mockResponseOnce once doMock', reply, init) },
  step('mockResponses', text, fc.tuple(reply, init)),
  step('mockReject mockRejectOnce mockRejectOnce', error),
  step(
    'mockImplementationOnce',
    fc.constant(async () => new Response('own')),
  ),
  step('doMock doMockOnce mockOnce', optionalReply, init),
  {
    weight: 2,
    arbitrary: step(
      'doMockIf mockIf doMockOnceIf mockOnceIf dontMockIf dontMockOnceIf',
      matcher,
      optionalReply,
      init,
    ),
  },
  step('route routeOnce', matcher, reply, init),
  {
    weight: 3,
    arbitrary: step('dontMock dontMockOnce mockAbortOnce clearRoutes resetMocks mockClear'),
  },
  step('isMocking', url),
)

async function observe(mock, [url, kind]) {
  const controller = new AbortController()
  controller.abort()
  const args = {
    get: () => [url],
    post: () => [url, { method: 'POST', body: 'sent' }],
    request: () => [new mock.Request(url, { method: 'POST' })],
    aborted: () => [url, { signal: controller.signal }],
  }[kind]()
  try {
    const response = await mock(...args)
    const { status, redirected, headers } = response
    // 4.2.0 leaves url empty unless it is given, and statusText empty in node.
    const given = response.url === url ? '' : response.url
    return { status, redirected, given, headers: [...headers].sort(), text: await response.text() }
  } catch (error) {
    return { rejected: error?.message ?? error }
  }
}

async function play(mock, steps) {
  mock.realFetch = async () => new Response('real')
  const outcomes = []
  for (const [name, args] of steps) {
    if (name === 'fetch') outcomes.push(await observe(mock, args), mock.mock.calls.length)
    else if (name === 'isMocking') outcomes.push(mock.isMocking(...args))
    else mock[name](...args)
  }
  return outcomes
}

/** `once` overrules a standing rule on purpose, so where one is set, both get its plain twin. */
function withoutOverruling(steps) {
  const hasStandingRule = steps.some(([name]) =>
    /^(dontMock|doMockIf|mockIf|dontMockIf)$/.test(name),
  )
  return steps.map(([name, args]) => [
    name === 'once' && hasStandingRule ? 'mockResponseOnce' : name,
    args,
  ])
}

test('outcomes agree with 4.2.0', async () => {
  require('jest-fetch-mock') // for the global Response in jsdom
  const steps = fc
    .array(anyStep, { minLength: 5, maxLength: 25, size: 'max' })
    .map(withoutOverruling)
  const property = fc.asyncProperty(steps, async (steps) => {
    expect(await play(createFetchMock(jest), steps)).toEqual(
      await play(createPrevious(jest), steps),
    )
  })
  await fc.assert(property, seeded(1000))
}, 60000)
