import { typedRoutes } from 'jest-fetch-mock/openapi'
import type { paths } from './api'
import { addUser, BASE_URL, nameOf, removeUser } from './users'

const api = typedRoutes<paths>(fetchMock, { baseUrl: BASE_URL })

beforeEach(fetchMock.resetMocks)

test('names a user, and one who has gone', async () => {
  api.routeOnce('GET /users/{id}', { id: 7, name: 'Ada' })
  api.routeOnce('GET /users/{id}', { reason: 'gone' }, { status: 404 })

  expect([await nameOf(7), await nameOf(7)]).toEqual(['Ada', 'Nobody (gone)'])
})

test('adds a user who has a name', async () => {
  api.route('POST /users', async (request) => {
    const { name } = await request.json()
    return name
      ? { status: 201, body: { id: 1, name } }
      : { status: 422, body: { reason: 'no name' } }
  })

  expect(await addUser('Ada')).toBe(1)
  await expect(addUser('')).rejects.toThrow('no name')
})

test('removes a user', async () => {
  api.route('DELETE /users/{id}', null, { status: 204 })

  expect(await removeUser(7)).toBe(true)
  expect(fetchMock).toHaveFetched(`DELETE ${BASE_URL}/users/7`)
})
