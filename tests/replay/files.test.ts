// Files as tools really save them.
import { mkdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from 'fs'
import { brotliCompressSync, deflateSync, gzipSync } from 'zlib'
import fetchMock from 'jest-fetch-mock'
import {
  bytesOf,
  formOf,
  rejectionOf,
  textOf,
  textsOf,
  underEachClasses,
} from '../support/platform'
import { entry, post, useHarFile } from './support'

const har = useHarFile()
const FORM = 'application/x-www-form-urlencoded'
const headersOf = (...pairs) => pairs.map(([name, value]) => ({ name, value }))
const fetchOne = (saved, init?) => fetchMock.replay(har.write(saved))('/a', init)
const withContent = (content, more = {}) => entry('GET /a', '', { content, ...more })

underEachClasses(() => {
  test('a file that Chromium made replays', async () => {
    fetchMock.replay(`${__dirname}/fixtures/chromium.har`)
    const items = await fetch('/old')
    expect([items.redirected, await items.json()]).toEqual([true, [{ name: 'thé' }]])
    expect(await textOf('/api/orders', post('{"count":2,"item":"thé"}'))).toBe('{"id":7}')
    expect(await textOf('/api/search', post(new URLSearchParams({ q: 'thé vert' })))).toBe(
      '{"hits":1}',
    )
    expect(await textOf('/api/upload', post(formOf({ title: 'Ada' })))).toBe('{"stored":true}')
    expect((await bytesOf(await fetch('/dot.png'))).slice(0, 4)).toEqual([137, 80, 78, 71])
    expect((await fetch('/api/ping')).status).toBe(204)
    await expect(fetch('/broken')).rejects.toThrow('fetch failed')
  })

  // Never to be recorded anew: it stands for the files that users already have.
  test('a file of format 1 replays', async () => {
    fetchMock.replay(`${__dirname}/fixtures/written-by-5.0.har`)
    const login = await fetch('/login?api_key=a', post('{"name":"Ada","password":"b"}'))
    expect([login.url.endsWith('/home'), await login.json()]).toEqual([
      true,
      { name: 'Adé', token: 'REDACTED' },
    ])
    expect(await textsOf('/poll', '/poll')).toEqual(['1', '2'])
    const file = new File([new Uint8Array([0, 255])], 'a.bin')
    expect(await bytesOf(await fetch('/upload', post(formOf({ a: '1', file }))))).toEqual([255, 0])
    expect((await fetch('/raw', post(new Uint8Array([0, 255])))).status).toBe(204)
  })

  test('headers that no Headers takes are mended or left out', async () => {
    const headers = headersOf(
      [':status', '200'],
      ['a b', '1'],
      ['Set-Cookie', 'a=1\nb=2'],
      ['x-a', '日'],
      ['x-n', 1],
    )
    const response = await fetchOne(entry('GET /a', 'x', { headers: [...headers, null] }))
    expect([...new Set(response.headers.keys())]).toEqual(['set-cookie', 'x-a', 'x-n'])
    expect(response.headers.get('set-cookie')).toBe('a=1, b=2')
    expect(Buffer.from(response.headers.get('x-a'), 'latin1').toString()).toBe('日')
  })

  test('mimeType and redirectURL stand in for missing headers', async () => {
    const saved = withContent(
      { mimeType: 'a/b' },
      { status: 301, statusText: 'Gone on', redirectURL: '/b' },
    )
    const { headers, statusText } = await fetchOne(saved, { redirect: 'manual' })
    expect([headers.get('content-type'), headers.get('location'), statusText]).toEqual([
      'a/b',
      '/b',
      'Gone on',
    ])
  })

  test.each([
    ['decoded', { text: 'é' }],
    ['base64 in lines', { text: 'w6\nk=', encoding: 'base64' }],
    ['base64', { text: 'w6k=', encoding: 'base64' }],
    ['still zipped', { text: gzipSync('é').toString('base64'), encoding: 'base64' }],
  ])('content that is %s is served plain', async (_name, content) => {
    const response = await fetchOne(
      withContent(content, { headers: headersOf(['Content-Encoding', 'gzip']) }),
    )
    expect(await response.text()).toBe('é')
  })

  const inChunks = (bytes, encoding) =>
    JSON.stringify(
      [bytes.subarray(0, 4), bytes.subarray(4)].map((chunk) => chunk.toString(encoding)),
    )

  test.each([
    ['gzip', { text: inChunks(gzipSync('é'), 'base64'), encoding: 'base64' }],
    ['br', { text: inChunks(brotliCompressSync('é'), 'base64'), encoding: 'base64' }],
    ['deflate', { text: inChunks(deflateSync('é'), 'hex'), _isBinary: true }],
    ['gzip', { text: gzipSync('é').toString('hex'), _isBinary: true }],
    ['identity', { text: 'c3a9', _isBinary: true }],
    ['gzip', { text: 'é', _isBinary: true }],
  ])("Polly's %s body %j is served plain", async (coding, content) => {
    const response = await fetchOne(
      withContent(content, { headers: headersOf(['content-encoding', coding]) }),
    )
    expect(await response.text()).toBe('é')
  })

  test("Playwright's bodies are read from the files that it names", async () => {
    writeFileSync(`${har.folder}/sent.json`, '{"a":1}')
    writeFileSync(`${har.folder}/reply.txt`, 'é')
    const saved = entry(
      'POST /a',
      '',
      { content: { size: 2, _file: 'reply.txt' } },
      { postData: { text: '', _file: 'sent.json' } },
    )
    expect(await (await fetchOne(saved, post('{"a":1}'))).text()).toBe('é')
    await expect(fetch('/a', post('{"a":2}'))).rejects.toThrow('json.a')
  })

  test.each(['../outside.txt', 'link.txt', 'ABSOLUTE', '../inner-too/a.txt', 'missing.txt', '.'])(
    "a body in %s is refused, because that is not a file in the HAR file's folder",
    async (name) => {
      const [inner, outside] = [`${har.folder}/inner`, `${har.folder}/outside.txt`]
      for (const folder of [inner, `${inner}-too`]) mkdirSync(folder)
      for (const file of [outside, `${inner}-too/a.txt`]) writeFileSync(file, 'private')
      symlinkSync(outside, `${inner}/link.txt`)
      const entries = [withContent({ size: 7, _file: name.replace('ABSOLUTE', outside) })]
      writeFileSync(`${inner}/a.har`, JSON.stringify({ log: { entries } }))
      await expect(fetchMock.replay(`${inner}/a.har`)('/a')).rejects.toThrow(
        "not a file in the HAR file's folder",
      )
    },
  )

  test('a zipped file that is not an encoding stays zipped', async () => {
    const zipped = gzipSync('é')
    const response = await fetchOne(
      withContent({ text: zipped.toString('base64'), encoding: 'base64' }),
    )
    expect([await bytesOf(response), response.statusText]).toEqual([[...zipped], ''])
  })

  test('a header with no value is empty, and a control character is a space', async () => {
    const { headers } = await fetchOne(
      entry('GET /a', 'x', {
        headers: headersOf(['a'], ['b', 'c\rd'], ['set-cookie', 'e\x01f\x7fg']),
      }),
    )
    expect([...headers]).toEqual([
      ['a', ''],
      ['b', 'c d'],
      ['set-cookie', 'e f g'],
    ])
  })

  test.each([
    [entry('POST /a', 'x', { status: 1000 }), null, 'matches, but has no response with a status'],
    [entry('POST /a', 'x', { status: 200.5 }), null, 'matches, but has no response with a status'],
    [entry('POST /a', 1), null, 'matches, but has content that is neither text nor base64'],
    [entry('POST /a', 'x', {}, { postData: { params: [null] } }), null, 'postData cannot be read'],
    [
      entry(
        'POST /a',
        'x',
        {},
        { postData: { params: [{ name: 'f', fileName: 'a', value: 'b' }] } },
      ),
      formOf({ f: new Blob(['c']) }),
      'form has a file with other content',
    ],
  ])('an entry that cannot answer says why: %#', async (saved, body, reason) => {
    await expect(fetchOne(saved, post(body))).rejects.toThrow(`    ${reason}\n\nTo record it`)
  })

  test.each([0, 101])('status %i is a network error', async (status) => {
    const error = await rejectionOf(fetchOne(withContent({}, { status })))
    expect([error.message, error.cause.message]).toEqual([
      'fetch failed',
      `Entry 1 of ${har.path} has the status ${status}.`,
    ])
  })

  test('a 304 with its content is a 200', async () => {
    const response = await fetchOne(
      entry('GET /a', 'cached', {
        status: 304,
        statusText: 'Not Modified',
        headers: headersOf(['a', '1']),
      }),
    )
    expect(response.headers.get('a')).toBe('1')
    expect([response.status, response.statusText, await response.text()]).toEqual([
      200,
      'OK',
      'cached',
    ])
  })

  test('a 304 without it answers only a call that asks for one', async () => {
    const saved = entry(
      'GET /a',
      undefined,
      { status: 304 },
      { headers: headersOf(['If-None-Match', '1']) },
    )
    await expect(fetchOne(saved)).rejects.toThrow('saved without content')
    expect((await fetch('/a', { headers: { 'if-modified-since': '1' } })).status).toBe(304)
  })

  test.each([
    ['a size', { size: 5 }, {}],
    ['empty text and a size', { size: 5, text: '' }, {}],
    ['nothing', undefined, {}],
    ['an unknown size', { size: -1 }, {}],
    ['a body size', { size: 0 }, { bodySize: 5 }],
    [
      'empty text and a content length',
      { text: '' },
      { headers: headersOf(['content-length', '5']) },
    ],
    ['a place to go, but no redirect', { size: 5 }, { status: 201, redirectURL: '/b' }],
    ['a place to go, and an error', { size: 5 }, { status: 400, redirectURL: '/b' }],
    ['a 304 for something that had a size', { size: 5 }, { status: 304 }],
    ['a content length', { size: 0 }, { headers: headersOf(['content-length', '5']) }],
  ])('an entry with %s and no content rejects', async (_name, content, more) => {
    await expect(fetchOne(withContent(content, more))).rejects.toThrow(
      'matches, but was saved without content',
    )
  })

  test.each([
    ['a size of 0', withContent({ size: 0 })],
    ['empty text', withContent({ text: '' })],
    ['a content length of 0', withContent({}, { headers: headersOf(['content-length', '0']) })],
    ['a body size of 0', withContent({ size: 0 }, { bodySize: 0 })],
    [
      'empty text that was zipped',
      withContent({ size: 0, text: '' }, { headers: headersOf(['content-length', '20']) }),
    ],
    [
      'empty text and a content length of 0',
      withContent({ text: '' }, { headers: headersOf(['content-length', '0']) }),
    ],
    [
      'a 300 and a location',
      withContent(undefined, { status: 300, headers: headersOf(['location', '/b']) }),
    ],
    ['a 204 and text', withContent({ text: 'a' }, { status: 204 })],
    ['a 205 and text', withContent({ text: 'a' }, { status: 205 })],
    ['an odd type', withContent({ text: '', mimeType: 1 })],
    ['a 204', withContent({ size: -1 }, { status: 204 })],
    ['a 205', withContent({ size: -1 }, { status: 205 })],
    ['HEAD', entry('HEAD /a', undefined)],
  ])('an entry with %s is empty', async (_name, saved) => {
    expect(await (await fetchOne(saved, { method: saved.request.method })).text()).toBe('')
  })

  test.each([
    [
      'decoded',
      'application/x-www-form-urlencoded',
      [{ name: 'a', value: 'é +' }],
      () => new URLSearchParams({ a: 'é +' }),
    ],
    [
      'encoded',
      'application/x-www-form-urlencoded',
      [{ name: 'a', value: '%C3%A9+b' }],
      () => new URLSearchParams({ a: 'é b' }),
    ],
    [
      'a file without content',
      'multipart/form-data',
      [{ name: 'f', fileName: 'a' }],
      () => formOf({ f: new Blob(['x']) }),
    ],
    [
      "Chrome's mark for a file",
      'multipart/form-data',
      [{ name: 'f', value: '(binary)' }],
      () => formOf({ f: new Blob(['x']) }),
    ],
  ])('params that are %s match', async (_name, mimeType, params, body) => {
    const saved = entry('POST /a', 'hit', {}, { postData: { mimeType, params } })
    expect(await (await fetchOne(saved, post(body()))).text()).toBe('hit')
  })

  test.each([
    [
      'params beside a form',
      { mimeType: FORM, text: 'a=1', params: [{ name: 'b' }] },
      new URLSearchParams('a=1'),
    ],
    ['params beside JSON', { text: '[1]', params: [{ name: 'b' }] }, '[1]'],
    [
      'params beside a form that is cut short',
      { mimeType: 'multipart/form-data', text: '--', params: [{ name: 'b' }] },
      formOf({ b: '' }),
    ],
    [
      'a half-encoded param',
      { mimeType: FORM, params: [{ name: 'a', value: 'b&%20' }] },
      new URLSearchParams({ a: 'b& ' }),
    ],
    ['base64', { text: '/w==', encoding: 'base64' }, Buffer.from([255])],
  ])('a request saved as %s matches', async (_name, postData, body) => {
    expect(
      await (await fetchOne(entry('POST /a', 'hit', {}, { postData }), post(body))).text(),
    ).toBe('hit')
  })

  test('one odd entry spoils no other', async () => {
    const odd = [
      null,
      7,
      { request: { method: 'GET', url: 'http://' } },
      { request: { url: '/a' } },
      { ...entry('GET /a', 'x'), request: { method: 'GET', url: ['/a'] } },
      { request: entry('GET /a', '').request },
      entry('GET /a', 'x', { status: 'odd' }),
      entry('GET /a', 'x', {}, { postData: { params: [null] } }),
      entry('GET /a', undefined, { headers: 'odd' }, { headers: {} }),
      entry('GET /a', { odd: true }),
      withContent({ text: '<not base64>', encoding: 'base64' }),
    ]
    fetchMock.replay(har.write(...odd, entry('GET /a', 'fine')))
    expect(await textOf('/a')).toBe('fine')
    await expect(fetch('/a?b')).rejects.toThrow('Nearest entries')
  })
})

describe('the file', () => {
  beforeEach(() => void fetchMock.resetMocks())

  test.each([
    ['UTF-8 with a mark', (text) => Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['UTF-16LE without a mark', (text) => Buffer.from(text, 'utf16le')],
    ['UTF-16BE without a mark', (text) => Buffer.from(text, 'utf16le').swap16()],
  ])('may be %s', async (_name, encode) => {
    writeFileSync(har.path, encode(readFileSync(har.write(entry('GET /a', 'é')), 'utf8')))
    expect(await (await fetchMock.replay(har.path)('/a')).text()).toBe('é')
  })

  test.each([
    ['', 'not valid JSON at line 1, column 1'],
    ['{\n  "log": {\n    "entries": [1,]', 'line 3, column 19'],
    ['{"a": [true, {"b": null}], "c" 1}', 'line 1, column 32'],
    ['{"a": {}, "b": [], 1}', 'column 20'],
    ['{"a": "\\"\n"}', 'line 1, column 10'],
    ['{}\n<<<<<<< HEAD', 'line 2, column 1'],
    ['[-10.25e+10, 1E5, 0,\t{"a": false}, 01]', 'column 37'],
    ['{"a": "cut', 'column 11'],
    ['{} 1', 'column 4'],
    [Buffer.from('PK\x03\x04\xff', 'latin1'), 'Unpack it'],
    [gzipSync('{}'), 'Unpack it'],
    ['null', 'no list at log.entries'],
    ['{}', 'no list at log.entries'],
    ['{"log": {}}', 'no list at log.entries'],
    [Buffer.from('{"a":"\xe9"}', 'latin1'), 'not UTF-8 at line 1, column 7'],
  ])('%j is an error that names it and the place, and is not overwritten', async (text, place) => {
    writeFileSync(har.path, text)
    const { message } = await rejectionOf(fetchMock.replay(har.path, { record: 'all' })('/a'))
    expect(message).toContain(har.path)
    expect(message).toContain(place)
    expect(readFileSync(har.path)).toEqual(Buffer.from(text))
  })

  test('is refused past its limit', async () => {
    truncateSync(har.write(), 257 * 2 ** 20)
    await expect(fetchMock.replay(har.path)('/a')).rejects.toThrow('over the limit of 256 MB')
  })

  test('is no folder', async () => {
    await expect(fetchMock.replay(har.folder)('/a')).rejects.toThrow('is not a file')
  })

  test('is not parsed again while it is large and unchanged', async () => {
    const path = har.write(entry('GET /a', 'a'.repeat(200000)))
    await fetchMock.replay(path)('/a')
    const parse = jest.spyOn(JSON, 'parse')
    await fetchMock.resetMocks().replay(path)('/a')
    const lengths = parse.mock.calls.map(([text]) => text.length)
    parse.mockRestore()
    expect(lengths.filter((length) => length > 200000)).toEqual([])
  })

  test('may be named after a scheme', async () => {
    await expect(fetchMock.replay(`${har.folder}/http:a.har`)('/a')).rejects.toThrow(
      'does not exist',
    )
  })

  test('is read again once it has changed', async () => {
    for (const text of ['a'.repeat(200000), 'b'.repeat(200001)]) {
      fetchMock.resetMocks().replay(har.write(entry('GET /a', text)))
      expect(await (await fetchMock('/a')).text()).toBe(text)
    }
  })
})

describe('a file', () => {
  beforeEach(() => void fetchMock.resetMocks())

  test("with git's conflict markers is named as such", async () => {
    writeFileSync(
      har.path,
      '{ "log": { "entries": [\n<<<<<<< HEAD\n{}\n=======\n>>>>>>> other\n] } }',
    )
    await expect(fetchMock.replay(har.path)('/a')).rejects.toThrow(
      "has git's conflict markers, from line 2",
    )
  })

  test('of an early Polly has a gzipped body as hex, which a list of IDs is not taken for', async () => {
    const hex = gzipSync('unpacked').toString('hex')
    const headers = [{ name: 'content-encoding', value: 'gzip' }]
    const lists = [
      [hex.slice(0, 10), hex.slice(10)],
      ['abcd', '1234'],
    ].map((list) => JSON.stringify(list))
    fetchMock.replay(har.write(...lists.map((text) => entry('GET /a', text, { headers }))))
    expect([await textOf('/a'), await textOf('/a')]).toEqual(['unpacked', lists[1]])
  })
})
