import fetchMock from 'jest-fetch-mock'
import { typedRoutes } from 'jest-fetch-mock/openapi'
import type { paths } from '../../examples/openapi/api'
import { rejectionOf, textOf, useMock } from '../support/platform'

useMock({ strict: true })

const ada = { id: 7, name: 'Ada' }

test.each([
  [undefined, 'https://any.test/users/7', '/v1/users/7'],
  ['/v1/', 'https://any.test/v1/users/7', '/users/7'],
  ['https://api.test/v1', 'https://api.test/v1/users/7?a', 'https://any.test/v1/users/7'],
  [new URL('https://api.test'), 'https://api.test/users/7', '/users/7'],
  [{ href: 'https://api.test/v1' }, 'https://api.test/v1/users/7', '/v1/users/7'],
])('with the base URL %s, it answers %s and not %s', async (baseUrl, hit, miss) => {
  typedRoutes<paths>(fetchMock, { baseUrl }).route('GET /users/{id}', (_request, { params }) => ({
    body: { ...ada, name: params.id },
  }))
  expect(await textOf(hit)).toBe('{"id":7,"name":"7"}')
  await expect(fetch(miss)).rejects.toThrow('strict mode')
})

test('a route takes fields, and its url gets the base', async () => {
  typedRoutes<paths>(fetchMock, { baseUrl: '/v1' }).route(
    { url: 'POST /users', json: { name: expect.any(String) } },
    ada,
    { status: 201 },
  )
  const post = (body) => fetch('/v1/users', { method: 'POST', body })
  expect((await post('{"name":"Ada"}')).status).toBe(201)
  await expect(post('{"name":1}')).rejects.toThrow('strict mode')
})

test('each method is that of the mock, and a message names the line that called it', async () => {
  const api = typedRoutes<paths>(fetchMock)
  api.defaultRoute('GET /users/{id}', { reason: 'gone' }, { status: 404 })
  const line = /routes\.test\.ts:\d+/.exec(
    new Error(void api.routeOnce('GET /users/{id}', ada)).stack,
  )[0]
  expect([(await fetch('/users/7')).status, (await fetch('/users/7')).status]).toEqual([200, 404])
  fetchMock.clearDefaultRoutes()
  expect((await rejectionOf(fetch('/users/7'))).message).toContain(
    `route 'GET /users/{id}' at ${line}`,
  )
})

test.each([
  [() => typedRoutes({} as never), 'must be fetchMock'],
  [() => typedRoutes(fetchMock, 'https://api.test' as never), 'The options must be'],
  [() => typedRoutes(fetchMock, { baseUrl: 'api.test/v1' }), 'The options must be'],
  [() => typedRoutes(fetchMock, { baseUrl: '/v1?a' }), 'with no query'],
  [() => typedRoutes<paths>(fetchMock).route('/users' as never), 'a method and a path'],
])('bad input %# is refused', (action, message) => expect(action).toThrow(message))
