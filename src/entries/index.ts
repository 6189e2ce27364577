import { loadCore } from './loadCore'
import type * as types from './types'

interface Exports extends types.FetchMock {
  /** The mock itself. */
  default: Exports
  /** The mock itself. */
  fetchMock: Exports
  /** Creates a mock that shares nothing with any other. */
  createFetchMock: types.CreateFetchMock
}

/** The mock of `fetch` for this test file. */
const fetchMock = loadCore().importMainMock() as Exports

// eslint-disable-next-line @typescript-eslint/no-namespace -- the one way to export types beside `export =`
declare namespace fetchMock {
  export type CreateFetchMock = types.CreateFetchMock
  export type ErrorOrFunction = types.ErrorOrFunction
  export type FetchImplementation = types.FetchImplementation
  export type FetchInput = types.FetchInput
  export type FetchMock = types.FetchMock
  export type FetchMockCallArgs = types.FetchMockCallArgs
  export type FetchMockInstance<V = Promise<Response>> = types.FetchMockInstance<V>
  export type FetchMockMatchers<R> = types.FetchMockMatchers<R>
  export type FetchMockOptions = types.FetchMockOptions
  export type FetchMockResult<V = Promise<Response>> = types.FetchMockResult<V>
  export type FetchMockState<V = Promise<Response>> = types.FetchMockState<V>
  export type GlobalWithFetchMock = types.GlobalWithFetchMock
  export type Hold = types.Hold
  export type MockBody = types.MockBody
  export type MockFunctionFactory = types.MockFunctionFactory
  export type MockParams = types.MockParams
  export type MockReply = types.MockReply
  export type MockResponseInit = types.MockResponseInit
  export type MockResponseInitFunction = types.MockResponseInitFunction
  export type ReplayOptions = types.ReplayOptions
  export type RequestFields = types.RequestFields
  export type RequestMatcher = types.RequestMatcher
  export type RouteContext = types.RouteContext
  export type RouteInit = types.RouteInit
  export type SentRequest = types.SentRequest
  export type ServerSentEvent = types.ServerSentEvent
  export type UrlOrPredicate = types.UrlOrPredicate
}

export = fetchMock
