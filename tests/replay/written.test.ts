// What a recording puts in the file. A stand-in for the network gives the responses.
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'fs'
import { spawnSync } from 'child_process'
import { hostname, tmpdir } from 'os'
import { join, relative } from 'path'
import { Worker } from 'worker_threads'
import { createFetchMock } from 'jest-fetch-mock/factory'
import { formOf, node, openStream } from '../support/platform'
import { entry, post, useHarFile } from './support'

const har = useHarFile()
const API = 'https://api.test/a'

function recorder(respond, record: true | 'all' = 'all') {
  const mock = createFetchMock(jest).replay(har.path, { record })
  return Object.assign(mock, { realFetch: async () => respond() })
}

async function record(body, head = {}, init?) {
  const mock = recorder(() => new node.Response(body, head))
  await mock(API, init)
  await mock.flush()
  return har.entries().at(-1)
}

const texts = () => har.entries().map(({ response }) => response.content.text)

test('a new file', async () => {
  const mock = recorder(
    () =>
      new node.Response('é', {
        status: 302,
        statusText: 'Found',
        headers: { Location: '/b', 'content-length': '9' },
      }),
  )
  await mock(`${API}?b=1#c`, { redirect: 'manual', headers: { 'X-A': '1' } })
  await mock.flush()
  const unknown = { httpVersion: 'HTTP/1.1', cookies: [], headersSize: -1, bodySize: -1 }
  const mimeType = 'text/plain;charset=UTF-8'
  const request = {
    method: 'GET',
    url: `${API}?b=1`,
    ...unknown,
    headers: [{ name: 'x-a', value: '1' }],
    queryString: [{ name: 'b', value: '1' }],
  }
  const headers = [
    { name: 'content-length', value: '9' },
    { name: 'content-type', value: mimeType },
    { name: 'location', value: '/b' },
  ]
  const response = {
    status: 302,
    statusText: 'Found',
    ...unknown,
    headers,
    content: { size: 2, mimeType, text: 'é' },
    redirectURL: '/b',
  }
  const { startedDateTime } = har.entries()[0]
  const entries = [
    {
      _test: { file: relative(har.folder, __filename), name: 'a new file' },
      startedDateTime,
      time: 0,
      request,
      response,
      cache: {},
      timings: { send: 0, wait: 0, receive: 0 },
    },
  ]
  const { name, version } = jest.requireActual('jest-fetch-mock/package.json')
  const log = { version: '1.2', creator: { name, version }, _format: 5, entries }
  expect(har.text()).toBe(`${JSON.stringify({ log }, null, 2)}\n`)
})

test('a form is saved as fields, without its boundary', async () => {
  const form = formOf({
    a: 'b',
    token: new Blob(['c']),
    f: new File(['pwd=d'], 'f.js', { type: 'text/javascript' }),
  })
  const { request } = await record('', {}, post(form, { 'x-a': '1' }))
  expect([request.headers, request.postData]).toEqual([
    [
      { name: 'x-a', value: '1' },
      { name: 'content-type', value: 'multipart/form-data' },
    ],
    {
      mimeType: 'multipart/form-data',
      params: [
        { name: 'a', value: 'b' },
        { name: 'token', value: 'REDACTED' },
        { name: 'f', value: 'pwd=REDACTED', fileName: 'f.js', contentType: 'text/javascript' },
      ],
    },
  ])
})

test('bytes have no type', async () => {
  const { request, response } = await record(Buffer.from('a'), {}, post(Buffer.from('b')))
  expect([request.postData, response.content, response.redirectURL]).toEqual([
    { mimeType: '', text: 'b' },
    { size: 1, mimeType: '', text: 'a' },
    '',
  ])
})

test.each([
  ['text/javascript', 'pwd=a'],
  ['image/svg+xml', 'pwd=a'],
  ['text/plain; for=image/png', 'pwd=REDACTED'],
])('a body of the type %s is saved as %s', async (type, text) => {
  expect((await record('pwd=a', { headers: { 'content-type': type } })).response.content.text).toBe(
    text,
  )
})

test.each([
  ['text/plain', 'pwd=REDACTED&\xe9'],
  ['application/octet-stream', 'pwd=a&\xe9'],
])('bytes that are not UTF-8, of the type %s, are saved as %j', async (type, text) => {
  const { response } = await record(Buffer.from('pwd=a&\xe9', 'latin1'), {
    headers: { 'content-type': type },
  })
  expect(Buffer.from(response.content.text, 'base64').toString('latin1')).toBe(text)
})

test.each([
  [
    "node-fetch's",
    () => new (jest.requireActual('node-fetch').Response)('é', { headers: { b: '', a: '' } }),
  ],
  [
    'one that only has readers',
    () => ({ status: 200, headers: { b: '', a: '' }, clone: () => new node.Response('é') }),
  ],
])('a response in memory, %s, is saved with its headers in order', async (_name, respond) => {
  await recorder(respond)(API)
  expect(har.entries()).toMatchObject([{ response: { content: { text: 'é' } } }])
  expect(har.text()).toMatch(/"name": "a".*"name": "b"/s)
})

test('a HEAD is saved, whatever length it names', async () => {
  const mock = recorder(
    () =>
      new node.Response(new node.Blob([]).stream(), {
        headers: { 'content-length': 65 * 2 ** 20 },
      }),
  )
  await mock(API, { method: 'HEAD' })
  await mock.flush()
  expect(texts()).toEqual([''])
})

test('a call that is aborted before its response comes is saved as unanswered', async () => {
  const controller = new AbortController()
  const mock = recorder(() => (controller.abort(), new node.Response('a')))
  await expect(mock(API, { signal: controller.signal })).rejects.toThrow('aborted')
  await mock.flush()
  expect(har.entries()).toMatchObject([{ response: { status: 0, _unanswered: true } }])
})

test('a cancelled body that has no end is closed', async () => {
  const { stream, cancel } = openStream()
  const closed = new Promise((resolve) => cancel.mockImplementation(resolve))
  await (await recorder(() => new node.Response(stream))(API)).body.cancel('enough')
  expect(await closed).toBe('enough')
})

test.each([
  ...[
    'age',
    'x-cache-status',
    'cf-ray',
    'x-amz-cf-pop',
    'x-requestid',
    'ratelimit-reset',
    'x-response-time',
    'x-took-ms',
  ].map((name) => [name, '1']),
  ...['x-page', 'agent', 'x-time-zone', 'x-ms-version'].map((name) => [name, '2']),
])('after %s has changed from 1 to 2, the file has %s', async (name, value) => {
  await record(null, { headers: { [name]: '1' } })
  expect((await record(null, { headers: { [name]: '2' } })).response.headers).toEqual([
    { name, value },
  ])
})

test('a file that would not change is not written', async () => {
  await record('a')
  const { ino, ctimeMs } = statSync(har.path)
  await record('a')
  expect(statSync(har.path)).toMatchObject({ ino, ctimeMs })
})

test('a file keeps its permissions', async () => {
  chmodSync(har.write(), 0o600)
  await record('a')
  expect(statSync(har.path).mode & 0o777).toBe(0o600)
})

test.each([
  ['no content', { status: 204 }],
  ['an odd header', { status: 200, headers: [null], content: { text: 'old' } }],
])('an entry with %s is replaced', async (_name, response) => {
  har.write({ ...entry('GET /a', ''), response })
  await record('new')
  expect(texts()).toEqual(['new'])
})

test.each([
  [{}, [undefined, 'new']],
  [{ 'if-none-match': '1' }, ['new']],
])('a 304 is replaced only by a call that it could answer: %j', async (headers, expected) => {
  har.write(entry('GET /a', undefined, { status: 304, content: { size: 5 } }))
  await record('new', {}, { headers })
  expect(texts()).toEqual(expected)
})

test('entries that another worker has added meanwhile stay', async () => {
  const respond = () => (
    har.write(entry('GET /a', '1'), entry('GET /a', '2')),
    new node.Response('new')
  )
  await recorder(respond, true)(API)
  expect(texts()).toEqual(['1', '2', 'new'])
})

test('a 304 that was recorded for a call that asked for one is replaced by the next', async () => {
  for (const etag of ['1', '2'])
    await record(null, { status: 304, headers: { etag } }, { headers: { 'if-none-match': '0' } })
  expect(har.entries()).toMatchObject([{ response: { headers: [{ name: 'etag', value: '2' }] } }])
})

test("a cookie's expiry is no change, however it is spelled", async () => {
  for (const cookie of ['a=1;Expires=1', 'a=1'])
    await record(null, { headers: { 'set-cookie': cookie } })
  expect(har.text()).toContain('Expires=1')
})

test("'all' replaces a test's entries whole, and keeps the text of those that come again", async () => {
  const [first, second] = [`${API}?1`, `${API}?2`]
  const run = async (...urls) => {
    const mock = recorder(() => new node.Response('a'))
    for (const url of urls) await mock(url)
    await mock.flush()
    return har.entries()
  }
  const [a, b, c] = await run(first, first, second)
  expect(await run(second, first, first)).toEqual([c, a, b])
  expect(await run(first)).toEqual([a])
})

test('a large file is written when flush asks, or before it is read', async () => {
  har.write(entry('GET /large', 'a'.repeat(200000)))
  const mock = recorder(() => new node.Response('new'), true)
  await mock(`${API}?1`)
  expect(texts()).toHaveLength(1)
  await mock.flush()
  expect(texts()).toHaveLength(2)
  await mock(`${API}?2`)
  expect(await (await createFetchMock(jest).replay(har.path)(`${API}?2`)).text()).toBe('new')
})

test('under allowNetwork: false, a recording among several files says what stopped it', async () => {
  const mock = createFetchMock(jest, { allowNetwork: false })
    .replay(har.write())
    .replay(har.path, { record: true })
  await expect(mock(API)).rejects.toThrow('about to be recorded, and allowNetwork is false.')
})

test('a relative URL is recorded from the address of the page', async () => {
  const mock = recorder(() => new node.Response(''))
  const sent = jest.spyOn(mock, 'realFetch')
  await mock('/a')
  expect(sent.mock.lastCall).toEqual([
    'http://localhost/a',
    expect.objectContaining({ headers: [] }),
  ])
})

test('a lock is waited for', async () => {
  const lock = `${har.path}.lock`
  mkdirSync(lock)
  writeFileSync(`${lock}/${process.pid}@${hostname()}`, '')
  // It could not take away a lock that had been broken.
  const holder = new Worker(
    `setTimeout(() => require('fs').rmSync(${JSON.stringify(lock)}, { recursive: true }), 100)`,
    { eval: true },
  )
  const exit = new Promise((resolve, reject) => holder.on('exit', resolve).on('error', reject))
  await record('a')
  expect([await exit, texts()]).toEqual([0, ['a']])
})

test('the lock of a process that has died is broken at once', async () => {
  const lock = `${har.path}.lock`
  mkdirSync(lock)
  writeFileSync(`${lock}/${spawnSync(process.execPath, ['-v']).pid}@${hostname()}`, '')
  // It waits on this thread, so a count of naps shows whether it waited.
  const nap = jest.spyOn(Atomics, 'wait')
  await record('a')
  expect([nap.mock.calls.length, readdirSync(har.folder)]).toEqual([1, ['a.har']])
  nap.mockRestore()
})

test('a list of entries that cannot be found in the text is left as it is', async () => {
  const text = '{"log":{"entrie\\u0073":[]}}'
  writeFileSync(har.path, text)
  await expect(record('a')).rejects.toThrow('log.entries is spelled with escapes')
  expect(har.text()).toBe(text)
})

describe('of two tests that record one request', () => {
  const folder = mkdtempSync(join(tmpdir(), 'fetch-mock-har-'))
  afterAll(() => rmSync(folder, { recursive: true }))

  test.each([2, 1])('the one that makes %i calls has as many entries', async (calls) => {
    const path = join(folder, 'a.har')
    const mock = Object.assign(createFetchMock(jest).replay(path, { record: 'all' }), {
      realFetch: async () => new node.Response(''),
    })
    for (let call = 0; call < calls; call++) await mock(API)
    await mock.flush()
    const { entries } = JSON.parse(readFileSync(path, 'utf8')).log
    expect(entries.map(({ _test }) => /\d/.exec(_test.name)[0]).join('')).toBe(
      calls === 2 ? '22' : '221',
    )
  })
})
