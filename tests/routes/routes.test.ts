import fc from 'fast-check'
import fetchMock from 'jest-fetch-mock'
import { seeded } from '../support/effort'
import {
  formOf,
  never,
  node,
  openStream,
  rejectionOf,
  textOf,
  textsOf,
  turn,
  useMock,
} from '../support/platform'

useMock()

const API = 'http://api.test'
const upload = (body, more = {}) =>
  new node.Request(`${API}/a`, { method: 'POST', body, duplex: 'half', ...more })

describe('routes', () => {
  test('the first that matches answers, whatever its form, even under dontMock', async () => {
    fetchMock.dontMock().route('GET /a/:id', '1').route(/\/a/, '2').route('/a/b', '3').route('/c')
    expect(await textsOf('/a/b', '/a', '/c', '/d')).toEqual(['1', '2', '', 'real'])
  })

  test('a queued reply goes before them and the standing one after', async () => {
    fetchMock.mockResponse('standing').routeOnce('/', 'route').once('queued')
    expect(await textsOf('/', '/', '/')).toEqual(['queued', 'route', 'standing'])
  })

  test('times runs out, and override goes ahead of earlier routes', async () => {
    fetchMock
      .route('/', 'base')
      .route('/', 'a', { times: 2, override: true })
      .routeOnce('GET /', 'b', { override: true })
    expect(await textsOf('/', '/', '/', '/')).toEqual(['b', 'a', 'a', 'base'])
  })

  test('clearRoutes removes nothing else', async () => {
    await fetch('/')
    fetchMock.route('/', 'route').once('queued').mockResponse('standing').clearRoutes()
    expect(await textsOf('/', '/')).toEqual(['queued', 'standing'])
    expect(fetchMock).toHaveFetchedTimes(3)
  })

  test('a route that needs the body waits for it, and holds up no other', async () => {
    const { stream, controller } = openStream()
    fetchMock.route({ url: 'POST /a', text: 'first' }, 'body').routeOnce('GET /a', 'other')
    const slow = textOf(upload(stream))
    expect(await textOf('/a')).toBe('other')
    controller.close()
    expect(await slow).toBe('body')
  })

  test('an aborted call gives up its place in the line', async () => {
    const controller = new node.AbortController()
    fetchMock.routeOnce({ text: 'first' }, 'only')
    const aborted = rejectionOf(fetch(upload(openStream().stream, { signal: controller.signal })))
    const second = textOf('/', { method: 'POST', body: 'first' })
    controller.abort()
    expect([(await aborted).name, await second]).toEqual(['AbortError', 'only'])
  })

  test('1,000 concurrent calls use up counted routes in call order', async () => {
    const route = fc.record({
      times: fc.integer({ min: 1, max: 300 }),
      kind: fc.constantFrom(0, 1, undefined),
    })
    const call = fc.record({ kind: fc.constantFrom(0, 1), ticks: fc.integer({ min: -1, max: 20 }) })
    const property = fc.asyncProperty(
      fc.array(route, { minLength: 2, maxLength: 8 }),
      fc.array(call, { minLength: 1000, maxLength: 1000 }),
      async (routes, calls) => {
        fetchMock.resetMocks().mockResponse('none')
        routes.forEach(({ times, kind }, index) =>
          fetchMock.route({ url: 'POST /a', json: kind }, `${index}`, { times }),
        )
        const left = routes.map(({ times }) => times)
        const expected = calls.map(({ kind }) => {
          const index = routes.findIndex((route, i) => left[i] && (route.kind ?? kind) === kind)
          return index < 0 ? 'none' : (left[index]--, `${index}`)
        })
        const answers = calls.map(({ kind, ticks }) => {
          async function* late() {
            for (let tick = 0; tick < ticks; tick++) await tick
            yield `${kind}`
          }
          return textOf('/a', {
            method: 'POST',
            body: ticks < 0 ? `${kind}` : late(),
            duplex: 'half',
          })
        })
        expect(await Promise.all(answers)).toEqual(expected)
      },
    )
    await fc.assert(property, seeded(4, 5))
  }, 30000)
})

describe('hold', () => {
  test('keeps one call pending, ahead of routes, and answers in any order', async () => {
    const [first, second] = [fetchMock.hold('GET /:id'), fetchMock.hold()]
    fetchMock.route(/./, 'route', { override: true })
    const order = []
    const calls = ['/1', '/2', '/3'].map((path) => textOf(path).then((text) => order.push(text)))
    expect((await first.request).url).toMatch(/\/1$/)
    await calls[2]
    second.respond('second')
    await calls[1]
    first.respond((_request, { params }) => params.id)
    await calls[0]
    expect(order).toEqual(['route', 'second', '1'])
  })

  test('can be answered before the call comes, and the first answer counts', async () => {
    const [answered, rejected, failed] = [fetchMock.hold(), fetchMock.hold(), fetchMock.hold()]
    answered.respond('early', { status: 201 })
    answered.reject('late')
    rejected.reject('mine')
    failed.reject()
    await turn()
    expect((await fetch('/')).status).toBe(201)
    expect(await rejectionOf(fetch('/'))).toBe('mine')
    expect(await rejectionOf(fetch('/'))).toBeInstanceOf(TypeError)
  })

  test('stays open after a bad answer, and starts a delay at once', async () => {
    jest.useFakeTimers()
    const hold = fetchMock.hold()
    const text = textOf()
    expect(() => hold.respond('', { status: -1 })).toThrow('hold.respond: status')
    hold.respond('good', { delay: 10 })
    jest.advanceTimersByTime(10)
    expect(await text).toBe('good')
  })
})

describe('history', () => {
  test('has passed-through, rejected and self-implemented calls, with their bodies', async () => {
    fetchMock.dontMock().mockRejectOnce('no').mockResolvedValueOnce(new Response())
    for (const name of ['a', 'b', 'c']) {
      await fetch(
        upload(formOf({ name, file: new node.Blob([Buffer.alloc(1e5)]) }, node.FormData)),
      ).catch(String)
      expect(fetchMock).toHaveLastFetched({ form: { name } })
    }
    expect(fetchMock.requests()).toEqual([
      expect.any(Request),
      expect.any(Request),
      expect.any(Request),
    ])
  })

  test('empties whenever mock.calls does', async () => {
    for (const clear of [
      jest.clearAllMocks,
      () => (fetchMock.mock.calls.length = 0),
      () => (fetchMock.mock.calls = []),
    ]) {
      await fetch('/old')
      clear()
      await fetch('/new')
      expect(fetchMock.requests().map(({ url }) => url.slice(-4))).toEqual(['/new'])
    }
  })
})

describe('flush', () => {
  test('waits for calls that others lead to, failed ones too, and not for held ones', async () => {
    const done = jest.fn()
    fetchMock.hold('/held')
    fetchMock
      .route('/a', { next: '/b' }, { delay: 5 })
      .route('/b', '', { delay: 5, networkError: true })
    fetch('/held')
    fetch('/a')
      .then((response) => response.json())
      .then(({ next }) => fetch(next))
      .catch(done)
    await fetchMock.flush()
    expect(done).toHaveBeenCalled()
  })

  test('stops waiting for a call that turns out to be held, until it is released', async () => {
    const { stream, controller } = openStream()
    const hold = fetchMock.hold({ text: 'first' })
    const done = jest.fn()
    fetch(upload(stream)).then(done)
    setTimeout(() => controller.close(), 5)
    await fetchMock.flush()
    expect(done).not.toHaveBeenCalled()
    hold.respond('', { delay: 5 })
    await fetchMock.flush()
    expect(done).toHaveBeenCalled()
  })

  test('needs no timer, and forgets the calls from before a reset', async () => {
    jest.useFakeTimers()
    fetchMock.once(never as never)('/')
    await expect(fetchMock.resetMocks().flush()).resolves.toBeUndefined()
  })
})

describe('a rejected hold', () => {
  test('names its call as the cause', async () => {
    fetchMock.hold().reject()
    expect((await rejectionOf(fetch('/a'))).cause.message).toBe('The hold on GET /a was rejected.')
  })

  test("gives a function fetch's arguments", async () => {
    fetchMock.hold().reject((...args) => Promise.reject(args))
    expect(await rejectionOf(fetch('/a', {}))).toEqual(['/a', {}])
  })
})

test('a hold that has been answered runs no second reply', async () => {
  const [hold, second] = [fetchMock.hold(), jest.fn(() => '')]
  const text = textOf()
  hold.respond('first')
  hold.respond(second)
  expect([await text, second.mock.calls]).toEqual(['first', []])
})

test('a counted route goes to the earlier call, though that is still sending', async () => {
  const { stream, controller } = openStream()
  fetchMock.routeOnce({ text: 'first' }, 'once').route(/./, 'other')
  const texts = [textOf(upload(stream)), textOf(upload('first')), textOf(upload('first'))]
  await turn()
  controller.close()
  expect(await Promise.all(texts)).toEqual(['once', 'other', 'other'])
})

test('a call waits for each of two earlier ones in turn', async () => {
  const [first, second] = [openStream(), openStream()]
  fetchMock.routeOnce({ text: 'first' }, 'once').route(/./, 'other')
  const texts = [textOf(upload(first.stream)), textOf(upload(second.stream))]
  second.controller.close()
  await turn()
  texts.push(textOf(upload('first')))
  first.controller.close()
  expect(await Promise.all(texts)).toEqual(['once', 'other', 'other'])
})

test('a route that does not run out waits for no earlier call', async () => {
  fetchMock.route({ text: 'first' }, 'hit')
  fetch(upload(openStream().stream))
  expect(await textOf(upload('first'))).toBe('hit')
})
