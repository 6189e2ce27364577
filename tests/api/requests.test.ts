import fc from 'fast-check'
import { Readable } from 'stream'
import fetchMock from 'jest-fetch-mock'
import { seeded } from '../support/effort'
import {
  blobBytes,
  formOf,
  inJsdom,
  node,
  openStream,
  rejectionOf,
  textOf,
  underEachClasses,
  useMock,
  webStream,
} from '../support/platform'

const URL_A = 'http://api.test/a'
const post = (body, more = {}) => ({ method: 'POST', body, duplex: 'half', ...more })
const describeRequest = async (request) =>
  `${request.method} ${request.url} ${request.headers.get('a')} ${await request.text()}`

underEachClasses((isCrossFetch) => {
  test.each([
    ['a URL', () => new URL(URL_A)],
    ["Node's URL", () => new node.URL(URL_A)],
    ['anything with toString', () => ({ toString: () => URL_A })],
  ])('input may be %s', async (_name, make) => {
    fetchMock.once((request) => request.url)
    expect(await textOf(make())).toBe(URL_A)
  })

  describe.each([
    ['the class in use', () => Request],
    ['Node', () => node.Request],
    ['node-fetch', () => jest.requireActual('node-fetch').Request],
  ])('a Request of %s', (_name, classOf) => {
    const make = (body: unknown = 'sent') =>
      new (classOf())(URL_A, post(body, { headers: { a: '1' } }))

    test.each(['sent', Buffer.from('sent')])(
      'is read, and stays readable in mock.calls',
      async (body) => {
        const request = make(body)
        fetchMock.once(describeRequest)
        expect(await textOf(request)).toBe(`POST ${URL_A} 1 sent`)
        expect(fetchMock).toHaveFetched({ text: 'sent' })
        expect(await request.text()).toBe('sent')
      },
    )

    test('is overridden by init', async () => {
      fetchMock.mockResponse(describeRequest)
      expect(await textOf(make(), { method: 'PUT', headers: { b: '2' } })).toBe(
        `PUT ${URL_A} null sent`,
      )
      expect(await textOf(make(), { body: 'other' })).toBe(`POST ${URL_A} 1 other`)
    })

    test('is refused once its body is used', async () => {
      const request = make()
      await request.text()
      expect(await rejectionOf(fetch(request))).toBeInstanceOf(TypeError)
    })
  })

  test.each([
    ['no input', undefined, undefined],
    ['a bad URL', 'http://', undefined],
    ['a body on GET', '/', { body: 'x' }],
    ['a bad method', '/', { method: 'a b' }],
    ['a forbidden method', '/', { method: 'connect' }],
    ['a bad header name', '/', { headers: { 'a b': 'c' } }],
    ['a bad header value', '/', { headers: { a: 'b\nc' } }],
    ['a bad signal', '/', { signal: {} }],
    ['a bad init', '/', 'POST'],
  ])('%s rejects with a TypeError and is no request', async (_name, input, init) => {
    expect(await rejectionOf(fetch(input, init as never))).toBeInstanceOf(TypeError)
    expect(fetchMock).toHaveBeenCalledTimes(1)
    expect(fetchMock.requests()).toEqual([])
  })

  test('relative URLs work', async () => {
    const expected = isCrossFetch ? '/a?b' : 'http://localhost/a?b'
    fetchMock.mockResponse((request) => request.url)
    expect([await textOf('/a?b'), await textOf(new Request('/a?b') as never)]).toEqual([
      expected,
      expected,
    ])
    expect(new fetchMock.Request('/a')).toBeInstanceOf(Request)
  })

  test("they resolve against the page's address", async () => {
    if (inJsdom) history.pushState(null, '', '/app/page')
    else Object.assign(globalThis, { location: { href: 'http://localhost/app/page' } })
    try {
      fetchMock.route('http://localhost/app/b', (request) => request.url)
      expect(await textOf('b')).toBe(isCrossFetch ? 'b' : 'http://localhost/app/b')
    } finally {
      if (inJsdom) history.pushState(null, '', '/')
      else delete globalThis.location
    }
  })

  test.each([
    ['text', () => 'body'],
    ['a Blob', () => new Blob(['body'])],
    ["Node's Blob", () => new node.Blob(['body'])],
    ['a web stream', () => webStream('bo', 'dy')],
    ['a Node stream', () => Readable.from(['bo', 'dy'])],
  ])('everyone can read %s that was sent', async (_name, make) => {
    const reads = []
    fetchMock.route((request) => !reads.push(request.text()))
    fetchMock.mockResponse((request) => request.text())
    expect(await textOf('/', post(make()))).toBe('body')
    expect(fetchMock).toHaveFetched({ text: 'body' })
    reads.push(fetchMock.requests()[0].text(), fetchMock.requests()[0].text())
    expect(await Promise.all(reads)).toEqual(['body', 'body', 'body'])
  })

  test('a FormData upload can be read', async () => {
    let form
    fetchMock.once(async (request) => ((form = await request.formData()), ''))
    await fetch(
      '/',
      post(formOf({ name: 'Ada', file: new File([new Uint8Array([0, 255])], 'é.bin') })),
    )
    expect([form.get('name'), form.get('file').name]).toEqual(['Ada', 'é.bin'])
    expect(await blobBytes(form.get('file'))).toEqual([0, 255])
  })

  test('a Blob can be sent with keepalive', async () => {
    fetchMock.once((request) => request.text())
    expect(
      await textOf('/', { method: 'POST', body: new node.Blob(['bye']), keepalive: true }),
    ).toBe('bye')
  })

  test('a reply does not wait for an upload that has not ended', async () => {
    const { stream } = openStream()
    const endless = new node.ReadableStream({
      pull: (controller) => controller.enqueue(new Uint8Array(1)),
    })
    fetchMock.mockResponse('early')
    expect(await textOf('/', post(stream))).toBe('early')
    expect(await textOf(new node.Request(URL_A, post(endless)))).toBe('early')
    expect(() => expect(fetchMock).not.toHaveFetched({ text: 'first' })).toThrow(
      'cannot be checked',
    )
  })

  test("response.url is the URL as the class's own Request spells it, or both refuse it", async () => {
    const join = (...parts) => fc.string({ unit: fc.constantFrom(...parts), maxLength: 4 })
    const url = fc
      .tuple(
        fc.constantFrom('http://', 'https://', 'HTTP://'),
        join('a', 'a', 'b', '.', '-', 'xn--', 'B', '1', ':80'),
        join('/a', '/a', '/', '_1', '-', '/..', '.', ' ', 'é'),
        join('a', '=', '&', "'", '\n'),
      )
      .map(
        ([scheme, host, path, query]) =>
          `${scheme}a${host}${path && '/'}${path}${query && '?'}${query}`,
      )
    const property = fc.asyncProperty(url, async (url) => {
      const spelled = (async () => new Request(new node.URL(url).href).url)()
      const served = fetch(url).then((response) => response.url)
      const [expected, received] = [spelled, served].map((each) => each.catch(() => 'refused'))
      expect(await received).toBe(await expected)
    })
    await fc.assert(property, seeded(1000))
  })

  test('history has a request as it was when sent', async () => {
    const init = post(new Uint8Array([65]), { headers: { a: '1' } })
    await fetch(URL_A, init)
    init.body[0] = 66
    init['headers'].a = '2'
    expect(await describeRequest(fetchMock.requests()[0])).toBe(`POST ${URL_A} 1 A`)
  })

  if (inJsdom) {
    test('relative URLs follow <base href>', async () => {
      fetchMock.route('http://api.test/v1/users', 'based')
      document.head.innerHTML = '<base href="http://api.test/v1/">'
      const based = await textOf('users')
      document.head.innerHTML = ''
      expect([based, await textOf('users')]).toEqual(['based', ''])
    })
  }
})

test('a method that only starts like a forbidden one is sent', async () => {
  expect((await fetchMock.resetMocks()('/', { method: 'TRACKS' })).ok).toBe(true)
})

describe('with the classes of the standard', () => {
  useMock({ classes: 'native' })

  const SETTINGS = {
    cache: 'reload',
    credentials: 'omit',
    integrity: 'a',
    keepalive: true,
    mode: 'same-origin',
    redirect: 'manual',
    referrer: 'http://localhost/b',
    referrerPolicy: 'origin',
  } as const

  test.each([
    ['an init', () => [URL_A, SETTINGS]],
    ['a Request', () => [new Request(URL_A, SETTINGS)]],
    ['a Request in place of an init', () => [URL_A, new Request('/', SETTINGS)]],
  ])('a reply function sees the settings of %s', async (_name, args) => {
    await fetch(...(args() as [string]))
    expect(fetchMock.requests()[0]).toMatchObject(SETTINGS)
  })

  test('and those beside a Blob that is still being read', async () => {
    const settings = { keepalive: true, mode: 'no-cors' }
    fetchMock.once(({ keepalive, mode }) => ({ body: { keepalive, mode } }))
    expect(await (await fetch('/', post(new node.Blob(['a']), settings))).json()).toEqual(settings)
  })

  test("a polyfill's null setting counts as none", async () => {
    await fetch({ url: '/', method: 'GET', headers: {}, mode: null } as never, {})
    expect(fetchMock.requests()[0].mode).toBe('cors')
  })

  test('settings are checked anew for each method and value', async () => {
    await fetch('/', { mode: 'no-cors' })
    await expect(fetch('/', { method: 'PUT', mode: 'no-cors' })).rejects.toThrow('no-cors')
    await expect(fetch('/', { mode: 'navigate' })).rejects.toThrow('navigate')
  })

  test.each([
    [[null], 'Unable to parse input as string or Request. Received: null'],
    [[Symbol('a')], 'Unable to parse input as string or Request. Received: Symbol(a)'],
    [['http://'], 'Invalid URL: http://'],
    [
      ['http://a@api.test'],
      'A URL that includes credentials is refused. Send an authorization header.',
    ],
    [
      ['http://:a@api.test'],
      'A URL that includes credentials is refused. Send an authorization header.',
    ],
    [['/', 'POST'], 'The init of fetch must be an object. Received: "POST"'],
    [
      ['/', { method: 'track' }],
      'method must be an HTTP method other than CONNECT, TRACE and TRACK. Received: "track"',
    ],
    [['/', { signal: 1 }], 'signal must be an AbortSignal. Received: 1'],
    [
      ['/', { headers: 1 }],
      'headers must be an object, a list of [name, value] pairs or a Headers. Received: 1',
    ],
    [
      ['/', { method: 'POST', body: webStream() }],
      "A streamed request body needs the option duplex: 'half'.",
    ],
    [
      ['/', post(webStream(), { mode: 'no-cors' })],
      "A streamed request body cannot be combined with keepalive or mode: 'no-cors'.",
    ],
  ])('fetch(...%p) says why it is refused', async (args, message) => {
    expect((await rejectionOf(fetch(...(args as [string])))).message).toBe(message)
  })

  test('so does a stream that is being read', async () => {
    const stream = webStream()
    stream.getReader()
    await expect(fetch('/', post(stream))).rejects.toThrow('a stream that is already being read')
  })
})

describe("with node-fetch's classes", () => {
  useMock({ classes: 'cross-fetch' })

  test.each(['/a b"<>^`{|}', 'http://api.test/a^|?b={}'])(
    '%s is spelled as their Request spells it',
    async (url) => {
      expect((await fetch(url)).url).toBe(new Request(url).url)
    },
  )
})

underEachClasses(() => {
  test.each([
    ['an inherited init', () => Object.create(post('a', { headers: { b: '1' } }))],
    [
      'a Request in place of an init',
      () => new node.Request(URL_A, post('a', { headers: { b: '1' } })),
    ],
  ])('%s is read', async (_name, make) => {
    await fetch('/', make())
    expect(fetchMock).toHaveFetched({ method: 'POST', headers: { b: '1' }, text: 'a' })
  })

  test('the result of url.parse is a URL', async () => {
    await fetch({ href: URL_A } as never, null)
    expect(fetchMock).toHaveFetched(URL_A)
  })

  test.each([
    { url: '/b' },
    { url: '/b', method: 'PUT' },
    { url: '/b', headers: {} },
    { method: 'PUT', headers: {} },
  ])('%j is no Request', async (fields) => {
    await fetch({ ...fields, toString: () => '/a' } as never)
    expect(fetchMock).toHaveFetched('GET /a')
  })

  test('a look-alike of a Request needs no body, even if it is used', async () => {
    await fetch({ url: '/a', method: 'GET', headers: {} } as never)
    await fetch({ url: '/a', method: 'GET', headers: {}, body: null, bodyUsed: true } as never)
    expect(fetchMock).toHaveFetchedTimes(2, 'GET /a')
  })

  test.each(['xput', 'putx', 'XTRACE'])('the method %s keeps its spelling', async (method) => {
    await fetch('/', { method })
    expect(fetchMock.sent()[0].method).toBe(method)
  })

  test('text in a Request that has lost its content type gains none', async () => {
    const request = new node.Request(URL_A, post('a'))
    request.headers.delete('content-type')
    await fetch(request)
    expect([fetchMock.sent()[0].headers, [...fetchMock.requests()[0].headers]]).toEqual([{}, []])
  })

  test('a Request made of one with a Node stream leaves that readable', async () => {
    const first = new (jest.requireActual('node-fetch').Request)(
      URL_A,
      post(Readable.from([Buffer.from('a')])),
    )
    await fetch(first)
    expect([await fetchMock.requests()[0].text(), await first.text()]).toEqual(['a', 'a'])
  })
})
