import { createUser, getUser } from './users'

beforeEach(fetchMock.resetMocks)

test('reads a user', async () => {
  fetchMock.once({ id: 1, name: 'Ada' })

  expect(await getUser(1)).toEqual({ id: 1, name: 'Ada' })
  expect(fetchMock).toHaveFetched('GET /users/1')
})

test('creates a user', async () => {
  fetchMock.route(
    { url: 'POST /users', json: { name: expect.any(String) } },
    { id: 7 },
    { status: 201 },
  )

  expect(await createUser('Ada')).toEqual({ id: 7 })
  expect(fetchMock).toHaveFetched({
    url: 'POST /users',
    headers: { 'x-team': 'blue' },
    json: { name: 'Ada' },
  })
})

test('retries while the server is down', async () => {
  fetchMock.route('GET /users/:id', '', { status: 503, times: 2 })
  fetchMock.route('GET /users/:id', (_request, { params }) => ({ body: { id: Number(params.id) } }))

  expect(await getUser(4)).toEqual({ id: 4 })
  expect(fetchMock).toHaveFetchedTimes(3)
  expect(fetchMock).toHaveUsedAllMocks()
})

test('does not retry a missing user', async () => {
  fetchMock.mockResponse('', { status: 404 })

  await expect(getUser(9)).rejects.toThrow('404 Not Found')
  expect(fetchMock).toHaveFetchedTimes(1)
})
