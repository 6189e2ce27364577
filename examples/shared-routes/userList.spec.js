import { expect, test } from './fixtures.js'

test('lists the users', async ({ page, fetchMock }) => {
  await page.goto('/')

  await expect(page.getByText('Ada, Grace')).toBeVisible()
  expect(fetchMock).toHaveFetched('GET /api/users')
})

test('shows that it is loading, and then that it is offline', async ({ page, fetchMock }) => {
  const users = fetchMock.hold('GET /api/users')
  await page.goto('/')
  await users.request
  await expect(page.getByText('Loading')).toBeVisible()

  users.reject()
  await expect(page.getByText('Offline')).toBeVisible()
})
