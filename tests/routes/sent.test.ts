import fetchMock from 'jest-fetch-mock'
import { formOf, node, openStream, underEachClasses, webStream } from '../support/platform'

const TEXT = 'text/plain;charset=UTF-8'
const post = (body, headers = {}) => ({ method: 'POST', body, headers, duplex: 'half' })

/** As React Native has it. */
class NativeFormData {
  _parts = []
  append(name, value) {
    this._parts.push([name, value])
  }
  getParts() {}
}

underEachClasses(() => {
  test('a call without a body', async () => {
    await fetch('/a?b=1#c', {
      headers: [
        ['X-B', ' 1 '],
        ['x-a', '2'],
        ['x-b', '3'],
      ],
    })
    const [sent] = fetchMock.sent()
    expect(sent).toStrictEqual({
      method: 'GET',
      url: 'http://localhost/a?b=1',
      headers: { 'x-a': '2', 'x-b': '1, 3' },
    })
    expect(Object.keys(sent.headers)).toEqual(['x-a', 'x-b'])
  })

  describe.each([
    ['alone', (init) => fetch('/a', init)],
    ['in a Request', (init) => fetch(new node.Request('http://localhost/a', init))],
  ])('a body %s', (_name, send) => {
    const file = () => new node.File(['hi'], 'a.txt', { type: 'text/plain' })

    test.each([
      ['JSON', () => post('{"a":[1]}'), TEXT, { json: { a: [1] } }],
      [
        'a JSON number',
        () => post('1', { 'content-type': 'application/json' }),
        'application/json',
        { json: 1 },
      ],
      [
        'broken JSON',
        () => post('{', { 'content-type': 'application/json' }),
        'application/json',
        { text: '{' },
      ],
      ['digits', () => post('1'), TEXT, { text: '1' }],
      ['empty text', () => post(''), TEXT, { text: '' }],
      ['a stream', () => post(webStream('é', '\n')), undefined, { text: 'é\n' }],
      ['not UTF-8', () => post(Buffer.from([255])), undefined, { bytes: new Uint8Array([255]) }],
      [
        'control signs',
        () => post(Buffer.from([1, 2])),
        undefined,
        { bytes: new Uint8Array([1, 2]) },
      ],
      [
        'a query',
        () => post(new node.URLSearchParams('a=1&a=2&b=')),
        'application/x-www-form-urlencoded;charset=UTF-8',
        { form: { a: ['1', '2'], b: '' } },
      ],
      [
        'a form',
        () => post(formOf({ a: '1', f: file() }, node.FormData)),
        'multipart/form-data',
        { form: { a: '1', f: { name: 'a.txt', type: 'text/plain', size: 2 } } },
      ],
    ])('that is %s', async (_kind, init, type, body) => {
      await send(init())
      const headers = type ? { 'content-type': type } : {}
      expect(fetchMock.sent()).toStrictEqual([
        { method: 'POST', url: 'http://localhost/a', headers, ...body },
      ])
    })
  })

  test('a matcher picks the calls, and a body that has not ended is an error', async () => {
    await fetch('/a')
    await fetch('/open', post(openStream().stream))
    expect(fetchMock.sent('/a')).toHaveLength(1)
    expect(() => fetchMock.sent()).toThrow(
      'fetchMock.sent: The body of POST /open has not been read',
    )
  })

  test("React Native's FormData is a form", async () => {
    const photo = { uri: 'file:///é "1".jpg', name: 'a.jpg', type: 'image/jpeg' }
    await fetch('/', post(formOf({ age: 7, photo }, NativeFormData as never)))
    expect(fetchMock.sent()[0].form).toEqual({ age: '7', photo })
    expect(fetchMock).toHaveFetched({ form: { age: 7, photo } })
    expect(fetchMock).toHaveFetched({ form: { photo: { uri: photo.uri } } })
    for (const other of [{ uri: 'file:///b' }, { name: 'b.jpg' }, { type: 'image/png' }]) {
      expect(fetchMock).not.toHaveFetched({ form: { photo: { ...photo, ...other } } })
    }
  })

  test('its type stays text', async () => {
    await fetch('/', post(formOf({ f: { uri: 'a', type: 'b\r\n\r\nc' } }, NativeFormData as never)))
    expect(fetchMock).toHaveFetched({ form: { f: expect.objectContaining({ size: 0 }) } })
  })
})
