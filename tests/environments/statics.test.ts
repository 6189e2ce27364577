// The standard's static methods, for node-fetch's class, which predates them.
import { node, useMock } from '../support/platform'

useMock({ classes: 'cross-fetch' })

const look = (make) => {
  try {
    const { status, statusText, type = 'default', ok, headers } = make()
    return { status, type, ok, headers: [...headers], statusText: status === 404 && statusText }
  } catch (error) {
    return error.name
  }
}

test.each([
  ['json', [1, { status: 404, statusText: 'Gone', headers: { 'content-type': 'a/b' } }]],
  ['json', [null]],
  ['json', [undefined]],
  ['redirect', ['http://a.test']],
  ['redirect', ['http://a.test/é', 308]],
  ['redirect', ['http://a.test', 200]],
  ['error', []],
])("Response.%s(...%j) is as Node's", (name, args) => {
  expect(look(() => Response[name](...args))).toEqual(look(() => node.Response[name](...args)))
})

test('they work unbound, and take a relative URL', () => {
  const { redirect } = Response
  expect(redirect('/a').headers.get('location')).toBe('/a')
})

test.each([
  ['json', [undefined], 'Response.json: data must be a JSON value. Received: undefined'],
  ['redirect', ['/', 200], 'Response.redirect: 200 is not one of 301, 302, 303, 307, 308'],
])('Response.%s(...%j) says what it takes', (name, args, message) => {
  expect(() => Response[name](...args)).toThrow(message)
})

test('an error has no status text, and another class as `this` is not used', () => {
  expect(Response.error.call(Map)).toMatchObject({ statusText: '', headers: expect.anything() })
})
