import fetchMock from 'jest-fetch-mock'
import { node, rejectionOf, textOf, underEachClasses } from '../support/platform'

/** Reads a call's body as an application would, into a list that the test can look at. */
function follow(call) {
  const seen = []
  const read = async () => {
    const reader = (await call).body.getReader()
    for (let step; !(step = await reader.read()).done;)
      seen.push(Buffer.from(step.value).toString())
    seen.push('end')
  }
  read().catch((error) => seen.push(error))
  return seen
}

underEachClasses(() => {
  let stream
  beforeEach(() => void (stream = fetchMock.stream()))

  test.each(['real', 'fake'])(
    'a reader has each step when it resolves, on %s timers',
    async (kind) => {
      if (kind === 'fake') jest.useFakeTimers()
      const { write, end } = stream
      const seen = follow(fetchMock.once(stream)('/'))
      await write('a')
      expect(seen).toEqual(['a'])
      await write(new Uint8Array([98]))
      expect(seen).toEqual(['a', 'b'])
      await end()
      expect([seen, stream.cancelled]).toEqual([['a', 'b', 'end'], false])
    },
  )

  test('steps before the call resolve, and are kept as they were written', async () => {
    const bytes = new Uint8Array([97])
    await stream.write(bytes)
    await stream.write(bytes.fill(98))
    await stream.end()
    fetchMock.once(() => stream)
    expect(await textOf()).toBe('ab')
  })

  test('a step waits for a reader that takes a turn for each earlier chunk', async () => {
    const seen = []
    for (const letter of 'abcde') stream.write(letter)
    const reader = (await fetchMock.once(stream)('/')).body.getReader()
    const read = () =>
      reader.read().then(({ value }) => (seen.push(value), node.setImmediate(read)))
    read()
    await stream.write('f')
    expect(Buffer.concat(seen).toString()).toBe('abcdef')
  })

  test('sse() makes it take events, and a bad one loses nothing', async () => {
    const response = await fetchMock.once(fetchMock.sse(stream))('/')
    const seen = follow(response)
    await expect(stream.write({ token: 'a' })).rejects.toThrow('stream.write: An event must be')
    await stream.write({ event: 'token', data: { a: 1 } })
    expect([response.headers.get('content-type'), seen]).toEqual([
      'text/event-stream',
      ['event: token\ndata: {"a":1}\n\n'],
    ])
  })

  test('an event without sse() names the fix', async () => {
    follow(fetchMock.once(stream)('/'))
    await stream.write('a')
    await expect(stream.write({ data: 'b' })).rejects.toThrow('reply with fetchMock.sse(stream)')
  })

  test('fail() drops the connection, or fails the read with its argument', async () => {
    const [other, mine] = [fetchMock.stream(), new Error('mine')]
    fetchMock.once(stream).once(other)
    const seen = [follow(fetch('/')), follow(fetch('/'))]
    await Promise.all([stream.fail(), other.fail(mine)])
    const [[dropped], [failed]] = seen
    expect(dropped).toBeInstanceOf(TypeError)
    expect([dropped.message, dropped.cause.code]).toEqual(['terminated', 'UND_ERR_SOCKET'])
    expect(failed).toBe(mine)
    expect(stream.cancelled).toBe(false)
  })

  test.each(['end', 'fail'])('a write after %s() is a TypeError', async (method) => {
    await stream[method]()
    await stream.end()
    const error = await rejectionOf(stream.write('a'))
    expect(error).toBeInstanceOf(TypeError)
    expect(error.message).toBe(`stream.write: Nothing can be written after ${method}().`)
  })

  describe.each(['alone', 'inside sse()'])('%s', (how) => {
    const reply = () => (how === 'alone' ? stream : fetchMock.sse(stream))

    test.each([
      ['an abort', (_body, controller) => controller.abort()],
      ['cancel()', (body) => body.cancel()],
      ['leaving a loop', (body) => body[Symbol.asyncIterator]().return()],
    ])('%s cancels it, and later steps do nothing', async (_name, stop) => {
      const controller = new AbortController()
      const { body } = await fetchMock.once(reply())('/', { signal: controller.signal })
      await stream.write('a')
      expect(stream.cancelled).toBe(false)
      await stop(body, controller)
      await stream.write('b')
      await stream.end()
      await stream.write('c')
      expect(stream.cancelled).toBe(true)
    })

    test('it answers one call', async () => {
      await fetchMock.mockResponse(reply)('/')
      await expect(fetch('/')).rejects.toThrow('can be read only once')
    })
  })
})
