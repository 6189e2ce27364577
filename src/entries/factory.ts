import { loadCore } from './loadCore'
import type * as types from './types'

interface Exports extends types.CreateFetchMock {
  default: Exports
  createFetchMock: Exports
}

/** Creates a mock that shares nothing with any other. */
const createFetchMock = loadCore().createFetchMock as Exports // made true by the next line
Object.assign(createFetchMock, { default: createFetchMock, createFetchMock })

// eslint-disable-next-line @typescript-eslint/no-namespace -- the one way to export types beside `export =`
declare namespace createFetchMock {
  export type FetchMock = types.FetchMock
  export type FetchMockOptions = types.FetchMockOptions
  export type MockFunctionFactory = types.MockFunctionFactory
}

export = createFetchMock
