// The public types. They name no Jest type and no type that only the DOM library has, so that
// they compile with whichever of those a project uses. They keep to TypeScript 3.8's syntax.
import type { FetchMock } from '../types/fetchMock'
import type { FetchMockMatchers } from '../types/matchers'

export type {
  FetchImplementation,
  FetchInput,
  FetchMockCallArgs,
  SentRequest,
} from '../types/fetch'
export * from '../types/fetchMock'
export * from '../types/jestMock'
export type {
  FetchMockMatchers,
  RequestFields,
  RequestMatcher,
  UrlOrPredicate,
} from '../types/matchers'
export type { Hold } from '../types/methods'
export type { FetchMockOptions, ReplayOptions } from '../types/options'
export * from '../types/replies'

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace -- how Jest's types are extended */
declare global {
  /** The mock of `fetch` for this test file. */
  var fetchMock: FetchMock

  // The type of `global` with @types/node 15 and older.
  namespace NodeJS {
    interface Global {
      fetch: FetchMock
      fetchMock: FetchMock
    }
  }

  namespace jest {
    interface Matchers<R> extends FetchMockMatchers<R> {}
  }
}

declare module 'expect' {
  interface Matchers<R> extends FetchMockMatchers<R> {}
}
