import { getEventListeners } from 'events'
import { PassThrough } from 'stream'
import fetchMock from 'jest-fetch-mock'
import { AbortController as PolyfillController } from 'node-abort-controller'
import {
  never,
  node,
  openStream,
  rejectionOf,
  turn,
  underEachClasses,
  useMock,
} from '../support/platform'

function expectPlainAbort(error) {
  expect(error).toBeInstanceOf(DOMException)
  expect([error.name, error.message]).toEqual(['AbortError', 'The operation was aborted. '])
}

underEachClasses(() => {
  test('mockAbort is a plain abort', async () => {
    expectPlainAbort(await rejectionOf(fetchMock.mockAbort()('/')))
  })

  describe.each([undefined, 'custom', new DOMException('mine', 'AbortError')])(
    'with the reason %p',
    (reason) => {
      let controller
      beforeEach(() => void (controller = new AbortController()))

      async function expectAborted(promise) {
        const error = await rejectionOf(promise)
        if (reason) expect(error).toBe(reason)
        else expectPlainAbort(error)
      }

      test('before the call, from init or a Request', async () => {
        const reply = jest.fn()
        fetchMock.mockResponse(reply)
        controller.abort(reason)
        await expectAborted(fetch('/', { signal: controller.signal }))
        await expectAborted(fetch(new Request('/', { signal: controller.signal })))
        expect(reply).not.toHaveBeenCalled()
      })

      test('in the same tick', async () => {
        const call = fetch('/', { signal: controller.signal })
        controller.abort(reason)
        await expectAborted(call)
      })

      test.each([
        ['a delay', () => fetchMock.once('', { delay: 1000 })],
        ['a hold', () => fetchMock.hold()],
        ['a pending function', () => fetchMock.once(never as never, { delay: 1000 })],
        ['a pass-through', () => (fetchMock.dontMock().realFetch = never as never)],
      ])('during %s', async (_name, setUp) => {
        jest.useFakeTimers()
        setUp()
        const call = fetch('/', { signal: controller.signal })
        await turn()
        controller.abort(reason)
        await expectAborted(call)
        expect(jest.getTimerCount()).toBe(0)
      })

      test.each([
        ['alone', (stream) => stream],
        ['in a Response', (stream) => new node.Response(stream)],
      ])('while a web stream %s is read', async (_name, wrap) => {
        const { stream, cancel } = openStream()
        const text = (await fetchMock.once(wrap(stream))('/', { signal: controller.signal })).text()
        await turn()
        controller.abort(reason)
        await expectAborted(text)
        expect(cancel).toHaveBeenCalledTimes(1)
      })

      test('while a Node stream is read', async () => {
        const stream = new PassThrough()
        const text = (await fetchMock.once(stream)('/', { signal: controller.signal })).text()
        controller.abort(reason)
        await expectAborted(text)
        expect(stream.destroyed).toBe(true)
      })
    },
  )

  test("a timeout's reason is the rejection", async () => {
    const signal = AbortSignal.timeout(1)
    expect(await rejectionOf(fetchMock.once(never as never)('/', { signal }))).toBe(signal.reason)
    expect(signal.reason.name).toBe('TimeoutError')
  })

  test('a function sees the abort on its Request, and its late failure goes unreported', async () => {
    const controller = new AbortController()
    const seen = jest.fn(() => Promise.reject(new Error('late')))
    fetchMock.once(
      ({ signal }) =>
        new Promise((resolve) => signal.addEventListener('abort', () => resolve(seen()))),
    )
    const call = fetch('/', { signal: controller.signal })
    controller.abort()
    expectPlainAbort(await rejectionOf(call))
    await turn()
    expect(seen).toHaveBeenCalledTimes(1)
  })

  test('a settled call leaves no listener', async () => {
    const { signal } = new AbortController()
    const added = jest.spyOn(signal, 'addEventListener')
    const removed = jest.spyOn(signal, 'removeEventListener')
    const chunks = async function* () {
      yield 'x'
    }
    fetchMock.mockResponses('x', ['x', { delay: 1 }], [async () => 'x', { delay: 1 }], chunks, [
      '',
      { networkError: true },
    ])
    for (let call = 0; call < 4; call++) await (await fetch('/', { signal })).text()
    await rejectionOf(fetch('/', { signal }))
    const listeners = (spy) => new Set(spy.mock.calls.map(([, listener]) => listener))
    expect(added).toHaveBeenCalled()
    expect([...listeners(added)].filter((listener) => !listeners(removed).has(listener))).toEqual(
      [],
    )
  })
})

describe('a hand-made signal', () => {
  useMock()
  const later = async () => 'later'

  test.each([{ aborted: false }, { addEventListener() {} }])('%p is accepted', async (signal) => {
    expect((await fetchMock.once(later)('/', { signal } as never)).ok).toBe(true)
  })

  test('that has no reason gives a plain abort', async () => {
    expectPlainAbort(await rejectionOf(fetch('/', { signal: { aborted: true } as never })))
  })

  test('that only has events aborts in the same tick', async () => {
    const signal = new EventTarget()
    const call = fetch('/', { signal } as never)
    signal.dispatchEvent(new Event('abort'))
    expectPlainAbort(await rejectionOf(call))
  })

  test.each([
    { name: 'Error', message: 'This operation was aborted' },
    { name: 'AbortError', message: 'This operation was aborted by me' },
    { name: 'AbortError', message: 'Mine: This operation was aborted' },
    null,
  ])('keeps the reason %j, which only looks like the default', async (reason) => {
    expect(await rejectionOf(fetch('/', { signal: { aborted: true, reason } as never }))).toBe(
      reason,
    )
  })
})

describe('an abort', () => {
  useMock()

  test('by the reply function rejects its own call', async () => {
    const controller = new AbortController()
    fetchMock.once(() => (controller.abort('mine'), ''))
    expect(await rejectionOf(fetch('/', { signal: controller.signal }))).toBe('mine')
  })

  test('keeps a hold from running its reply', async () => {
    const [controller, hold, reply] = [new AbortController(), fetchMock.hold(), jest.fn()]
    const call = rejectionOf(fetch('/', { signal: controller.signal }))
    controller.abort()
    hold.respond(reply)
    await call
    expect(reply).not.toHaveBeenCalled()
  })

  test('is an Error where there is no DOMException', async () => {
    const original = Object.getOwnPropertyDescriptor(globalThis, 'DOMException')
    delete globalThis.DOMException
    const call = fetchMock.mockAbort()('/')
    Object.defineProperty(globalThis, 'DOMException', original)
    expect(await rejectionOf(call)).toMatchObject({ constructor: Error, name: 'AbortError' })
  })
})

underEachClasses(() => {
  test.each([
    ['ends', (stream) => stream.end()],
    ['is destroyed', (stream) => stream.destroy(new Error('cut'))],
    ['is aborted', (_stream, controller) => controller.abort()],
  ])('a Node stream that %s leaves no listener on the signal', async (_name, finish) => {
    const [stream, controller] = [
      new PassThrough({ autoDestroy: false }),
      new node.AbortController(),
    ]
    const text = (
      await fetchMock.once(async () => stream)('/', { signal: controller.signal })
    ).text()
    finish(stream, controller)
    await Promise.allSettled([text])
    await turn()
    expect(getEventListeners(controller.signal, 'abort')).toEqual([])
  })
})

describe("the reason new Error('AbortError')", () => {
  useMock()

  test('is a plain abort when it comes from node-abort-controller', async () => {
    const controller = new PolyfillController()
    const call = fetchMock.once('', { delay: 1000 })('/', { signal: controller.signal as never })
    controller.abort()
    expectPlainAbort(await rejectionOf(call))
  })

  test("is the caller's own with a standard controller", async () => {
    const reason = new Error('AbortError')
    expect(await rejectionOf(fetch('/', { signal: AbortSignal.abort(reason) }))).toBe(reason)
  })
})
