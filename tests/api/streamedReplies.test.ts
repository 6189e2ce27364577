import { PassThrough, Readable } from 'stream'
import fetchMock from 'jest-fetch-mock'
import {
  node,
  openStream,
  rejectionOf,
  textOf,
  textsOf,
  turn,
  underEachClasses,
  webStream,
} from '../support/platform'

async function* generate(...chunks) {
  yield* chunks
}

const readText = async (reader) => Buffer.from((await reader.read()).value).toString()

underEachClasses((isCrossFetch) => {
  describe.each([
    ['a web stream', () => webStream('a', 'é')],
    ['a Node stream', () => Readable.from(['a', Buffer.from('é')])],
    ['a generator', () => generate('a', new Uint8Array([195]), new Uint8Array([169]).buffer)],
  ])('%s', (_name, make) => {
    test('is served once, and then says to use a function', async () => {
      fetchMock.mockResponse(make())
      expect(await textOf()).toBe('aé')
      await expect(fetch('/')).rejects.toThrow('Return it from a function')
    })

    test('can come from a function every time, and be cloned', async () => {
      const response = await fetchMock.mockResponse(make)('/')
      expect(await Promise.all([response.clone().text(), response.text(), textOf()])).toEqual([
        'aé',
        'aé',
        'aé',
      ])
      expect(response.bodyUsed).toBe(true)
    })
  })

  test.each([
    ['alone', (stream) => stream],
    ['in a Response', (stream) => new node.Response(stream)],
  ])('a web stream %s is read as it comes, and cancelled', async (_name, wrap) => {
    const { stream, controller, cancel } = openStream()
    const reader = (await fetchMock.once(wrap(stream))('/')).body.getReader()
    expect(await readText(reader)).toBe('first')
    controller.enqueue(Buffer.from('second'))
    expect(await readText(reader)).toBe('second')
    await reader.cancel('enough')
    expect(cancel).toHaveBeenCalledWith('enough')
  })

  test('an endless generator is pulled only as far as it is read', async () => {
    const state = { pulled: 0, closed: false }
    fetchMock.once(async function* () {
      try {
        for (;;) yield String(state.pulled++)
      } finally {
        state.closed = true
      }
    })
    const reader = (await fetch('/')).body.getReader()
    expect([await readText(reader), await readText(reader)]).toEqual(['0', '1'])
    await reader.cancel()
    await turn()
    expect(state).toEqual({ pulled: 2, closed: true })
  })

  test('an error in the source reaches the reader', async () => {
    const { stream, controller } = openStream()
    const text = (await fetchMock.once(stream)('/')).text()
    const error = new Error('cut')
    controller.error(error)
    expect(await rejectionOf(text)).toBe(error)
    await expect(fetchMock.once(generate({})) && textOf()).rejects.toThrow(
      'A chunk of a streamed body must be a string or bytes',
    )
  })

  test("a Node stream is the body itself with cross-fetch's classes alone", async () => {
    const stream = new PassThrough()
    expect((await fetchMock.once(stream)('/')).body === (stream as unknown)).toBe(isCrossFetch)
  })

  describe('sse', () => {
    test('writes events, again for each call', async () => {
      const events = [
        'plain',
        { data: { a: 1 }, event: 'json', id: 7, retry: 50 },
        { data: 'a\r\n\nid: b\rc' },
      ]
      const response = await fetchMock.mockResponse(fetchMock.sse(events))('/')
      const expected =
        'data: plain\n\nevent: json\nid: 7\nretry: 50\ndata: {"a":1}\n\ndata: a\ndata: \ndata: id: b\ndata: c\n\n'
      expect(response.headers.get('content-type')).toBe('text/event-stream')
      expect([await response.text(), await textOf()]).toEqual([expected, expected])
    })

    test('streams a generator one event a chunk, once', async () => {
      const reader = (
        await fetchMock.mockResponse(fetchMock.sse(generate('a', 'b')))('/')
      ).body.getReader()
      expect([await readText(reader), await readText(reader)]).toEqual([
        'data: a\n\n',
        'data: b\n\n',
      ])
      await expect(fetch('/')).rejects.toThrow('Return it from a function')
      fetchMock.mockResponse(() => fetchMock.sse(generate('c')))
      expect(await textsOf(1, 2)).toEqual(['data: c\n\n', 'data: c\n\n'])
    })

    test.each([
      { data: '', event: 'a\ndata: b' },
      { data: '', id: 'a\rb' },
      { data: '', retry: '1\n' },
      {},
    ])('refuses %j', async (event) => {
      expect(() => fetchMock.sse([event as never])).toThrow(TypeError)
      fetchMock.once(fetchMock.sse(generate(event)))
      await expect(textOf()).rejects.toThrow('fetchMock.sse: ')
    })
  })
})
