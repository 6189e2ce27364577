import { addRoutes } from './routes.js'
import { createUserList } from './userList.js'

test('lists the users', async () => {
  addRoutes(fetchMock)

  const list = createUserList()
  await fetchMock.flush()

  expect(list.textContent).toBe('Ada, Grace')
})
