// No reader, cancellation or back-pressure may stall a body.
import fc from 'fast-check'
import { createReadStream, readFileSync } from 'fs'
import { Readable } from 'stream'
import fetchMock from 'jest-fetch-mock'
import { seeded, testInCi } from '../support/effort'
import {
  formOf,
  node,
  openStream,
  textOf,
  turn,
  underEachClasses,
  useMock,
  webStream,
} from '../support/platform'
import { useServer } from '../support/server'

const server = useServer()
const API = 'http://api.test/a'
const LARGE = Buffer.alloc(256 * 1024, 'a')
const post = (body) => ({ method: 'POST', body, duplex: 'half' })
const pieces = () => Array.from({ length: 8 }, (_, i) => LARGE.subarray(i * 32768, (i + 1) * 32768))

const pulling = (next) => new node.ReadableStream({ pull: next }, { highWaterMark: 0 })
const turns = (count) => count && turn().then(() => turns(count - 1))
const sleep = (milliseconds) => new Promise((resolve) => node.setTimeout(resolve, milliseconds))

const BODIES = {
  text: () => LARGE.toString(),
  bytes: () => Buffer.from(LARGE),
  Blob: () => new node.Blob([LARGE]),
  'web stream': () => webStream(...pieces()),
  'Node stream': () => Readable.from(pieces(), { objectMode: false }),
}

/** Does the steps on a message and its clones, and says how each has settled. */
async function play(first, steps, controller) {
  const [messages, outcomes] = [[first], []]
  const cancel = async ({ body }) => (body.cancel ? body.cancel() : void body.destroy?.())
  for (const [step, index] of steps) {
    const message = messages[index % messages.length]
    if (step === 'abort') controller.abort()
    if (message.isSpent) continue
    if (step === 'clone') messages.push(message.clone())
    if (step === 'read')
      outcomes.push(
        await message.text().then(
          ({ length }) => length,
          () => 'failed',
        ),
      )
    // As the standard has it, a cancellation waits for the other clones.
    if (step === 'cancel')
      outcomes.push(
        cancel(message).then(
          () => 'cancelled',
          () => 'cancelled',
        ),
      )
    message.isSpent = step === 'read' || step === 'cancel'
  }
  if (messages.length > 1) {
    await Promise.allSettled(messages.filter(({ isSpent }) => !isSpent).map((rest) => rest.text()))
  }
  return Promise.all(outcomes)
}

const stepsOf = (...names) =>
  fc.array(fc.tuple(fc.constantFrom(...names), fc.nat(3)), { maxLength: 5 })
const kind = fc.constantFrom(...Object.keys(BODIES))

underEachClasses((isCrossFetch) => {
  test('a response settles as with real fetch, whatever is done to it', async () => {
    server.handle = (_request, response) => response.end(LARGE)
    const wrap = fc.constantFrom(
      (body) => body,
      (body) => new node.Response(body, {}),
    )
    const property = fc.asyncProperty(
      kind,
      wrap,
      stepsOf('read', 'clone', 'cancel'),
      fc.boolean(),
      async (kind, wrap, steps, aborts) => {
        const real = await play(await node.fetch(server.url), steps, undefined)
        const controller = new AbortController()
        const response = await fetchMock.once(wrap(BODIES[kind]()))(API, {
          signal: controller.signal,
        })
        const mocked = await play(
          response,
          aborts ? [...steps.slice(0, 1), ['abort', 0], ...steps.slice(1)] : steps,
          controller,
        )
        // After an abort, a read fails or not by how much had arrived.
        const settled = (outcomes) =>
          outcomes.map((each) => (aborts && each === 'failed' ? LARGE.length : each))
        expect(settled(mocked)).toEqual(real)
      },
    )
    await fc.assert(property, seeded(80, 10))
  }, 30000)

  test('a request settles as on a real server, whatever is done to it on either side', async () => {
    const steps = stepsOf('read', 'clone', 'cancel')
    const property = fc.asyncProperty(
      kind,
      fc.boolean(),
      steps,
      steps,
      async (kind, isWrapped, inReply, afterwards) => {
        // cross-fetch's own Request takes neither.
        fc.pre(!isWrapped || !isCrossFetch || !/web|Blob/.test(kind))
        const expected = (steps) =>
          play(new node.Request(API, post(BODIES.text())), steps, undefined)
        const request = isWrapped && new Request(API, post(BODIES[kind]()))
        fetchMock
          .resetMocks()
          .once(async (given) => ({ body: await play(given, inReply, undefined) }))
        const response = await (request ? fetch(request) : fetch(API, post(BODIES[kind]())))
        expect(await response.json()).toEqual(await expected(inReply))
        expect(await play(fetchMock.requests()[0], afterwards, undefined)).toEqual(
          await expected(afterwards),
        )
        if (request) expect(await request.text()).toHaveLength(LARGE.length)
      },
    )
    await fc.assert(property, seeded(80, 10))
  }, 30000)

  test.each([
    ['JSON', () => node.Response.json({ a: 1 }), '{"a":1}'],
    ['a form', () => new node.Response(formOf({ a: 'field' }, node.FormData)), 'field'],
  ])(
    'cancelling a given Response of %s settles, and the next call gets a copy',
    async (_name, make, text) => {
      await (await fetchMock.mockResponse(make())(API)).body.cancel()
      expect(await textOf()).toContain(text)
    },
  )

  test('a given Response that was cancelled while it streamed is not served again', async () => {
    await (await fetchMock.mockResponse(new node.Response(openStream().stream))(API)).body.cancel()
    await expect(fetch(API)).rejects.toThrow('can be read only once')
  })

  test('a given Response over a byte stream can be read into a buffer, to its end', async () => {
    const given = new node.Response(formOf({}, node.FormData))
    const reader = (await fetchMock.once(given)(API)).body.getReader({ mode: 'byob' })
    expect((await reader.read(new node.Uint8Array(1000))).value.length).toBeGreaterThan(0)
    expect((await reader.read(new node.Uint8Array(1000))).done).toBe(true)
  })

  test('cancelling the body of a Request that was sent settles, though it has no end', async () => {
    const request = new node.Request(API, post(openStream().stream))
    await fetch(request)
    await expect(request.body.cancel()).resolves.toBeUndefined()
  })

  test.each([
    ['stream', () => webStream('a')],
    ['text', () => 'a'],
  ])('a Request whose %s is being read is refused', async (_name, make) => {
    const request = new node.Request(API, post(make()))
    request.body.getReader()
    await expect(fetch(request)).rejects.toThrow('already been used')
  })

  test('a Request made from another is sent again after a redirect', async () => {
    fetchMock
      .enableMocks({ followRedirects: true })
      .once('', { status: 307, headers: { location: '/b' } })
    await fetch(new node.Request(new node.Request(API, post(formOf({ a: '1' }, node.FormData)))))
    expect(fetchMock).toHaveLastFetched({ url: 'POST /b', form: { a: '1' } })
  })

  describe('flush waits for an upload', () => {
    const source = readFileSync(__filename, 'utf8')
    const withFile = () => {
      const form = new (require('form-data'))()
      form.append('file', createReadStream(__filename))
      return form
    }

    test('from a file', async () => {
      await fetch(API, post(createReadStream(__filename, { highWaterMark: 500 })))
      await fetchMock.flush()
      expect(fetchMock).toHaveFetched({ text: source })
    })

    test.each([
      ['alone', () => fetch(API, post(withFile()))],
      [
        'in a Request',
        () => fetch(new (jest.requireActual('node-fetch').Request)(API, post(withFile()))),
      ],
    ])('in the form-data package, %s', async (_name, send) => {
      await send()
      await fetchMock.flush()
      expect(fetchMock).toHaveFetched({ form: { file: new File([source], 'bodyStates.test.ts') } })
    })

    testInCi('of many tiny chunks, and keeps it', async () => {
      let left = 40000
      await fetch(API, post(pulling((to) => (left-- ? to.enqueue(Buffer.from('ab')) : to.close()))))
      await fetchMock.flush()
      expect(await fetchMock.requests()[0].text()).toBe('ab'.repeat(40000))
    })

    test('that is slow, of a call that is held', async () => {
      let left = 4
      fetchMock.hold()
      fetch(
        API,
        post(
          pulling(
            async (to) => (await turns(5), left-- ? to.enqueue(Buffer.from('a')) : to.close()),
          ),
        ),
      )
      await fetchMock.flush()
      expect(fetchMock).toHaveFetched({ text: 'aaaa' })
    })

    test('but not for one that has stalled, or that has no end', async () => {
      await fetch(API, post(openStream().stream))
      await fetch(API, post(pulling((to) => to.enqueue(LARGE))))
      await fetchMock.flush()
      await expect(fetchMock.requests()[1].text()).rejects.toThrow('too large to keep')
    })
  })

  test("flush leaves a stream to the user's own implementation", async () => {
    const stream = webStream('mine')
    await fetchMock.mockResolvedValueOnce(new Response())(API, post(stream))
    await fetchMock.flush()
    expect(stream.locked).toBe(false)
  })

  test('an abort cancels an upload', async () => {
    const [{ stream, cancel }, controller] = [openStream(), new AbortController()]
    fetchMock.hold()
    const call = fetch(API, { ...post(stream), signal: controller.signal }).catch((error) => error)
    await turn()
    controller.abort('mine')
    expect([await call, cancel.mock.calls]).toEqual(['mine', [['mine']]])
  })
})

test('flush gives up on an upload that drips for ever', async () => {
  let isOver = false
  await fetchMock(
    API,
    post(
      pulling(async (to) => (await sleep(20), isOver ? to.close() : to.enqueue(Buffer.from('a')))),
    ),
  )
  await expect(fetchMock.flush()).resolves.toBeUndefined()
  isOver = true
}, 10000)

describe('an upload of 17 MB', () => {
  useMock()
  const large = () => post(webStream(...Array(17).fill(Buffer.alloc(2 ** 20))))

  test('is kept for a route that needs it', async () => {
    fetchMock.route({ text: expect.any(String) }, 'hit')
    expect(await textOf(API, large())).toBe('hit')
  })

  test('reaches a reply function whole, though it is not kept', async () => {
    fetchMock.once(async (request) => String((await request.arrayBuffer()).byteLength))
    expect(await textOf(API, large())).toBe(String(17 * 2 ** 20))
    expect(() => fetchMock.sent()).toThrow('Await fetchMock.flush() first')
  })
})

test('an abort while a call is held leaves an upload that has ended readable', async () => {
  const controller = new AbortController()
  fetchMock.resetMocks().hold()
  const call = fetchMock(API, { ...post(webStream('a')), signal: controller.signal })
  await turn()
  const request = fetchMock.requests()[0]
  controller.abort()
  await expect(call).rejects.toThrow('aborted')
  expect(await request.text()).toBe('a')
})
