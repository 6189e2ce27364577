// It runs in Vitest's browser mode, on the set-up in docs/setups.md.
import { createRoot } from 'react-dom/client'
import { expect, test } from 'vitest'
import { page } from 'vitest/browser'
import { Greeting } from './Greeting.jsx'

test('greets the user once the reply has come', async () => {
  const me = fetchMock.hold('GET /me')
  createRoot(document.body.appendChild(document.createElement('div'))).render(<Greeting />)
  await expect.element(page.getByText('Loading')).toBeVisible()

  me.respond({ name: 'Ada' })

  await expect.element(page.getByText('Hello, Ada')).toBeVisible()
  expect(fetchMock).toHaveFetchedTimes(1, 'GET /me')
})
