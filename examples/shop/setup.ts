// In setupFilesAfterEnv, so that strict mode can fail a test that swallows a refusal.
import fetchMock from 'jest-fetch-mock'

fetchMock
  .enableMocks({ strict: true })
  .defaultRoute('GET /api/me', { name: 'Ada' })
  .defaultRoute('POST https://*.analytics.test/*', '', { status: 204 })

beforeEach(fetchMock.resetMocks)
