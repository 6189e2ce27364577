// What the classes gain under `classes: 'auto'`.
import { Readable } from 'stream'
import fetchMock from 'jest-fetch-mock'
import { blobBytes, formOf, inJsdom, node, textOf, useMock, webStream } from '../support/platform'

useMock()

const API = 'http://api.test/a'
const post = (body) => ({ method: 'POST', body, duplex: 'half' })
const decode = (chunks) => Buffer.concat(chunks).toString()

async function readAll(stream) {
  const [reader, chunks] = [stream.getReader(), []]
  for (let step; !(step = await reader.read()).done;) chunks.push(step.value)
  return chunks
}

const WEB_READS = {
  getReader: async (body) => decode(await readAll(body)),
  pipeThrough: async (body) => (await readAll(body.pipeThrough(new TextDecoderStream()))).join(''),
  async pipeTo(body) {
    const chunks = []
    await body.pipeTo(new WritableStream({ write: (chunk) => void chunks.push(chunk) }))
    return decode(chunks)
  },
  tee: async (body) => decode(await readAll(body.tee()[1])),
  async iteration(body) {
    const chunks = []
    for await (const chunk of body) chunks.push(chunk)
    return decode(chunks)
  },
}

describe.each(Object.entries(WEB_READS))('%s', (name, read) => {
  test('reads a body in memory, and uses it up', async () => {
    const response = await fetchMock.once('é')('/')
    expect(await read(response.body)).toBe('é')
    expect(response.bodyUsed).toBe(true)
    await expect(response.text()).rejects.toThrow()
  })

  test('reads a Node stream', async () => {
    const response = await fetchMock.once(Readable.from(['a', name]))('/')
    expect(await read(response.body)).toBe(`a${name}`)
  })

  test('fails on a body that has been read', async () => {
    const response = await fetchMock.once('é')('/')
    await response.text()
    await expect(read(response.body)).rejects.toThrow('locked')
  })
})

test('cancel uses the body up', async () => {
  const response = await fetchMock.once('x')('/')
  await response.body.cancel()
  expect(response.bodyUsed).toBe(true)
})

test('a body is locked by its reader, and is the same object each time', async () => {
  const response = await fetchMock.once('x')('/')
  expect(response.body.locked).toBe(false)
  response.body.getReader()
  expect(response.body.locked).toBe(true)
})

test('an empty body has no chunk', async () => {
  expect(await readAll((await fetch('/')).body)).toEqual([])
})

describe.each([
  ['Request', (body) => new Request(API, post(body))],
  ['a Request made from another', (body) => new Request(new Request(API, post(body)))],
  ['Response', (body) => new Response(body)],
])('%s takes', (_name, make) => {
  test('a FormData', async () => {
    const form = await make(formOf({ a: 'é', f: new File(['hi'], 'a.txt') })).formData()
    expect([form.get('a'), await (form.get('f') as File).text()]).toEqual(['é', 'hi'])
  })

  test.each([
    ['a Blob', () => new Blob(['é'], { type: 'a/b' }), 'a/b'],
    ['a web stream', () => webStream('é'), null],
    ['text', () => 'é', 'text/plain;charset=UTF-8'],
  ])('%s', async (_kind, body, type) => {
    const message = make(body())
    expect(message.headers.get('content-type')).toBe(type)
    expect([await message.clone().text(), await message.text()]).toEqual(['é', 'é'])
  })
})

test('a content type that is given goes before that of a Blob', () => {
  const response = new Response(new Blob([], { type: 'a/b' }), {
    headers: { 'content-type': 'c/d' },
  })
  expect(response.headers.get('content-type')).toBe('c/d')
})

test('bytes() gives a Uint8Array', async () => {
  expect(await (await fetchMock.once('a')('/')).bytes()).toStrictEqual(new Uint8Array([97]))
})

test('headers have getSetCookie()', async () => {
  const headers: [string, string][] = [
    ['Set-Cookie', 'a=1'],
    ['set-cookie', 'b=2'],
    ['c', 'd'],
  ]
  const response = await fetchMock.once('', { headers })('/')
  expect(response.headers.getSetCookie()).toEqual(['a=1', 'b=2'])
  expect(new Headers(headers).getSetCookie()).toEqual(['a=1', 'b=2'])
})

test('json() skips a byte-order mark', async () => {
  expect(await (await fetchMock.once('\uFEFF[1]')('/')).json()).toEqual([1])
})

test('Response.json takes its init from a Response', async () => {
  const response = Response.json([1], new Response('', { status: 404, statusText: 'Gone' }))
  expect([response.status, response.statusText]).toEqual([404, 'Gone'])
  expect(await WEB_READS.getReader(response.body)).toBe('[1]')
})

test('a body in memory prints as its text', async () => {
  fetchMock.once((request) => ({ body: JSON.parse(request.body as never) }))
  const response = await fetch(new Request(API, post('{"a":"é"}')))
  const request = fetchMock.mock.calls[0][0] as Request
  const messages = [response, response.clone(), request, request.clone()]
  expect(messages.map(({ body }) => body.toString())).toEqual(Array(4).fill('{"a":"é"}'))
})

test.each([
  ['bytes', () => new Request(API, post(Buffer.from('a=1')))],
  ['URLSearchParams', () => new Request(API, post(new URLSearchParams('a=1')))],
  ['another Request', () => new Request(new Request(API, post('a=1')))],
])('a Request made of %s prints before it is sent', (_name, make) => {
  expect(String(make().body)).toBe('a=1')
})

test("so does a Request of Node's own class, once sent", async () => {
  await fetch(new node.Request(API, post(Buffer.from('sent'))))
  expect(String((fetchMock.mock.calls[0][0] as Request).body)).toBe('sent')
})

test('a streamed body does not print', async () => {
  expect(String((await fetchMock.once(webStream('a'))('/')).body)).toBe('[object ReadableStream]')
})

test('responses have buffer() and headers.raw()', async () => {
  const headers = [
    ['set-cookie', 'a'],
    ['set-cookie', 'b'],
  ]
  const response = await fetchMock.once(Buffer.from('x'), { headers })('/')
  expect(await response['buffer']()).toEqual(Buffer.from('x'))
  expect(response.headers['raw']()).toEqual({ 'set-cookie': ['a', 'b'] })
})

test('equality checks see no addition', async () => {
  const mixed = await fetchMock.once('x')(API)
  const keys = (response) => [response, response.body, response.headers].map(Object.keys)
  const pure = await fetchMock
    .enableMocks({ classes: inJsdom ? 'cross-fetch' : 'native' })
    .once('x')(API)
  expect(keys(mixed)).toEqual(keys(pure))
  // No two of Node's are equal, as each has a stream of its own.
  if (inJsdom) expect(mixed).toStrictEqual(pure)
})

test("'native' stays pure", async () => {
  const response = await fetchMock.enableMocks({ classes: 'native' }).once('x')('/')
  const seen = [response['buffer'], response.headers['raw'], String(response.body)]
  expect(seen).toEqual([undefined, undefined, '[object ReadableStream]'])
})

test("'cross-fetch' stays pure", async () => {
  const response = await fetchMock.enableMocks({ classes: 'cross-fetch' }).once('\uFEFF1')('/')
  expect([response.bytes, response.headers.getSetCookie, response.body.getReader]).toEqual([
    undefined,
    undefined,
    undefined,
  ])
  expect(Response).toBe(jest.requireActual('node-fetch').Response)
  expect(typeof TextDecoderStream).toBe(inJsdom ? 'undefined' : 'function')
  await expect(response.json()).rejects.toThrow('invalid json')
})

describe.each(['auto', 'native'] as const)('under %s', (classes) => {
  beforeEach(() => void fetchMock.enableMocks({ classes }))

  test.each([
    ['Blob', async () => (await fetchMock.once('aé')('/')).blob()],
    ['slice', async () => (await (await fetchMock.once('_aé')('/')).blob()).slice(1)],
    [
      'File',
      async () =>
        (await (await fetchMock.once(formOf({ f: new Blob(['aé']) }))('/')).formData()).get(
          'f',
        ) as File,
    ],
  ])("a %s is the environment's and can be read", async (_name, make) => {
    const blob = await make()
    expect(blob).toBeInstanceOf(Blob)
    expect([await blob.text(), decode(await readAll(blob.stream()))]).toEqual(['aé', 'aé'])
    expect(await blobBytes(blob)).toEqual([97, 195, 169])
  })
})

if (inJsdom) {
  test('a Buffer stays one, and the one that the user gave gains nothing', () => {
    const given = Buffer.from('x')
    const { body } = new Response(given)
    expect([Buffer.isBuffer(body), 'getReader' in given]).toEqual([true, false])
    expect(body).toStrictEqual(given)
  })

  test("a chunk is the test's Uint8Array, and prints as a Buffer does", async () => {
    const { value } = await (await fetchMock.once('é')('/')).body[Symbol.asyncIterator]().next()
    expect([value instanceof Uint8Array, value.toString()]).toEqual([true, 'é'])
  })

  test('such a Buffer can be a reply again', async () => {
    fetchMock.mockResponse(new Response('x').body)
    expect([await textOf(), await textOf()]).toEqual(['x', 'x'])
  })
}

test('blob() works where the test has stubbed the class', async () => {
  const Real = Blob
  const response = await fetchMock.once('é')('/')
  globalThis.Blob = (() => ({})) as never
  const blob = await response.blob().finally(() => (globalThis.Blob = Real))
  expect([blob instanceof Real, await blob.text()]).toEqual([true, 'é'])
})

test('a Request still prints once its bytes have been read', async () => {
  const request = new Request(API, post(Buffer.from('a')))
  const clone = request.clone()
  await clone.text()
  expect(String(request.body)).toBe('a')
})
