// Requests that differ from one run to the next.
import fetchMock from 'jest-fetch-mock'
import { formOf, textOf, textsOf, useMock } from '../support/platform'
import { entry, post, useHarFile } from './support'

const har = useHarFile()
useMock()

const at = (url, text, response = {}) => entry('GET /', text, response, { url })

describe('normalize', () => {
  test('is applied to the call and to each entry, and serves an ID in a path', async () => {
    const normalize = (request) => ({ ...request, url: request.url.replace(/[\da-f]{8}/, 'ID') })
    fetchMock.replay(har.write(entry('GET /jobs/0123abcd', 'job')), { normalize })
    expect(await textOf('/jobs/ffff0000')).toBe('job')
    await expect(fetch('/jobs/other')).rejects.toThrow('path: expected "/jobs/ID"')
  })

  test('may change the request in place, and may fail on entries that are not for it', async () => {
    const normalize = (request) => (delete request.json.id, request)
    const saved = entry(
      'POST /rpc',
      'sum',
      {},
      { postData: { text: '{"id":1,"params":{"id":2}}' } },
    )
    fetchMock.replay(har.write(entry('GET /a', ''), saved), { normalize })
    expect(await textOf('/rpc', post('{"id":9,"params":{"id":2}}'))).toBe('sum')
    await expect(fetch('/rpc', post('{"id":1,"params":{"id":3}}'))).rejects.toThrow(
      'json.params.id',
    )
  })

  test.each([
    ['no body', () => null],
    ['JSON', () => '{"a":1}'],
    ['text', () => 'é'],
    ['bytes', () => new Uint8Array([255])],
    ['a query', () => new URLSearchParams('a=1&a=2')],
    ['a form', () => formOf({ a: '1', f: new File(['x'], 'f.txt', { type: 'a/b' }) })],
  ])(
    'sees %s as sent() shows it, in the call and in its entry, and the file keeps the request as it was',
    async (_name, body) => {
      const normalize = jest.fn((request) => ({ ...request, url: request.url.replace('/a', '/b') }))
      await fetchMock.replay(har.path, { record: true, normalize })('/a', post(body()))
      await fetchMock.flush()
      normalize.mockClear()
      expect(
        await (
          await fetchMock.resetMocks().replay(har.path, { normalize })('/a', post(body()))
        ).text(),
      ).toBe('real')
      expect(normalize.mock.calls).toEqual([fetchMock.sent(), fetchMock.sent()])
      expect(har.entries()[0].request.url).toBe('http://localhost/a')
      await expect(
        fetch('/a', post(formOf({ a: '1', f: new File(['y'], 'f.txt') }))),
      ).rejects.toThrow('No recording')
    },
  )

  test.each([false, true])('that returns nothing is explained, with record: %s', async (record) => {
    fetchMock.replay(har.write(), { record, normalize: (() => {}) as never })
    await expect(fetch('/a')).rejects.toThrow('The result of normalize must be the request')
  })
})

describe('the port', () => {
  test.each(['127.0.0.1', 'localhost', '[::1]'])(
    'of %s does not count where no entry has it',
    async (host) => {
      fetchMock.replay(
        har.write(
          at(`http://${host}:1/a`, '1'),
          at(`http://${host}:2/a`, '2'),
          at(`http://${host}:1/b`, 'b'),
        ),
      )
      expect(await textsOf(`http://${host}:2/a`, `http://${host}:3/a`)).toEqual(['2', '1'])
      await expect(fetch(`http://${host}:2/b`)).rejects.toThrow('origin: expected')
    },
  )

  test('of any other host counts', async () => {
    await expect(
      fetchMock.replay(har.write(at('http://a.test:1/', '')))('http://a.test:2/'),
    ).rejects.toThrow('origin')
  })

  test('in a redirect to the same server follows the call', async () => {
    const redirect = { status: 302, redirectURL: 'http://127.0.0.1:1/b' }
    fetchMock.replay(
      har.write(at('http://127.0.0.1:1/a', '', redirect), at('http://127.0.0.1:1/b', 'b')),
    )
    expect((await fetch('http://127.0.0.1:2/a')).url).toBe('http://127.0.0.1:2/b')
  })
})
