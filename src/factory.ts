import { createFetchMock as create } from './createFetchMock'
import type * as types from './types'

interface Exports extends types.CreateFetchMock {
  default: Exports
  createFetchMock: Exports
}

const createFetchMock = create as Exports // made true by the next line
Object.assign(createFetchMock, { default: createFetchMock, createFetchMock })

// eslint-disable-next-line @typescript-eslint/no-namespace -- the one way to export types beside `export =`
declare namespace createFetchMock {
  export type FetchMock = types.FetchMock
  export type FetchMockOptions = types.FetchMockOptions
  export type MockFunctionFactory = types.MockFunctionFactory
}

export = createFetchMock
