import { Readable } from 'stream'
import fetchMock from 'jest-fetch-mock'
import {
  blobBytes,
  bytesOf,
  formOf,
  node,
  rejectionOf,
  textOf,
  textsOf,
  underEachClasses,
  webStream,
} from '../support/platform'

const BYTES = [0, 255, 128, 10]

underEachClasses((isCrossFetch) => {
  describe('bodies', () => {
    test.each([
      ['a string', () => 'é', [195, 169], 'text/plain;charset=UTF-8'],
      ['null', () => null, [], null],
      ['a Buffer', () => Buffer.from(BYTES), BYTES, null],
      ['part of a typed array', () => new Uint8Array([9, ...BYTES, 9]).subarray(1, 5), BYTES, null],
      ['a DataView', () => new DataView(new Uint8Array(BYTES).buffer), BYTES, null],
      ['an ArrayBuffer', () => new Uint8Array(BYTES).buffer, BYTES, null],
      ["Node's ArrayBuffer", () => new node.Uint8Array(BYTES).buffer, BYTES, null],
      ['a Blob', () => new Blob([new Uint8Array(BYTES)], { type: 'a/b' }), BYTES, 'a/b'],
      ["Node's Blob", () => new node.Blob([Buffer.from(BYTES)]), BYTES, null],
      [
        'URLSearchParams',
        () => new URLSearchParams('a=1'),
        [97, 61, 49],
        'application/x-www-form-urlencoded;charset=UTF-8',
      ],
      ['an array', () => [1], [91, 49, 93], 'application/json'],
    ])('%s is served byte for byte, again and again', async (_name, make, bytes, type) => {
      for (const reply of [make(), make, async () => ({ body: make() })]) {
        fetchMock.mockResponse(reply)
        for (const response of [await fetch('/'), await fetch('/')]) {
          expect(await bytesOf(response)).toEqual(bytes)
          expect(response.headers.get('content-type')).toBe(type)
        }
      }
    })

    test.each([
      ['the test', () => formOf({ a: 'é', f: new File(['hi'], 'a"b.txt', { type: 'a/b' }) })],
      [
        'Node',
        () =>
          formOf({ a: 'é', f: new node.File(['hi'], 'a"b.txt', { type: 'a/b' }) }, node.FormData),
      ],
    ])('FormData of %s comes back as a form', async (_name, make) => {
      const form = await (await fetchMock.once(make())('/')).formData()
      expect(form).toBeInstanceOf(FormData)
      expect(form.get('a')).toBe('é')
      expect(form.get('f')).toMatchObject({ name: 'a"b.txt', type: 'a/b' })
      expect(await blobBytes(form.get('f'))).toEqual([104, 105])
    })

    test('an object is JSON, never options, as it was when given', async () => {
      const given = { status: 404, body: 'x' }
      fetchMock.once(given).once(Object.assign(Object.create(null), { a: 1 }))
      given.body = 'changed'
      const response = await fetch('/')
      expect([response.status, await response.json()]).toEqual([200, { status: 404, body: 'x' }])
      expect(await textOf()).toBe('{"a":1}')
    })

    test('an object that prints as something else is that text', async () => {
      fetchMock.once({ toString: () => 'mine' }).once(5 as never)
      expect(await textsOf('/', '/')).toEqual(['mine', '5'])
    })

    test("results and errors are of the test's realm, in clones too", async () => {
      const response = await fetchMock.mockResponse([{ a: [1] }])('/')
      expect(await response.clone().json()).toStrictEqual([{ a: [1] }])
      expect(await response.json()).toBeInstanceOf(Array)
      expect(await rejectionOf(response.text())).toBeInstanceOf(TypeError)
      expect(() => response.clone()).toThrow(Error)
      expect(await (await fetchMock.once(new Response('[]'))('/')).json()).toBeInstanceOf(Array)
    })

    test("a spy on the class's json() is seen", async () => {
      const spy = jest.spyOn(Response.prototype, 'json').mockResolvedValue('spied')
      const json = await (await fetchMock.once('1')('/')).json()
      spy.mockRestore()
      expect(json).toBe('spied')
    })

    test('json() on the built-in reply names the request, and on no other', async () => {
      const error = await rejectionOf((await fetch('/users', { method: 'POST' })).clone().json())
      expect(error.message).toMatch(/Unexpected end of JSON input$/)
      expect(error.stack).toMatch(/JSON input\n\nNothing was set up for POST \/users/)
      expect(error.name).toBe(isCrossFetch ? 'FetchError' : 'SyntaxError')
      const other = await rejectionOf((await fetchMock.once('')('/')).json())
      expect(other.stack).toMatch(/Unexpected end of JSON input\n +at /)
    })
  })

  describe('init', () => {
    test.each([
      [0, '', false],
      [101, 'Switching Protocols', false],
      [204, 'No Content', true],
      [205, 'Reset Content', true],
      [304, 'Not Modified', false],
      [404, 'Not Found', false],
      [999, '', false],
    ])('status %i is served with a readable body', async (status, statusText, ok) => {
      const response = await fetchMock.once('{}', { status })('/')
      for (const each of [response.clone(), response]) {
        expect(each).toMatchObject({ status, statusText, ok })
        expect(await each.json()).toEqual({})
      }
    })

    test('url is the request’s unless given, and clones keep it with redirected', async () => {
      fetchMock.once('').once('', { url: '/there', counter: 1, statusText: 'Ошибка' })
      expect((await fetch('http://api.test#top')).clone()).toMatchObject({
        url: 'http://api.test/',
        redirected: false,
      })
      expect((await fetch('/')).clone().clone()).toMatchObject({
        url: '/there',
        redirected: true,
        statusText: 'Ошибка',
      })
    })

    test('headers come as an object, pairs or Headers, and merge over the defaults by name', async () => {
      fetchMock.defaultResponseInit = {
        status: 202,
        headers: { A: 'default', 'Content-Type': 'a/b' },
      }
      for (const headers of [
        { a: '1' },
        [['a', '1']],
        new Headers({ a: '1' }),
        new node.Headers({ a: '1' }),
      ]) {
        const response = await fetchMock.once({}, { headers })('/')
        expect([response.status, ...response.headers].sort()).toEqual([
          202,
          ['a', '1'],
          ['content-type', 'a/b'],
        ])
      }
    })

    test('networkError is the TypeError of a failed connection', async () => {
      const error = await rejectionOf(fetchMock.once('x', { networkError: true })('/'))
      expect(error).toBeInstanceOf(TypeError)
      expect(error.message).toBe('fetch failed')
    })

    test.each([
      ['a fixed reply', 'x', { delay: 100 }],
      ['an async function', async () => 'x', { delay: 100 }],
      ['a description', () => ({ body: 'x', delay: 100 }), { delay: 5 }],
      ['a Blob', new node.Blob(['x']), { delay: 100 }],
    ])('the delay of %s follows fake timers', async (_name, reply, init) => {
      jest.useFakeTimers()
      const settled = jest.fn()
      const text = fetchMock
        .once(
          reply,
          init,
        )('/')
        .finally(settled)
        .then((response) => response.text())
      jest.advanceTimersByTime(50)
      await jest.advanceTimersByTimeAsync(49)
      expect(settled).not.toHaveBeenCalled()
      jest.advanceTimersByTime(1)
      expect(await text).toBe('x')
      expect(jest.getTimerCount()).toBe(0)
    })

    test('a reply without a delay needs no timer', async () => {
      jest.useFakeTimers()
      fetchMock.mockResponses(
        'a',
        new Blob(['b']),
        webStream('c'),
        Readable.from(['d']),
        async () => 'e',
      )
      expect(await textsOf(1, 2, 3, 4, 5)).toEqual(['a', 'b', 'c', 'd', 'e'])
      expect(await textOf('/', { method: 'PUT', body: formOf({ f: new Blob(['x']) }) })).toBe('')
      expect(jest.getTimerCount()).toBe(0)
    })
  })

  describe('functions', () => {
    test('run in the tick of the fetch, with a Request', () => {
      const reply = jest.fn(() => '')
      fetchMock.once(reply)('/')
      expect(reply).toHaveBeenCalledWith(expect.any(Request))
    })

    test('get a context if they declare it, or belong to a route', async () => {
      const spy = jest.fn(() => '')
      fetchMock.once((_request, context) => JSON.stringify(context)).route('/b', spy)
      expect(await textsOf('/a', '/b')).toEqual(['{"params":{}}', ''])
      expect(spy).toHaveBeenCalledWith(expect.any(Request), { params: {} })
    })

    test("a description's fields replace the outer ones, and its init replaces all", async () => {
      const outer = { status: 201, headers: { a: '1' } }
      fetchMock
        .once(() => ({ headers: { b: '2' } }), outer)
        .once(() => ({ init: { headers: { b: '2' } } }), outer)
      for (const status of [201, 200]) {
        const response = await fetch('/')
        expect([response.status, ...response.headers]).toEqual([status, ['b', '2']])
      }
    })

    test('a throw rejects, and leaves no timer', async () => {
      jest.useFakeTimers()
      const fail = () => {
        throw new Error('mine')
      }
      fetchMock.once(fail).once(async () => fail(), { delay: 10 })
      await expect(fetch('/')).rejects.toThrow('mine')
      await expect(fetch('/')).rejects.toThrow('mine')
      expect(jest.getTimerCount()).toBe(0)
    })

    test('returning nothing is explained', async () => {
      await expect(fetchMock.once((() => {}) as never)('/a')).rejects.toThrow(
        /function for GET \/a: .* Received: undefined/,
      )
    })
  })

  describe('a Response', () => {
    test.each([
      ['the class in use', () => new Response('x', { status: 201, headers: { a: '1' } })],
      ['Node', () => new node.Response(Buffer.from('x'), { status: 201, headers: { a: '1' } })],
      [
        'Node, with a stream',
        () => new node.Response(webStream('x'), { status: 201, headers: { a: '1' } }),
      ],
      [
        'node-fetch',
        () =>
          new (jest.requireActual('node-fetch').Response)('x', {
            status: 201,
            headers: { a: '1' },
          }),
      ],
      ['fetchMock.Response', () => fetchMock.Response('x', { status: 201, headers: { a: '1' } })],
    ])('of %s is itself first and a copy later', async (_name, make) => {
      const given = make()
      fetchMock.once(given).mockResponse(async () => given)
      for (const path of ['a', 'b', 'c']) {
        const response = await fetch(`http://api.test/${path}`)
        expect(response === given).toBe(path === 'a')
        expect(response).toMatchObject({ status: 201, url: `http://api.test/${path}` })
        expect([
          response.headers.get('a'),
          await response.clone().text(),
          await response.text(),
        ]).toEqual(['1', 'x', 'x'])
      }
    })

    test('has the static methods, as has fetchMock.Response', async () => {
      for (const Class of [Response, fetchMock.Response]) {
        const json = Class.json({ a: 1 }, { status: 201 })
        expect([json.status, json.headers.get('content-type'), await json.text()]).toEqual([
          201,
          'application/json',
          '{"a":1}',
        ])
        const redirect = Class.redirect('http://api.test', 307)
        expect([redirect.status, redirect.headers.get('location')]).toEqual([
          307,
          'http://api.test/',
        ])
        expect(Class.error()).toMatchObject({ status: 0, type: 'error', ok: false })
      }
      expect(new fetchMock.Response('x')).toBeInstanceOf(Response)
      expect(new Response('x')).toBeInstanceOf(fetchMock.Response)
    })
  })

  describe('a promise as a reply', () => {
    test.each([
      ['text', () => Promise.resolve('a'), 'a'],
      ['an object', () => Promise.resolve({ status: 1 }), '{"status":1}'],
      ['a function', () => Promise.resolve(({ method }) => method), 'GET'],
      ["a description's body", () => () => ({ body: Promise.resolve('a') }), 'a'],
    ])('of %s is awaited', async (_name, make, text) => {
      const response = await fetchMock.once(make(), { status: 201 })('/')
      expect([response.status, await response.text()]).toEqual([201, text])
    })

    test('rejects the call, however late that comes', async () => {
      fetchMock.once(Promise.reject(new Error('mine')))
      await new Promise((resolve) => node.setTimeout(resolve))
      await expect(fetch('/')).rejects.toThrow('mine')
    })
  })

  test('HEAD gets no body from a given Response, and leaves it for a GET', async () => {
    const given = new Response('body', { status: 201, headers: { a: '1' } })
    const head = await fetchMock.mockResponse(given)('/', { method: 'HEAD' })
    expect([head.status, head.headers.get('a'), await head.text()]).toEqual([201, '1', ''])
    expect(await fetch('/')).toBe(given)
  })
})

test('fetchMock.Response has the name of the class', () => {
  expect(fetchMock.Response.name).toBe('Response')
})
