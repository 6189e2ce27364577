import createFetchMock from './factory.js'

export type { FetchMock, FetchMockOptions, MockFunctionFactory } from './types.js'
export { createFetchMock, createFetchMock as default }
