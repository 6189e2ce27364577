import createFetchMock from 'jest-fetch-mock/factory'
import { expect, fn } from 'storybook/test'
import { addRoutes } from '../routes.js'

const fetchMock = createFetchMock({ fn, expect })

export default {
  beforeEach() {
    // Every call outside /api passes through, including Storybook's own.
    addRoutes(fetchMock.resetMocks().enableMocks().mockIf('* /api/*'))
    return () => fetchMock.disableMocks()
  },
}
