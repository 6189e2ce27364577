// Multipart bodies as other writers spell them, and look-alikes of the platform's bodies.
import fetchMock from 'jest-fetch-mock'
import { formOf, node, rejectionOf, textOf, useMock } from '../support/platform'

useMock()

const MULTIPART = 'multipart/form-data; boundary=edge'
const multipart = (...parts) => `${parts.map((part) => `--edge\r\n${part}\r\n`).join('')}--edge--`
const field = (rest) => `Content-Disposition: form-data; ${rest}`

async function sent(body, type?) {
  await fetch('/', { method: 'POST', body, headers: type ? { 'content-type': type } : {} })
  return fetchMock.sent().at(-1)
}

test.each([
  ['bare names in any case', multipart(field('NAME=a\r\n\r\nb')), { a: 'b' }],
  [
    'content that looks like a header',
    multipart(field('name="a"\r\n\r\n; filename="b"')),
    { a: '; filename="b"' },
  ],
  [
    'a file with no type',
    multipart(field('name="a"; filename="b"\r\nX-Content-Type: c/d\r\n\r\n')),
    { a: { name: 'b', type: 'text/plain', size: 0 } },
  ],
  [
    'headers with no space',
    multipart(field('name="a"; filename="b"\r\ncontent-type:c/d\r\ncontent-location:e\r\n\r\n')),
    { a: { name: 'b', type: 'c/d', uri: 'e' } },
  ],
  [
    'a location that is not ours',
    multipart(
      field('name="a"; filename="b"\r\nContent-Location: c/d\r\nX-Content-Location: d\r\n\r\n'),
    ),
    { a: { name: 'b', type: 'text/plain', size: 0 } },
  ],
])('a form with %s is read', async (_name, body, form) => {
  expect((await sent(body, MULTIPART)).form).toEqual(form)
})

test.each([
  ['no end', `--edge\r\n${field('name="a"\r\n\r\nb')}`, MULTIPART],
  ['no boundary', 'a', MULTIPART],
  ['a part with no name', multipart(field('name="a"\r\n\r\n'), field('\r\n\r\n')), MULTIPART],
  ['a part with no content', multipart(field('name="a" ')), MULTIPART],
  ['a type that names no boundary', '--undefined--', 'multipart/form-data'],
  ['a type that only mentions multipart', multipart(), `text/plain; was=${MULTIPART}`],
  [
    'a type that only mentions URL encoding',
    'a=b',
    'text/plain; was=application/x-www-form-urlencoded',
  ],
])('a body with %s is no form', async (_name, body, type) => {
  expect((await sent(body, type)).text).toBe(body)
})

test.each([
  ['multipart/form-data;boundary=a', 'multipart/form-data'],
  ['text/plain; was=multipart/a; boundary=a', 'text/plain; was=multipart/a; boundary=a'],
])('sent() has the type %s as %s', async (type, shown) => {
  expect((await sent('', type)).headers).toEqual({ 'content-type': shown })
})

test("a file of React Native's with no name is called blob", async () => {
  expect((await sent({ _parts: [['f', { uri: 'a' }]], getParts() {} })).form).toEqual({
    f: { name: 'blob', type: 'application/octet-stream', uri: 'a' },
  })
})

const pairs = {
  *[Symbol.iterator]() {
    yield ['a', '1']
  },
  toString: () => 'a=1',
}
const methods = (...names) => Object.fromEntries(names.map((name) => [name, () => {}]))

test.each([
  [['getAll', 'append', 'sort'], 'application/x-www-form-urlencoded;charset=UTF-8'],
  [['getAll', 'append'], 'multipart/form-data'],
  [['getAll'], 'text/plain;charset=UTF-8'],
  [['append', 'sort'], 'text/plain;charset=UTF-8'],
])("a polyfill's body with %j is sent as %s", async (names, type) => {
  expect((await sent({ ...pairs, ...methods(...names) })).headers).toEqual({ 'content-type': type })
})

test('a URLSearchParams that has only its tag to show is sent as one', async () => {
  expect(
    (await sent({ [Symbol.toStringTag]: 'URLSearchParams', toString: () => 'a=1' })).form,
  ).toEqual({ a: '1' })
})

test('an object that is not iterable is no form', async () => {
  expect((await sent(methods('getAll', 'append', 'sort', 'pipe'))).text).toBe('[object Object]')
})

test('the form-data package in a Request is seen at once', () => {
  const body = formOf({ a: '1' }, require('form-data'))
  fetch(new (jest.requireActual('node-fetch').Request)('/', { method: 'POST', body }))
  expect(fetchMock).toHaveFetched({ form: { a: '1' } })
})

describe('a form matcher', () => {
  beforeEach(() => sent(formOf({ f: new File(['ab'], 'a.txt', { type: 'a/b' }), t: 'ab' })))

  test.each([
    ['another type', { f: new File(['ab'], 'a.txt', { type: 'c/d' }) }],
    ['a file for text', { t: new Blob(['ab']) }],
    [
      'a file of another size, whose content is not at hand',
      { f: { size: 3, ...methods('stream', 'slice'), arrayBuffer: () => new Promise(() => {}) } },
    ],
  ])('refuses %s', (_name, form) => {
    expect(fetchMock).not.toHaveFetched({ form } as never)
  })

  test('takes a Blob of the same type and content', () => {
    expect(fetchMock).toHaveFetched({ form: { f: new Blob(['ab'], { type: 'a/b' }) } })
  })
})

test("a route reads a matcher's file that can only be read later", async () => {
  const f = { size: 2, ...methods('stream', 'slice'), arrayBuffer: async () => Buffer.from('ab') }
  await fetchMock.route({ form: { f } } as never, 'hit').flush()
  expect(
    await textOf('/', {
      method: 'POST',
      body: formOf({ f: new node.Blob(['ab']) }, node.FormData),
    }),
  ).toBe('hit')
})

test.each([
  [{ 'content-type': 'a/b' }, '"a/b"'],
  [{}, '""'],
])("formData() of node-fetch's classes says why %j is no form", async (headers, shown) => {
  const response = await fetchMock.enableMocks({ classes: 'cross-fetch' }).once(null, { headers })(
    '/',
  )
  expect((await rejectionOf(response.formData())).message).toBe(
    `The body is not a form. Its content type is ${shown}.`,
  )
})

test('a Response from another copy of node-fetch gains formData()', async () => {
  let Response
  jest.isolateModules(() => void ({ Response } = jest.requireActual('node-fetch')))
  const given = new Response('a=1', {
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
  })
  const response = await fetchMock.enableMocks({ classes: 'cross-fetch' }).once(given)('/')
  expect((await response.formData()).get('a')).toBe('1')
})

test('a clone of a Request with the form-data package has the same form', () => {
  const body = formOf({ a: '1' }, require('form-data'))
  const request = new (jest.requireActual('node-fetch').Request)('/', { method: 'POST', body })
  fetch(request)
  expect(request.clone().body).toBe(body)
})

const postForm = (body) => fetch('/a', { method: 'POST', body })

test.each([
  ["the test's", File],
  ["Node's", node.File],
])('a form matcher compares the content of %s File', async (_name, Class) => {
  await postForm(formOf({ f: new File(['abc'], 'a.txt') }))
  expect(fetchMock).toHaveFetched({ form: { f: new Class(['a', 'bc'], 'a.txt') } })
  expect(fetchMock).not.toHaveFetched({ form: { f: new Class(['abd'], 'a.txt') } })
})

test('a file whose content cannot be read at once passes neither way', async () => {
  await postForm(formOf({ f: new File(['abc'], 'a.txt') }))
  const f = {
    name: 'a.txt',
    size: 3,
    stream() {},
    slice() {},
    arrayBuffer: () => new Promise(() => {}),
  }
  expect(() => expect(fetchMock).toHaveFetched({ form: { f } } as never)).toThrow(
    'cannot be compared',
  )
  expect(() => expect(fetchMock).not.toHaveFetched({ form: { f } } as never)).toThrow(
    'cannot be compared. Pass the same file object that was sent',
  )
})
