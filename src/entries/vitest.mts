import { vi } from 'vitest'
// The import uses the package's name, so that the export condition `browser` applies.
import createFetchMock from 'jest-fetch-mock/factory'
import { INSTANCE } from '../platform/symbols.js'
import type { FetchMock, FetchMockMatchers } from './types.js'

declare module 'vitest' {
  // The type parameters are omitted, because they differ between releases of Vitest.
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- how Vitest's types are extended
  interface Matchers extends FetchMockMatchers<void> {}
}

const holder = globalThis as { [INSTANCE]?: FetchMock }
holder[INSTANCE] ??= createFetchMock(vi)

/** The mock of `fetch` for this test file. */
const fetchMock: FetchMock = holder[INSTANCE]
fetchMock.enableMocks()

export default fetchMock
