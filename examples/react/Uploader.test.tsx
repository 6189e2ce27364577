import { act, render, screen } from '@testing-library/react'
import { Uploader } from './Uploader'

beforeEach(() => void fetchMock.resetMocks().enableMocks({ xhr: true }))

const shown = () => screen.getByRole('status').textContent

test('shows the progress, and then waits for the server', async () => {
  const upload = fetchMock.hold('PUT /api/files/:name')
  render(<Uploader file={new File([new Uint8Array(1000)], 'photo.png')} />)

  await act(() => upload.uploadProgress(0.4))
  expect(shown()).toBe('40%')

  await act(() => upload.uploadProgress(1))
  expect(shown()).toBe('Processing…')

  upload.respond('', { status: 201 })
  await act(fetchMock.flush)
  expect(shown()).toBe('Uploaded')
})
