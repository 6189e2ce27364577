// Which entry answers, where several tests share a file.
import { relative } from 'path'
import fetchMock from 'jest-fetch-mock'
import { textOf, textsOf, useMock } from '../support/platform'
import { entry, post, useHarFile } from './support'

const har = useHarFile()
useMock()

const of = (name, line, text, request = {}, response = {}) => ({
  _test: {
    file: relative(har.folder, __filename),
    name: name ?? expect.getState().currentTestName,
  },
  ...entry(line, text, response, request),
})
const own = (...args: [string, string, object?, object?]) => of(undefined, ...args)
const withHeaders = (headers) => ({
  headers: Object.entries(headers).map(([name, value]) => ({ name, value })),
})
const texts = () => har.entries().map(({ response }) => response.content.text)

test("a test's own entries answer first, in order, and the last repeats", async () => {
  fetchMock.replay(
    har.write(
      entry('GET /a', 'unnamed'),
      of('other', 'GET /a', 'other'),
      own('GET /a', '1'),
      own('GET /a', '2'),
    ),
  )
  expect(await textsOf('/a', '/a', '/a')).toEqual(['1', '2', '2'])
})

test.each([1, 2])('tests of one name are numbered', async (number) => {
  const name = 'tests of one name are numbered'
  fetchMock.replay(har.write(of(name, 'GET /a', '1'), of(`${name} (2)`, 'GET /a', '2')))
  expect(await textOf('/a')).toBe(String(number))
})

test('an entry that names no test goes before those of other tests, as it did while recording', async () => {
  fetchMock.replay(har.write(of('other', 'GET /a', 'other'), entry('GET /a', 'unnamed')))
  expect(await textOf('/a')).toBe('unnamed')
})

test('a test that was renamed keeps to the entries of its old name', async () => {
  const [other, old] = ['tests of one name are numbered', 'a test that was renamed keeps to them']
  const entries = [other, 'gone', old].flatMap((name) => [
    of(name, 'GET /a', `${name} 1`),
    of(name, 'GET /a', `${name} 2`),
  ])
  fetchMock.replay(har.write(...entries))
  expect(await textsOf('/a', '/a', '/a')).toEqual([`${old} 1`, `${old} 2`, `${old} 2`])
})

describe.each([
  ["a browser's file", (_name, line, text, request?) => entry(line, text, {}, request)],
  ["other tests' entries", of],
])('among %s', (_name, make) => {
  test('the one whose headers agree answers', async () => {
    const [json, csv] = [{ accept: 'application/json' }, { accept: 'text/csv' }]
    fetchMock.replay(
      har.write(
        make('a', 'GET /a', 'json', withHeaders(json)),
        make('b', 'GET /a', 'csv', withHeaders(csv)),
      ),
    )
    expect([await textOf('/a', { headers: csv }), await textOf('/a', { headers: json })]).toEqual([
      'csv',
      'json',
    ])
  })

  test('the one that has or lacks the same secrets answers', async () => {
    fetchMock.replay(
      har.write(
        make('a', 'GET /a', 'none'),
        make('b', 'GET /a', 'header', withHeaders({ authorization: 'REDACTED' })),
        make('c', 'GET /a?token=ETH', 'ETH'),
        make('d', 'GET /a?token=BTC', 'BTC'),
        make('e', 'POST /a', 'without', { postData: { text: '{}' } }),
        make('f', 'POST /a', 'with', { postData: { text: '{"password":"REDACTED"}' } }),
      ),
    )
    expect(await textOf('/a', { headers: { authorization: 'x' } })).toBe('header')
    expect(await textsOf('/a?token=BTC', '/a?token=ETH', '/a')).toEqual(['BTC', 'ETH', 'none'])
    expect(await textOf('/a', post('{"password":"x"}'))).toBe('with')
  })
})

test("a browser's own cookie does not change the order", async () => {
  fetchMock.replay(
    har.write(entry('GET /a', '1', {}, withHeaders({ cookie: 'a=1' })), entry('GET /a', '2')),
  )
  expect(await textsOf('/a', '/a')).toEqual(['1', '2'])
})

test('a file of format 1 is served in order, whatever the headers', async () => {
  const entries = [entry('GET /a', '1'), entry('GET /a', '2', {}, withHeaders({ accept: 'b' }))]
  require('fs').writeFileSync(
    har.path,
    JSON.stringify({ log: { creator: { name: 'jest-fetch-mock' }, entries } }),
  )
  expect(await (await fetchMock.replay(har.path)('/a', { headers: { accept: 'b' } })).text()).toBe(
    '1',
  )
})

test("while recording, another test's entry is not served, and stays", async () => {
  fetchMock.replay(har.write(of('other', 'GET /a', 'other')), { record: true })
  expect([await textOf('/a'), texts()]).toEqual(['real', ['other', 'real']])
})

test('a request that a test now makes once more is recorded after its others', async () => {
  fetchMock.replay(har.write(own('GET /a', 'old'), of('other', 'GET /b', 'other')), {
    record: true,
  })
  expect([await textsOf('/a', '/a'), texts()]).toEqual([
    ['old', 'real'],
    ['old', 'real', 'other'],
  ])
})

test("replays of one file that add up, for lack of a reset, keep each other's calls", async () => {
  fetchMock
    .replay(har.write(own('GET /a', 'old')), { record: 'all' })
    .replay(har.path, { record: 'all' })
  await textsOf('/a', '/b')
  await fetchMock.flush()
  expect(texts()).toEqual(['real', 'real'])
})

describe('after a replayed login', () => {
  const login = () => own('POST /login', '{"token":"REDACTED"}')
  const BEARER = { headers: { authorization: 'Bearer REDACTED' } }

  test.each([
    ['a header', ['/me', BEARER]],
    ['Basic credentials', ['/me', { headers: { authorization: `Basic ${btoa('REDACTED:')}` } }]],
    ['a path', ['/carts/REDACTED']],
    ['a body', ['/me', post('{"session":"REDACTED"}')]],
  ])(
    'a new call with the placeholder in %s is neither recorded nor passed through',
    async (_name, args: [string]) => {
      await fetchMock.replay(har.write(login()), { record: true })('/login', post(null))
      await expect(fetch(...args)).rejects.toThrow('run it with FETCH_MOCK_RECORD=all')
      await expect(fetchMock.resetMocks().dontMock()(...args)).rejects.toThrow('was not sent')
      expect([fetchMock.realFetch['mock'].calls, texts().length]).toEqual([[], 1])
    },
  )

  test('a 403 that cannot be fetched anew is served', async () => {
    await fetchMock.replay(har.write(login(), own('GET /admin', 'no', {}, { status: 403 })), {
      record: true,
    })('/login', post(null))
    expect((await fetch('/admin', BEARER)).status).toBe(403)
  })
})

test('the word REDACTED is sent where no replay has given it', async () => {
  const mock = fetchMock.createFetchMock(jest).replay(har.path, { record: true })
  mock.realFetch = fetchMock.realFetch
  expect(await (await mock('/search?q=REDACTED')).text()).toBe('real')
})

describe.each([401, 403])('while recording, a saved %i', (status) => {
  test("of the test's own is fetched anew, and keeps its place", async () => {
    fetchMock.replay(har.write(own('GET /a', 'denied', {}, { status }), own('GET /a', 'second')), {
      record: true,
    })
    expect([await textsOf('/a', '/a', '/b'), texts()]).toEqual([
      ['real', 'second', 'real'],
      ['real', 'second', 'real'],
    ])
  })

  test('that names no test is replaced by one that does', async () => {
    await fetchMock.replay(har.write(entry('GET /a', 'denied', { status })), { record: true })('/a')
    expect(har.entries()).toMatchObject([{ _test: expect.anything(), response: { status: 200 } }])
  })

  test('is served where allowNetwork stops the call', async () => {
    fetchMock
      .enableMocks({ allowNetwork: false })
      .replay(har.write(own('GET /a', 'denied', {}, { status })), { record: true })
    expect(await textOf('/a')).toBe('denied')
  })
})

test.each(['x-timezone', 'x-validate-only'])('%s chooses among own entries', async (name) => {
  const entries = ['a', 'b'].map((value) => own('GET /a', value, withHeaders({ [name]: value })))
  fetchMock.replay(har.write(...entries))
  const ask = (value) => textOf('/a', { headers: { [name]: value } })
  expect([await ask('b'), await ask('a')]).toEqual(['b', 'a'])
})

test("a miss lists the test's own near entries first", async () => {
  const others = [1, 2, 3].map((page) => of('other', `GET /a?page=${page}`, ''))
  fetchMock.replay(har.write(...others, own('GET /a?page=4&size=5', '')))
  await expect(fetch('/a?page=9')).rejects.toThrow(/Nearest entries in .*\n +4\. GET/)
})
