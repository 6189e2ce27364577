// Random sequences of sloppy set-ups, played on this package and on each earlier release, which
// are only black boxes here. Wherever the earlier one gives a response, this one gives the same.
import fc from 'fast-check'
import createFetchMock from 'jest-fetch-mock/factory'
import createPrevious from 'jest-fetch-mock-4/factory'
import { seeded } from '../support/effort'

const URLS = ['http://api.test/a', 'http://api.test/b']

const circular = { self: {} }
circular.self = circular

const status = fc.constantFrom(
  'ok',
  '404',
  1000,
  -1,
  200.5,
  NaN,
  true,
  false,
  '',
  { status: 404 },
  404,
)
const init = fc.oneof(
  fc.constantFrom(
    undefined,
    404,
    'text',
    true,
    [1],
    () => 1,
    { statusCode: 404 },
    { delay: -1 },
    { delay: 'soon' },
  ),
  fc.constantFrom({ headers: 'a: b' }, { headers: { 'a b': 'c' } }, { headers: { a: ' b ' } }),
  status.map((status) => ({ status })),
)
const reply = fc.oneof(
  fc.constantFrom('text', 404, true, new Error('given'), circular, Symbol('s')),
  fc
    .constantFrom(
      { id: 1 },
      { body: () => 1 },
      { body: 'x', init: 404 },
      new Error('returned'),
      () => 1,
    )
    .map((result) => async () => result),
  status.map((status) => async () => ({ status })),
)
const matcher = fc.constantFrom(
  undefined,
  null,
  42,
  true,
  URLS,
  'http://',
  async () => false,
  /\/a$/,
)

const step = (names, ...args) => fc.tuple(fc.constantFrom(...names.split(' ')), fc.tuple(...args))
const anyStep = fc.oneof(
  { weight: 6, arbitrary: step('fetch', fc.constantFrom(...URLS)) },
  { weight: 4, arbitrary: step('mockResponse mockResponseOnce', reply, init) },
  step('doMock doMockOnce', fc.oneof(reply, fc.constantFrom(0, false)), init),
  step('mockResponses', fc.tuple(reply, init), fc.tuple(reply, init, reply)),
  step('mockIf doMockOnceIf dontMockIf', matcher, reply, init),
  step('resetMocks'),
)

async function observe(mock, url) {
  try {
    const response = await mock(url)
    return {
      status: response.status,
      ok: response.ok,
      a: response.headers.get('a'),
      text: await response.text(),
    }
  } catch {
    return 'failed'
  }
}

async function play(mock, steps) {
  const outcomes = []
  mock.resetMocks()
  for (const [name, args] of steps) {
    if (name === 'fetch') outcomes.push(await observe(mock, args[0]))
    else mock[name](...args)
  }
  return outcomes
}

const real = async () => new Response('real')

// In this order, as loading 3.0.3 replaces the global classes.
test.each([
  [
    '4.2.0',
    'auto',
    () => {
      require('jest-fetch-mock') // for the global Response in jsdom
      return Object.assign(createPrevious(jest), { realFetch: real })
    },
  ],
  [
    '3.0.3',
    'cross-fetch',
    () => {
      const path = require.resolve('cross-fetch', { paths: [require.resolve('jest-fetch-mock-3')] })
      jest.spyOn(require(path), 'fetch').mockImplementation(real)
      return require('jest-fetch-mock-3')
    },
  ],
] as const)(
  'what %s answers is answered alike',
  async (_name, classes, load) => {
    const earlier = load()
    const mock = Object.assign(createFetchMock(jest, { classes }), { realFetch: real })
    let compared = 0
    const steps = fc.array(anyStep, { minLength: 3, maxLength: 12, size: 'max' })
    const property = fc.asyncProperty(steps, async (steps) => {
      const [expected, received] = [await play(earlier, steps), await play(mock, steps)]
      expected.forEach((outcome, index) => {
        if (outcome === 'failed') return
        compared++
        expect(received[index]).toEqual(outcome)
      })
    })
    await fc.assert(property, seeded(600))
    expect(compared).toBeGreaterThan(seeded(600).numRuns)
  },
  60000,
)
