// What code written for the standard expects of the classes, in jsdom as in node.
import { Readable } from 'stream'
import fetchMock from 'jest-fetch-mock'
import * as polyfill from 'web-streams-polyfill'
import { inJsdom, node, useMock, webStream } from '../support/platform'
import { useServer } from '../support/server'

const server = useServer()
const { realFetch } = fetchMock
useMock()

async function chunksOf(stream) {
  const [reader, chunks] = [stream.getReader(), []]
  for (let step; !(step = await reader.read()).done;) chunks.push(step.value)
  return chunks
}

test.each([
  [
    'a Node stream',
    () => Readable.from(Array(16).fill(Buffer.alloc(65536)), { objectMode: false }),
  ],
  ['a web stream', () => webStream(...Array(16).fill('a'.repeat(65536)))],
])('a Request whose body is %s passes through', async (_name, make) => {
  fetchMock.dontMock().realFetch = realFetch
  const init = { method: 'POST', body: make(), duplex: 'half' } as never
  expect(await (await fetch(new Request(server.url, init))).text()).toBe('server')
  expect(server.seen[0].body).toHaveLength(16 * 65536)
})

describe('the settings of a Request', () => {
  const SETTINGS = {
    credentials: 'include',
    mode: 'same-origin',
    cache: 'reload',
    keepalive: true,
  } as const

  test('are shown by it, its clone and a Request made from it', () => {
    const request = new Request('/', SETTINGS)
    for (const each of [request, request.clone(), new Request(request)])
      expect(each).toMatchObject(SETTINGS)
  })

  test.each([
    ['an init', () => ['/', SETTINGS]],
    ['a Request with a body', () => [new Request('/', { ...SETTINGS, method: 'PUT', body: 'a' })]],
  ])('in %s are shown to a reply function', async (_name, args) => {
    const reply = jest.fn().mockReturnValue('')
    await fetchMock.once(reply)(...(args() as [string]))
    expect(reply.mock.calls[0][0]).toMatchObject(SETTINGS)
  })

  test('are not invented, and toEqual does not see them', () => {
    expect('credentials' in new Request('/')).toBe(!inJsdom)
    expect(Object.keys(new Request('/', SETTINGS))).toEqual(Object.keys(new Request('/')))
  })
})

describe.each(['auto', 'native'] as const)('under %s', (classes) => {
  beforeEach(() => void fetchMock.enableMocks({ classes }))

  describe.each([
    ['text', () => fetchMock.once('ab')('/')],
    ['a stream', () => fetchMock.once(webStream('ab'))('/')],
    ['a clone', async () => (await fetchMock.once('ab')('/')).clone()],
    ['a new Response', async () => new Response('ab')],
  ])('%s', (_name, make) => {
    test("gives the test's ArrayBuffer and Uint8Array", async () => {
      expect(await (await make()).arrayBuffer()).toBeInstanceOf(ArrayBuffer)
      expect(await chunksOf((await make()).body)).toEqual([expect.any(Uint8Array)])
    })

    test('is not used up by a reader that reads nothing', async () => {
      const response = await make()
      const reader = response.body.getReader()
      await expect(response.text()).rejects.toThrow('unusable')
      reader.releaseLock()
      expect([response.bodyUsed, await response.clone().text(), await response.text()]).toEqual([
        false,
        'ab',
        'ab',
      ])
    })

    test('is used up by a reader that has read', async () => {
      const response = await make()
      const reader = response.body.getReader()
      await reader.read()
      reader.releaseLock()
      expect(response.bodyUsed).toBe(true)
      await expect(response.text()).rejects.toThrow('unusable')
    })
  })

  test("a body pipes through web-streams-polyfill's classes, and Node's beside them", async () => {
    const names = ['ReadableStream', 'WritableStream', 'TransformStream']
    for (const name of names) globalThis[name] = polyfill[name]
    try {
      for (const reply of ['é', webStream('é')]) {
        const { body } = await fetchMock.once(reply)('/')
        const [piped] = body.tee()
        const text = piped
          .pipeThrough(new TransformStream())
          .pipeThrough(new TextDecoderStream())
          .pipeThrough(new TransformStream())
        expect(await chunksOf(text)).toEqual(['é'])
      }
    } finally {
      for (const name of names) globalThis[name] = node[name]
    }
  })
})

test('a reply function gets the resolved URL, which toEqual does not see', async () => {
  const reply = jest.fn((_request, { url }) => url.searchParams.get('q'))
  expect(await (await fetchMock.route('GET /a/:id', reply)('/a/1?q=b')).text()).toBe('b')
  const [, context] = reply.mock.calls[0]
  expect(context).toEqual({ params: { id: '1' } })
  expect([context.url instanceof URL, context.url.href]).toEqual([true, 'http://localhost/a/1?q=b'])
})
