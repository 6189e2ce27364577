import { act, render, screen } from '@testing-library/react'
import { Search } from './Search'

beforeEach(fetchMock.resetMocks)

const shown = () => screen.getByRole('status').textContent
const settle = () => act(fetchMock.flush)

test('shows a loading state until the results come', async () => {
  const search = fetchMock.hold('GET /api/search')
  render(<Search query="a" />)
  await settle()
  expect(shown()).toBe('Loading…')

  search.respond(['Ada', 'Alan'])
  await settle()
  expect(shown()).toBe('Ada, Alan')
})

test('ignores an old search that answers last', async () => {
  const older = fetchMock.hold({ query: { q: 'a' } })
  const newer = fetchMock.hold({ query: { q: 'ad' } })
  render(<Search query="a" />).rerender(<Search query="ad" />)

  newer.respond(['Ada'])
  await settle()
  older.respond(['Ada', 'Alan'])
  await settle()
  expect(shown()).toBe('Ada')
})

test('says so when the network is down', async () => {
  fetchMock.once('', { networkError: true })
  render(<Search query="a" />)
  await settle()
  expect(shown()).toBe('Search failed')
})
