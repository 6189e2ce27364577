import commonJs from './index.js'
import type { CreateFetchMock, FetchMock } from './types.js'

export * from './types.js'

/** The mock of `fetch` for this test file. */
export const fetchMock: FetchMock = commonJs
export default fetchMock

/** Makes the mock the global `fetch` and the module `node-fetch`. */
export const enableMocks: FetchMock['enableMocks'] = commonJs.enableMocks
/** Makes the mock the global `fetch` and the module `node-fetch`. The same as `enableMocks`. */
export const enableFetchMocks: FetchMock['enableMocks'] = commonJs.enableFetchMocks
/** Undoes `enableMocks`, and leaves a real `fetch`. */
export const disableMocks: FetchMock['disableMocks'] = commonJs.disableMocks
/** Undoes `enableMocks`, and leaves a real `fetch`. The same as `disableMocks`. */
export const disableFetchMocks: FetchMock['disableMocks'] = commonJs.disableFetchMocks
/** Creates a mock that shares nothing with any other. */
export const createFetchMock: CreateFetchMock = commonJs.createFetchMock

/** Resolves to the class in use when it is needed, so that the import loads no class. */
function classInUse<Name extends 'Headers' | 'Request'>(name: Name): FetchMock[Name] {
  return new Proxy(function () {} as unknown as FetchMock[Name], {
    construct: (_target, args, newTarget) =>
      Reflect.construct(fetchMock[name], args, newTarget) as object,
    get: (_target, key) => Reflect.get(fetchMock[name], key) as unknown,
  })
}

// These exports serve code that imports them from node-fetch when that name is mapped
// to this package.
export const Headers: FetchMock['Headers'] = classInUse('Headers')
export const Request: FetchMock['Request'] = classInUse('Request')
export const Response: FetchMock['Response'] = commonJs.Response
