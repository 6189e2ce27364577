// Suites wait for one `nextTick()`, or leave a rejection unawaited. So no call or read may settle
// later than on 4.2.0, nor later than on 3.0.3 where the classes are node-fetch's.
import fc from 'fast-check'
import fetchMock from 'jest-fetch-mock'
import createFetchMock from 'jest-fetch-mock/factory'
import createPrevious from 'jest-fetch-mock-4/factory'
import { seeded } from '../support/effort'
import { formOf, inJsdom, never, node, rejectionOf } from '../support/platform'

const API = 'http://api.test/a'
const post = (body) => ({ method: 'POST', body })
const signal = () => ({ signal: new AbortController().signal })

const REPLIES = {
  JSON: () => ['{"a":1}'],
  'text that is no JSON': () => ['no'],
  'a 404': () => ['1', { status: 404, headers: { 'content-type': 'a/b' } }],
  'a form': () => ['a=1', { headers: { 'content-type': 'application/x-www-form-urlencoded' } }],
  bytes: () => [Buffer.from('1')],
  nothing: () => [null],
  'a Response': () => [new Response('1')],
  'a function': () => [() => '1'],
  'an async function': () => [async () => '1'],
  'a description': () => [async () => ({ body: '1', status: 201 })],
  'a function that reads': () => [(request) => request.text()],
  'a function that fails': () => [() => Promise.reject(new Error('no'))],
}

const SETUPS = {
  none: () => {},
  once: (mock, reply) => mock.once(...reply),
  mockResponse: (mock, reply) => mock.mockResponse(...reply),
  // Earlier releases take null for no reply here.
  mockIf: (mock, [reply, init]) => mock.mockIf(/api/, reply ?? '', init),
  route: (mock, reply) => mock.route(API, ...reply),
  mockReject: (mock) => mock.mockReject(new Error('no')),
  'mockReject with a function': (mock) => mock.mockReject(() => Promise.reject(new Error('no'))),
  mockAbort: (mock) => mock.mockAbort(),
  mockImplementation: (mock) => mock.mockImplementationOnce(async () => new Response('1')),
  'a stand-in for the network': (mock) => 'realFetch' in mock && mock.dontMock(),
}

const CALLS = {
  plain: () => [API],
  'a signal': () => [API, signal()],
  'an aborted signal': () => [API, { signal: AbortSignal.abort() }],
  text: () => [API, post('1')],
  bytes: () => [API, post(new Uint8Array(1))],
  'a Blob': () => [API, post(new Blob(['1']))],
  'a file': () => [API, post(formOf({ a: new Blob(['1']) }))],
  'a Request': (mock) => [new mock.Request(API)],
  'a Request with a signal and text': (mock) => [
    new mock.Request(API, { ...post('1'), ...signal() }),
  ],
  'a Request with a form': (mock) => [new mock.Request(API, post(formOf({ a: '1' })))],
}

const READS = Object.fromEntries(
  ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'].flatMap((name) => [
    [name, (response) => response[name]()],
    [`${name} of a clone`, (response) => response.clone()[name]()],
    [`${name} of a used body`, (response) => (response.text(), response[name]())],
  ]),
)

/** The microtasks until it settles. What throws at once has no count, and nor has a read of a failed call. */
async function settling(start) {
  let outcome
  try {
    start().then(
      (value) => (outcome = { value }),
      () => (outcome = {}),
    )
  } catch {
    return {}
  }
  let ticks = 0
  for (; !outcome && ticks < 100; ticks++) await 0
  return { ...outcome, ticks }
}

async function play(mock, [setup, reply, call, read]) {
  mock.resetMocks()
  SETUPS[setup]?.(mock, REPLIES[reply]())
  const { value, ticks } = await settling(() => mock(...CALLS[call](mock)))
  return { call: ticks, read: value && (await settling(() => READS[read](value))).ticks }
}

const realFetch = async () => new Response('1')

// They run in this order, as loading 3.0.3 replaces the global classes.
test.each([
  ['4.2.0', 'auto', () => Object.assign(createPrevious(jest), { realFetch })],
  ['3.0.3', inJsdom ? 'auto' : 'cross-fetch', () => require('jest-fetch-mock-3')],
] as const)(
  'nothing settles later than on %s',
  async (_name, classes, load) => {
    const mock = Object.assign(createFetchMock(jest, { classes }), { realFetch })
    const earlier = load()
    const setups = Object.keys(SETUPS).filter(
      (name) => 'route' in earlier || !/route|stand-in/.test(name),
    )
    const choices = [setups, ...[REPLIES, CALLS, READS].map(Object.keys)]
    let compared = 0
    const property = fc.asyncProperty(
      fc.tuple(...choices.map((names) => fc.constantFrom(...names))),
      async (choice) => {
        const [theirs, ours] = [
          await play(earlier, choice as never),
          await play(mock, choice as never),
        ]
        for (const stage of ['call', 'read']) {
          if (!theirs[stage] || !ours[stage]) continue
          compared++
          expect({ [stage]: ours[stage] }).toEqual({
            [stage]: Math.min(ours[stage], theirs[stage]),
          })
        }
      },
    )
    const settings = seeded(5000)
    await fc.assert(property, settings)
    expect(compared).toBeGreaterThan(settings.numRuns)
  },
  60000,
)

describe('an abort in the tick of the call', () => {
  const abortAfter = (start) => {
    const controller = new AbortController()
    const call = start(controller.signal)
    controller.abort()
    return call
  }
  const direct = (signal) => fetchMock('/', { signal })
  const WAYS_TO_WAIT = {
    later: direct,
    await: async (signal) => await direct(signal),
    then: (signal) => direct(signal).then((response) => response.text()),
    finally: (signal) => direct(signal).finally(() => {}),
    all: (signal) => Promise.all([direct(signal)]),
    race: (signal) => Promise.race([direct(signal)]),
    return: async (signal) => direct(signal),
  }
  beforeEach(() => void fetchMock.resetMocks().clearDefaultRoutes())

  describe.each([
    ['nothing', () => {}],
    ['mockResponse', () => fetchMock.mockResponse('')],
    ['once', () => fetchMock.once('')],
    ['route', () => fetchMock.route('/', '')],
    ['a default route', () => fetchMock.defaultRoute('/', '')],
    ['an answered hold', () => fetchMock.hold().respond('')],
    ['a reply function', () => fetchMock.once(() => '')],
    ['a delay', () => fetchMock.once('', { delay: 1 })],
    ['a network error', () => fetchMock.once('', { networkError: true })],
    ['a stand-in for the network', () => (fetchMock.dontMock().realFetch = realFetch)],
  ])('after %s', (_name, setUp) => {
    test.each(Object.keys(WAYS_TO_WAIT))('rejects for code that waits with %s', async (way) => {
      setUp()
      expect((await rejectionOf(abortAfter(WAYS_TO_WAIT[way]))).name).toBe('AbortError')
    })
  })

  test("leaves a stand-in's promise as it was, for later calls", async () => {
    const shared = realFetch()
    fetchMock.dontMock().realFetch = () => shared
    await rejectionOf(abortAfter(direct))
    expect(Object.getOwnPropertyNames(shared)).toEqual([])
    expect((await fetchMock('/')).ok).toBe(true)
  })

  test('costs a native await one tick, and no other way of waiting any', async () => {
    const ticksOf = async (wait) => {
      const ticks = []
      for (const init of [{}, signal()]) {
        ticks.push((await settling(() => wait(fetchMock('/', init)))).ticks)
      }
      return ticks[1] - ticks[0]
    }
    expect([
      await ticksOf(async (call) => await call),
      await ticksOf((call) => call.then(String)),
      await ticksOf((call) => call.catch(String)),
      await ticksOf((call) => call.finally(String)),
      await ticksOf((call) => Promise.all([call])),
      await ticksOf((call) => Promise.race([call])),
    ]).toEqual([1, 0, 0, 0, 0, 0])
  })
})

describe('two calls with a signal', () => {
  const QUEUE = {
    mockResponseOnce: () => fetchMock.mockResponseOnce('a'),
    mockRejectOnce: () => fetchMock.mockRejectOnce(new Error('no')),
    mockAbortOnce: () => fetchMock.mockAbortOnce(),
    mockResolvedValueOnce: () => fetchMock.mockResolvedValueOnce(new Response('a')),
    mockImplementationOnce: () => fetchMock.mockImplementationOnce(async () => new Response('a')),
  }
  const names = Object.keys(QUEUE)

  test.each(names.flatMap((first) => names.map((second) => [first, second])))(
    'settle in order after %s and %s',
    async (first, second) => {
      fetchMock.resetMocks()
      QUEUE[first]()
      QUEUE[second]()
      const order = []
      const send = async (number) => {
        try {
          await fetchMock('/', signal())
        } finally {
          order.push(number)
        }
      }
      await Promise.allSettled([send(1), send(2)])
      expect(order).toEqual([1, 2])
    },
  )
})

describe('a call without a signal, after one with a signal in the same tick', () => {
  beforeEach(() => void fetchMock.resetMocks())

  test('takes as many ticks as it does alone', async () => {
    const awaited = async () => await fetchMock('/')
    const alone = await settling(awaited)
    const after = await settling(() => (fetchMock('/', signal()), awaited()))
    expect(after.ticks).toBe(alone.ticks)
  })

  test("returns the user's own promise", () => {
    const own = Promise.resolve(new Response())
    fetchMock('/', signal())
    expect(fetchMock.mockReturnValueOnce(own)('/')).toBe(own)
  })
})

test.each([
  ['a signal', signal],
  ['no signal', () => ({})],
])('a later call with %s returns the promise that is in mock.results', async (_name, init) => {
  fetchMock.resetMocks()('/', signal())
  const call = fetchMock.mockRejectOnce(new Error('no'))('/', init())
  expect(fetchMock.mock.results[1].value).toBe(call)
  await expect(call).rejects.toThrow('no')
})

test.each([
  ['a hold', () => fetchMock.hold()],
  ['a delay', () => fetchMock.once('', { delay: 60000 })],
  ['a reply function', () => fetchMock.once(never as never)],
  ['a stand-in for the network', () => (fetchMock.dontMock().realFetch = never as never)],
])('a deadline that aborts a call pending on %s wins with its own error', async (_name, setUp) => {
  fetchMock.resetMocks()
  setUp()
  const controller = new AbortController()
  const call = fetchMock('/', { signal: controller.signal })
  const deadline = new Promise((_resolve, reject) =>
    node.setImmediate(() => (controller.abort(), reject(new Error('deadline')))),
  )
  await expect(Promise.race([call, deadline])).rejects.toThrow('deadline')
  expect((await rejectionOf(call)).name).toBe('AbortError')
})
