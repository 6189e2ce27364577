import commonJs from './index.js'
import type { CreateFetchMock, FetchMock } from './types.js'

export * from './types.js'

/** The mock of `fetch` for this test file. */
export const fetchMock: FetchMock = commonJs
export default fetchMock

export const enableMocks: FetchMock['enableMocks'] = commonJs.enableMocks
export const enableFetchMocks: FetchMock['enableMocks'] = commonJs.enableFetchMocks
export const disableMocks: FetchMock['disableMocks'] = commonJs.disableMocks
export const disableFetchMocks: FetchMock['disableMocks'] = commonJs.disableFetchMocks
export const createFetchMock: CreateFetchMock = commonJs.createFetchMock
