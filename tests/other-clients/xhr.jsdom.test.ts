import fetchMock from 'jest-fetch-mock'
import { createFetchMock } from 'jest-fetch-mock/factory'
import {
  blobBytes,
  formOf,
  never,
  openStream,
  rejectionOf,
  turn,
  useMock,
} from '../support/platform'
import { useServer } from '../support/server'

const RealXhr = XMLHttpRequest
const server = useServer()
const CORS = {
  'access-control-allow-origin': '*',
  'access-control-allow-headers': '*',
  'access-control-expose-headers': 'x-a',
}
const EVENTS = [
  'readystatechange',
  'loadstart',
  'progress',
  'load',
  'error',
  'abort',
  'timeout',
  'loadend',
]

/** Sends a request, and resolves with its events once it has ended. */
function send(Xhr, url, { method = 'GET', body = undefined, prepare = (xhr) => void xhr } = {}) {
  const xhr = new Xhr()
  const events = []
  const ended = new Promise((resolve) => xhr.addEventListener('loadend', resolve))
  for (const type of EVENTS) {
    xhr.addEventListener(type, ({ target }) => events.push(`${type} ${target.readyState}`))
    if (body) xhr.upload.addEventListener(type, () => events.push(`upload ${type}`))
  }
  xhr.open(method, url)
  prepare(xhr)
  xhr.send(body)
  return Object.assign(
    ended.then(() => ({ xhr, events })),
    { xhr },
  )
}

describe.each(['auto', 'native'])('classes: %s', (classes) => {
  useMock({ classes, xhr: true })

  const typed = (responseType) => ({ prepare: (xhr) => void (xhr.responseType = responseType) })
  const ofType = (body, type) => ({ body, headers: { 'content-type': type } })
  const JSON_REPLY = ofType('\uFEFF{"é":[1]}', 'application/json')

  test.each([
    ['text', JSON_REPLY, {}],
    [
      'an error status',
      { body: 'no', status: 404, headers: { 'x-a': '1', 'set-cookie': 'a=b' } },
      {},
    ],
    ['no content', { body: '', status: 204 }, {}],
    ['HEAD', { body: 'x' }, { method: 'HEAD' }],
    ['an upload', { body: 'ok' }, { method: 'POST', body: 'é' }],
    ['json', JSON_REPLY, typed('json')],
    ['json that is not', { body: '{' }, typed('json')],
    ['arraybuffer', { body: Buffer.from([0, 255]) }, typed('arraybuffer')],
    ['blob', ofType(Buffer.from([0, 255]), 'image/png'), typed('blob')],
    ['an HTML document', ofType('<p>é</p>', 'text/html;charset=utf-8'), typed('document')],
    ['XML', ofType('<a>b</a>', 'application/xml'), {}],
    ['a legacy charset', ofType(Buffer.from([233]), 'text/plain;charset=windows-1252'), {}],
    ['UTF-16 with a mark', { body: Buffer.from('\uFEFFé', 'utf16le') }, {}],
    ['a network error', { networkError: true }, {}],
    ['an abort', { hangs: true }, { prepare: (xhr) => void turn().then(() => xhr.abort()) }],
    ['a timeout', { hangs: true }, { prepare: (xhr) => void (xhr.timeout = 20) }],
  ])(
    "%s is as with jsdom's own and a real server",
    async (name, reply: Record<string, never>, options) => {
      server.handle = ({ method }, response) => {
        if (method === 'OPTIONS') return response.writeHead(204, CORS).end()
        if (reply.networkError) return response.destroy()
        const headers = { ...CORS, 'content-type': 'text/plain', ...(reply.headers as object) }
        if (!reply.hangs) response.writeHead(reply.status ?? 200, headers).end(reply.body)
      }
      fetchMock.defaultResponseInit = { headers: { 'content-type': 'text/plain' } }
      fetchMock.mockResponse(() => (reply.hangs ? (never() as never) : reply))
      jest.spyOn(console, 'error').mockImplementation(() => {}) // jsdom logs a failed connection

      const observe = async (Xhr) => {
        const { xhr, events } = await send(Xhr, `${server.url}/a`, options)
        const { status, statusText, responseURL, response, responseType } = xhr
        const read = {
          arraybuffer: () => [...new Uint8Array(response)],
          blob: async () => [response.type, await blobBytes(response)],
          document: () => response.body.innerHTML,
        }
        return {
          // jsdom reports progress on a timeout, which the standard does not.
          events:
            name === 'a timeout' ? events.filter((event) => !event.startsWith('progress')) : events,
          head: [
            status,
            statusText,
            responseURL,
            ...['content-type', 'x-a', 'set-cookie'].map((name) => xhr.getResponseHeader(name)),
          ],
          body: read[responseType] ? await read[responseType]() : response,
          xml: responseType ? null : xhr.responseXML?.documentElement.outerHTML,
        }
      }
      expect(await observe(XMLHttpRequest)).toEqual(await observe(RealXhr))
      jest.restoreAllMocks()
    },
  )

  test('routes, history and matchers see it in the tick of send()', async () => {
    fetchMock.route(
      { url: 'POST /files/:id', form: { name: 'Ada' } },
      (_request, { params }) => params.id,
    )
    const body = formOf({ name: 'Ada', file: new File(['x'], 'a.txt') })
    const sent = send(XMLHttpRequest, '/files/7', {
      method: 'post',
      body,
      prepare: (xhr) => xhr.setRequestHeader('X-N', 1),
    })
    expect(fetchMock).toHaveFetched({
      url: /^\/files/,
      headers: { 'x-n': '1' },
      form: { file: expect.any(File) },
    })
    expect((await sent).xhr).toMatchObject({
      responseText: '7',
      responseURL: 'http://localhost/files/7',
    })
  })

  test.each([
    ['text/plain', 'café'],
    ['text/plain;charset=koi8-r', 'cafИ'],
  ])('overrideMimeType(%j) reads a Latin-1 reply as %s', async (type, text) => {
    fetchMock.once(() => ofType(Buffer.from('café', 'latin1'), 'text/html;charset=iso-8859-1'))
    const { xhr } = await send(XMLHttpRequest, '/', { prepare: (it) => it.overrideMimeType(type) })
    expect(xhr.responseText).toBe(text)
  })

  test('a streamed reply shows as it comes, and an abort cancels it', async () => {
    const { stream, cancel } = openStream()
    fetchMock.once(stream)
    const { xhr } = send(XMLHttpRequest, '/')
    await turn()
    expect([xhr.readyState, xhr.responseText]).toEqual([3, 'first'])
    xhr.abort()
    expect([xhr.readyState, xhr.responseText]).toEqual([0, ''])
    expect(cancel).toHaveBeenCalled()
  })

  test('delays and timeouts follow fake timers, and an object can be used again', async () => {
    jest.useFakeTimers()
    fetchMock.once('slow', { delay: 200 }).once('quick', { delay: 50 })
    const sent = send(XMLHttpRequest, '/', { prepare: (xhr) => void (xhr.timeout = 100) })
    jest.advanceTimersByTime(100)
    const { xhr, events } = await sent
    expect([events.at(-2), jest.getTimerCount()]).toEqual(['timeout 4', 0])
    xhr.open('GET', '/')
    xhr.send()
    await jest.advanceTimersByTimeAsync(50)
    await fetchMock.flush()
    expect([xhr.responseText, jest.getTimerCount()]).toEqual(['quick', 0])
  })

  test('a call that is not mocked passes through, unless allowNetwork forbids it', async () => {
    const mock = createFetchMock(jest, { classes: classes as never })
      .enableMocks({ xhr: true })
      .dontMock()
    const { xhr } = await send(XMLHttpRequest, server.url, {
      method: 'POST',
      body: new Blob(['sent']),
    })
    expect([xhr.responseText, String(server.seen[0].body)]).toEqual(['server', 'sent'])
    mock.enableMocks({ allowNetwork: false })
    const logged = jest.spyOn(console, 'error').mockImplementationOnce(() => {})
    expect((await send(XMLHttpRequest, server.url)).events).toContain('error 4')
    expect(logged.mock.lastCall[0].message).toContain('allowNetwork is false')
    expect(server.seen).toHaveLength(1)
    mock.disableMocks()
  })

  test("a listener's error is reported to the window, and the request goes on", async () => {
    const reported = jest.fn((event) => event.preventDefault())
    window.addEventListener('error', reported, { once: true })
    const fail = () => {
      throw new Error('mine')
    }
    const { events } = await send(XMLHttpRequest, '/', {
      prepare: (xhr) => void (xhr.onload = fail),
    })
    expect([reported.mock.lastCall[0].message, events.at(-1)]).toEqual(['mine', 'loadend 4'])
  })

  test('it is an EventTarget that fires ProgressEvents', async () => {
    fetchMock.once('four', { headers: { 'content-length': '4' } })
    const seen = []
    const prepare = (xhr) => void (xhr.onprogress = xhr.upload.onload = (event) => seen.push(event))
    const { xhr } = await send(XMLHttpRequest, '/', { method: 'PUT', body: 'é', prepare })
    for (const target of [xhr, xhr.upload]) expect(target).toBeInstanceOf(EventTarget)
    for (const event of seen) expect(event).toBeInstanceOf(ProgressEvent)
    expect(
      seen.map(({ loaded, total, lengthComputable }) => [loaded, total, lengthComputable]),
    ).toEqual([
      [2, 2, true],
      [4, 4, true],
    ])
  })

  test('it uses no global that a download test stubs', async () => {
    const spies = [
      jest.spyOn(document, 'createElement').mockReturnValue({ click() {} } as never),
      ...['URL', 'Blob', 'Event', 'AbortController'].map((name) =>
        jest.spyOn(window as never, name as never).mockImplementation((() => ({})) as never),
      ),
    ]
    for (const spy of spies) Object.assign(spy, { prototype: {} })
    fetchMock.once('file')
    const { xhr } = await send(XMLHttpRequest, '/', typed('blob'))
    const calls = spies.flatMap((spy) => spy.mock.calls)
    jest.restoreAllMocks()
    expect([await xhr.response.text(), calls]).toEqual(['file', []])
  })

  test.each([
    ['<!DOCTYPE html><html><head></head><body><br></body></html>', 'text/html'],
    ['<a><b/></a>', 'application/xml'],
  ] as const)('the Document %s is sent as markup', async (text, type) => {
    await send(XMLHttpRequest, '/', {
      method: 'POST',
      body: new DOMParser().parseFromString(text, type),
    })
    expect(fetchMock).toHaveFetched({ text, headers: { 'content-type': `${type};charset=UTF-8` } })
  })

  test('a handler can be read, replaced and removed', async () => {
    const [first, second] = [jest.fn(), jest.fn()]
    const prepare = (xhr) => {
      expect(xhr.onload).toBeNull()
      xhr.onload = xhr.onloadend = first
      xhr.onload = second
      xhr.onloadend = null
    }
    const { xhr } = await send(XMLHttpRequest, '/', { prepare })
    expect([xhr.onload, first.mock.calls, second.mock.contexts]).toEqual([second, [], [xhr]])
  })

  test('x-user-defined keeps every byte', async () => {
    fetchMock.once(Buffer.from([0xff, 0xfe, 0x41, 0x80]))
    const prepare = (xhr) => xhr.overrideMimeType('text/plain; charset=x-user-defined')
    expect((await send(XMLHttpRequest, '/', { prepare })).xhr.responseText).toBe(
      '\uf7ff\uf7feA\uf780',
    )
  })

  test('headers are joined, or dropped if a page may not set them, and a GET has no body', async () => {
    fetchMock.once('', { headers: { B: '2', a: '1' } })
    const prepare = (xhr) => {
      for (const name of ['X-A', 'x-a', 'Cookie', 'Sec-A']) xhr.setRequestHeader(name, ' 1 ')
      xhr.withCredentials = true
    }
    const { xhr } = await send(XMLHttpRequest, '/', { method: 'get', body: 'dropped', prepare })
    expect(fetchMock.sent()).toEqual([
      { method: 'GET', url: 'http://localhost/', headers: { 'x-a': '1, 1' } },
    ])
    expect(fetchMock.mock.calls[0][1].credentials).toBe('include')
    expect(xhr.getAllResponseHeaders()).toBe(
      'a: 1\r\nb: 2\r\ncontent-type: text/plain;charset=UTF-8\r\n',
    )
  })

  test.each([
    ['send() before open()', (xhr) => xhr.send()],
    ['a header before open()', (xhr) => xhr.setRequestHeader('a', 'b')],
    ['a bad method', (xhr) => xhr.open('a b', '/')],
    ['a forbidden method', (xhr) => xhr.open('trace', '/')],
    ['a bad header name', (xhr) => (xhr.open('GET', '/'), xhr.setRequestHeader('a b', 'c'))],
    ['a bad header value', (xhr) => (xhr.open('GET', '/'), xhr.setRequestHeader('a', 'b\nc'))],
    ['responseText of JSON', (xhr) => ((xhr.responseType = 'json'), xhr.responseText)],
    ['responseXML of text', (xhr) => ((xhr.responseType = 'text'), xhr.responseXML)],
  ])("%s throws as jsdom's own does", async (_name, misuse) => {
    const nameOf = async (Xhr) => (await rejectionOf((async () => misuse(new Xhr()))())).name
    expect(await nameOf(XMLHttpRequest)).toBe(await nameOf(RealXhr))
  })

  test('a synchronous request is refused', () => {
    expect(() => new XMLHttpRequest().open('GET', '/a', false)).toThrow(
      /synchronous XMLHttpRequest \(GET \/a\)/,
    )
  })

  test('disableMocks, and the option turned off, bring back the original', () => {
    expect(XMLHttpRequest).not.toBe(RealXhr)
    fetchMock.disableMocks()
    expect(XMLHttpRequest).toBe(RealXhr)
    fetchMock.enableMocks().enableMocks({ xhr: false })
    expect(XMLHttpRequest).toBe(RealXhr)
  })
})

describe("as jsdom's own class does, it", () => {
  useMock({ xhr: true })

  const thrownBy = (action) => {
    try {
      action()
    } catch (error) {
      return error.name
    }
  }
  const members = (xhr) => {
    const names = []
    for (const name in xhr) names.push(name)
    return names.sort()
  }

  test.each([
    ['has its tags', (xhr) => [String(xhr), String(xhr.upload)]],
    ['has its members on the prototype', (xhr) => [Object.keys(xhr), members(xhr)]],
    ['refuses what is no URL', (xhr) => thrownBy(() => xhr.open('GET', 'http://a:b/'))],
    [
      'ignores an unknown responseType',
      async (xhr) => {
        xhr.open('GET', server.url)
        xhr.responseType = 'stream'
        await new Promise((resolve) => Object.assign(xhr, { onloadend: resolve }).send())
        const late = [{ responseType: 'json' }, { withCredentials: true }]
        return [
          xhr.responseType,
          xhr.response,
          late.map((fields) => thrownBy(() => Object.assign(xhr, fields))),
        ]
      },
    ],
  ])('%s', async (_name, look) => {
    server.handle = (_request, response) => response.writeHead(200, CORS).end('text')
    fetchMock.once('text')
    const real = await look(new RealXhr())
    expect(real).toBeDefined()
    expect(await look(new XMLHttpRequest())).toEqual(real)
  })

  test('stays the same class after a second enableMocks()', () => {
    const First = XMLHttpRequest
    fetchMock.enableMocks()
    expect(XMLHttpRequest).toBe(First)
  })
})
