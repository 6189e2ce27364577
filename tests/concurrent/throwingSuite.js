// This file is meant to fail, with its own error.
fetchMock.enableMocks({ concurrent: true })
test.concurrent('is declared', () => {})
throw new Error('my own error')
