import { writeFileSync } from 'fs'
import { pathToFileURL } from 'url'
import fetchMock from 'jest-fetch-mock'
import {
  formOf,
  rejectionOf,
  textOf,
  textsOf,
  underEachClasses,
  webStream,
} from '../support/platform'
import { entry, post, useHarFile } from './support'

const har = useHarFile()
const posted = (text, mimeType = '') =>
  entry('POST /a', 'hit', {}, { postData: { text, mimeType } })
const moved = (line, location, status = 302) =>
  entry(line, '', { status, headers: [{ name: 'Location', value: location }] })

underEachClasses(() => {
  afterEach(() => void fetchMock.clearDefaultRoutes())

  test('it goes after all that a test sets, and before the defaults', async () => {
    fetchMock.defaultRoute(/./, 'default').replay(har.write(entry('GET /a', 'replayed')))
    fetchMock.once('queued').routeOnce('/a', 'routed')
    expect(await textsOf('/a', '/a', '/a', '/b')).toEqual([
      'queued',
      'routed',
      'replayed',
      'default',
    ])
    fetchMock.mockResponse('standing')
    expect(await textOf('/a')).toBe('standing')
  })

  test('it lasts as long as a route does', async () => {
    const path = har.write(entry('GET /a', 'replayed'))
    fetchMock.replay(pathToFileURL(path) as never)
    jest.resetAllMocks()
    expect(await textOf('/a')).toBe('replayed')
    for (const reset of [fetchMock.clearRoutes, fetchMock.resetMocks]) {
      fetchMock.replay(pathToFileURL(path).href)
      reset()
      expect(await textOf('/a')).toBe('')
    }
  })

  test('of several files, the first with an entry answers', async () => {
    const second = `${har.path}2`
    writeFileSync(
      second,
      JSON.stringify({ log: { entries: [entry('GET /a', '2'), entry('GET /b', '2')] } }),
    )
    fetchMock.replay(har.write(entry('GET /a', '1'))).replay(second)
    expect(await textsOf('/a', '/b')).toEqual(['1', '2'])
  })

  test('entries for one request are served in order, and the last repeats', async () => {
    fetchMock.replay(har.write(entry('GET /a', '1'), entry('GET /b', 'b'), entry('GET /a', '2')))
    expect(await textsOf('/a', 'https://api.test/a', '/a')).toEqual(['1', '2', '2'])
  })

  const FORM = 'application/x-www-form-urlencoded'
  const multipart = (content) =>
    `--b\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\n${content}\r\n--b--`

  // An entry, a call that it answers, and a call that it does not.
  test.each([
    ['the method', entry('POST /a', 'hit'), ['/a', { method: 'post' }], ['/a']],
    ['the origin', entry('GET /a', 'hit'), ['https://api.test/a#b'], ['https://other.test/a']],
    ['the query', entry('GET /a?x=1&y=%C3%A9', 'hit'), ['/a?y=é&x=1'], ['/a?x=1']],
    ['a repeated key', entry('GET /a?x=1&x=2', 'hit'), ['/a?x=1&x=2'], ['/a?x=2&x=1']],
    ['an ignored key', entry('GET /a?at=1&x=1', 'hit'), ['/a?x=1&at=2'], ['/a?at=1']],
    ['a secret', entry('GET /a?token=REDACTED&pin=1', 'hit'), ['/a?token=a&PIN=2'], ['/a?b']],
    [
      'JSON in the query',
      entry('GET /a?v={"a":1,"at":1}', 'hit'),
      ['/a?v={"at":2,"a":1}'],
      ['/a?v={"a":2}'],
    ],
    [
      'JSON',
      posted('{"a":[{"at":1,"b":2}],"c":3}'),
      ['/a', post('{ "c": 3, "a": [{"b":2,"at":9}] }')],
      ['/a', post('{"a":[{"b":1}],"c":3}')],
    ],
    [
      'a long ID',
      posted('[9007199254740993]'),
      ['/a', post('[9007199254740993]')],
      ['/a', post('[9007199254740992]')],
    ],
    ['a long fraction', posted('[1.0000000000000000]'), ['/a', post('[1]')], ['/a', post('[2]')]],
    [
      'digits in a string',
      posted('["a\\"b\\" 9007199254740993",{"b":1,"a":1}]'),
      ['/a', post('["a\\"b\\" 9007199254740993",{"a":1,"b":1}]')],
      ['/a', post('[]')],
    ],
    [
      'a field that is no file',
      posted(
        `${multipart('x').slice(0, -2)}\r\nContent-Disposition: form-data; name="a"\r\n\r\n\r\n--b--`,
        'multipart/form-data; boundary=b',
      ),
      ['/a', post(formOf({ a: '', f: new Blob(['x']) }))],
      ['/a', post(formOf({ a: new Blob([]), f: new Blob(['x']) }))],
    ],
    [
      'text in the query that holds a bracket',
      entry('GET /a?x="[a"', 'hit'),
      ['/a?x="[a"'],
      ['/a?x=[a'],
    ],
    ['a list', posted('["a"]'), ['/a', post('["a"]')], ['/a', post('{"0":"a"}')]],
    ['a number in the query', entry('GET /a?x=1', 'hit'), ['/a?x=1'], ['/a?x=1.0']],
    [
      'bytes',
      entry('POST /a', 'hit', {}, { postData: { text: '/w==', _encoding: 'base64' } }),
      ['/a', post(Buffer.from([255]))],
      ['/a', post(Buffer.from([254]))],
    ],
    [
      'files in any order',
      entry(
        'POST /a',
        'hit',
        {},
        {
          postData: {
            params: [
              { name: 'a', fileName: 'a', value: 'x' },
              { name: 'b', fileName: 'b', value: 'y' },
            ],
          },
        },
      ),
      ['/a', post(formOf({ b: new Blob(['y']), at: new Blob(['z']), a: new Blob(['x']) }))],
      ['/a', post(formOf({ a: new Blob(['y']), b: new Blob(['x']) }))],
    ],
    ['text', posted('é'), ['/a', post(Buffer.from('é'))], ['/a', post('e')]],
    [
      'a form',
      posted('b=2&a=1&u[at]=1', FORM),
      ['/a', post(new URLSearchParams('a=1&u[at]=2&b=2'))],
      ['/a', post(new URLSearchParams('a=1'))],
    ],
    [
      'a file',
      posted(multipart('x'), 'multipart/form-data; boundary=b'),
      ['/a', post(formOf({ f: new Blob(['x']) }))],
      ['/a', post(formOf({ f: new Blob(['y']) }))],
    ],
  ])('it matches by %s', async (_name, saved, hit: [string], miss: [string]) => {
    fetchMock.replay(har.write(saved), { ignore: ['at'], redact: ['pin'] })
    expect(await textOf(...hit)).toBe('hit')
    await expect(fetch(...miss)).rejects.toThrow('No recording answers')
    expect(fetchMock.realFetch).not.toHaveBeenCalled()
  })

  test('a relative URL in a Request matches on any origin, and a stream is waited for', async () => {
    fetchMock.replay(har.write(entry('GET /a', 'got'), posted('ab')))
    expect(await textOf(new Request('/a') as never)).toBe('got')
    expect(await textOf('/a', { ...post(webStream('a', 'b')), duplex: 'half' })).toBe('hit')
  })

  test('redirects within the file are followed', async () => {
    fetchMock.replay(
      har.write(
        moved('POST /a', '/b', 303),
        moved('GET /b', 'https://api.test/c'),
        entry('GET /c', 'end'),
      ),
    )
    const response = await fetch('https://api.test/a', { method: 'POST' })
    expect([response.redirected, response.url, await response.text()]).toEqual([
      true,
      'https://api.test/c',
      'end',
    ])
    expect((await fetch('/b', { redirect: 'manual' })).status).toBe(302)
    expect(fetchMock).toHaveFetchedTimes(2)
  })

  test('a miss names the nearest entries, why each missed, and how to record', async () => {
    fetchMock.replay(har.write(entry('GET /far', ''), entry('GET /a?at=1&token=hunter2', '')))
    const { message } = await rejectionOf(fetch('/a?at=2'))
    expect(message.replace(har.path, 'a.har')).toBe(`No recording answers GET /a?at=2.

Nearest entries in a.har:
  2. GET https://api.test/a?at=1&token=***
    query.at: expected "1", received "2"
For a value that changes each time, give replay() { ignore: ['name'] }, or normalize.

To record it, run the test with FETCH_MOCK_RECORD=1, or give replay() { record: true }.`)
    await expect(fetch('https://b.test/fra', post('x'))).rejects.toThrow(
      /1\. GET \S+far\n +method: expected "GET", received "POST"\n +origin: .*\n +path: .*\n +text: /,
    )
  })

  test('a miss names three entries, and has advice if any differs only in values', async () => {
    const far = entry('GET /a?at=1', '', {}, { postData: { text: 'x' } })
    const missAmong = (...entries) =>
      rejectionOf(fetchMock.resetMocks().replay(har.write(...entries))('/a'))
    const { message } = await missAmong(far, far, far, far)
    expect([message.match(/^ +\d\. /gm).length, message.includes('ignore:')]).toEqual([3, false])
    expect((await missAmong(far, entry('GET /a?at=1', ''))).message).toContain('ignore:')
  })

  test.each([
    ['[', ']'],
    ['{"a":', '}'],
  ])('JSON that nests %s may be 200 deep', async (open, close) => {
    const nested = (depth) => `${open.repeat(depth)}[]${close.repeat(depth)}`
    fetchMock.replay(har.write(posted(nested(200))))
    expect(await textOf('/a', post(nested(200)))).toBe('hit')
    await expect(fetch('/a', post(nested(201)))).rejects.toThrow('nested over 200 deep')
    fetchMock.resetMocks().replay(har.write(), { record: true })
    await expect(fetch('/a', post(nested(201)))).rejects.toThrow('nested over 200 deep')
  })

  test('a Request with an absolute URL keeps to its origin', async () => {
    await expect(
      fetchMock.replay(har.write(entry('GET /a', '')))(new Request('http://other.test/a')),
    ).rejects.toThrow('No recording')
  })

  test('a relative call that is redirected to another origin keeps to that one', async () => {
    fetchMock.replay(har.write(moved('GET /a', 'https://other.test/b'), entry('GET /b', '')))
    await expect(fetch('/a')).rejects.toThrow('No recording answers GET https://other.test/b')
    await expect(fetch('//other.test/b')).rejects.toThrow('No recording answers')
  })

  test('a missing or empty file rejects, and says how to record', async () => {
    await expect(fetchMock.replay(har.path)('/a')).rejects.toThrow(
      /a.har does not exist.*FETCH_MOCK_RECORD=1/s,
    )
    await expect(fetchMock.resetMocks().replay(har.write())('/a')).rejects.toThrow('has no entries')
  })
})

test.each([
  [[null], 'The file must be a path or a file URL'],
  [[new URL('https://a.test/a.har')], 'The file must be'],
  [[''], 'The file must be'],
  [[1], 'The file must be'],
  [['http://a.test/a.har'], 'The file must be'],
  [[new URL('app:a.har')], 'The file must be'],
  [['a.har', { recrod: true }], 'options must be an object with any of record, ignore, redact'],
  [['a.har', { record: 'yes' }], "record must be true, false or 'all'"],
  [['a.har', { normalize: {} }], 'normalize must be a function'],
  [['a.har', { ignore: 'at' }], 'ignore must be a list of names'],
  [['a.har', { redact: [/a/] }], 'redact must be a list of names'],
])('replay(...%p) is a TypeError', (args, message) => {
  expect(() => fetchMock.replay(...(args as [string]))).toThrow(message)
})
