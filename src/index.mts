import commonJs from './index.js'
import type { CreateFetchMock, FetchMock } from './types.js'

export * from './types.js'

/** The mock of `fetch` for this test file. */
export const fetchMock: FetchMock = commonJs
export default fetchMock

/** Makes the mock the global `fetch` and the module `node-fetch`. */
export const enableMocks: FetchMock['enableMocks'] = commonJs.enableMocks
/** An alias of `enableMocks`. */
export const enableFetchMocks: FetchMock['enableMocks'] = commonJs.enableFetchMocks
/** Undoes `enableMocks`, and leaves a real `fetch`. */
export const disableMocks: FetchMock['disableMocks'] = commonJs.disableMocks
/** An alias of `disableMocks`. */
export const disableFetchMocks: FetchMock['disableMocks'] = commonJs.disableFetchMocks
/** Makes a mock that shares nothing with any other. */
export const createFetchMock: CreateFetchMock = commonJs.createFetchMock
