import { test as base, expect } from '@playwright/test'
import createFetchMock from 'jest-fetch-mock/factory'
import { fn } from 'jest-mock'
import { addRoutes } from './routes.js'

export { expect }

export const test = base.extend({
  async fetchMock({ context }, use) {
    const mock = addRoutes(createFetchMock({ fn, expect }))
    await context.route('**/api/**', async (route, request) => {
      const init = { method: request.method(), headers: request.headers() }
      try {
        const response = await mock(request.url(), { ...init, body: request.postDataBuffer() })
        const body = Buffer.from(await response.arrayBuffer())
        const headers = Object.fromEntries(response.headers)
        await route.fulfill({ status: response.status, headers, body })
      } catch {
        await route.abort()
      }
    })
    await use(mock)
  },
})
