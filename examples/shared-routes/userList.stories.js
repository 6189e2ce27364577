import { expect } from 'storybook/test'
import { createUserList } from './userList.js'

export default { title: 'UserList', render: createUserList }

export const Loaded = {
  async play({ canvas }) {
    await canvas.findByText('Ada, Grace')
    await expect(fetchMock).toHaveFetchedTimes(1, 'GET /api/users')
  },
}

export const Loading = {
  beforeEach() {
    fetchMock.hold('GET /api/users')
  },
}

export const Offline = {
  beforeEach() {
    fetchMock.route('GET /api/users', '', { networkError: true, override: true })
  },
}
