import { act, render, screen } from '@testing-library/react'
import { Chat } from './Chat'

beforeEach(fetchMock.resetMocks)

function startChat() {
  const chat = fetchMock.stream()
  fetchMock.route('POST /api/chat', fetchMock.sse(chat))
  return { chat, ...render(<Chat question="Hi" />) }
}

test('shows each token as it comes, and keeps them if the connection drops', async () => {
  const { chat } = startChat()

  await act(() => chat.write({ data: { token: 'Hel' } }))
  expect(screen.getByRole('status').textContent).toBe('Hel')

  await act(() => chat.write({ data: { token: 'lo' } }))
  await act(() => chat.fail())
  expect(screen.getByRole('status').textContent).toBe('Hello')
  expect(screen.getByRole('alert').textContent).toBe('The connection was lost')
})

test('stops the answer when the user leaves', async () => {
  const { chat, unmount } = startChat()
  await act(() => chat.write({ data: { token: 'Hel' } }))

  unmount()

  expect(chat.cancelled).toBe(true)
})
