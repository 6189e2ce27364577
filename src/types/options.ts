import type { SentRequest } from './fetch'
import type { RequestMatcher } from './matchers'

/** For `enableMocks` and `createFetchMock`. Options outlive every reset. */
export interface FetchMockOptions {
  /**
   * Selects the implementation of `Request`, `Response`, `Headers` and the real fetch.
   * Default: `'auto'`.
   */
  classes?: 'auto' | 'native' | 'cross-fetch'
  /** Rejects a call that nothing is set up for, instead of giving it an empty reply. */
  strict?: boolean
  /** Which calls may pass through: all (the default), none, or those that match. */
  allowNetwork?: boolean | readonly RequestMatcher[]
  /** Follows mocked redirects through the mock. */
  followRedirects?: boolean
  /**
   * Makes `fetch` and `XMLHttpRequest` send and store cookies in jsdom's jar.
   * @example
   * fetchMock.enableMocks({ cookies: true })
   * fetchMock.route('POST /login', '', { headers: { 'set-cookie': 'session=s1; HttpOnly' } })
   */
  cookies?: boolean
  /** Answers `XMLHttpRequest` too. */
  xhr?: boolean
  /** Answers Node's `http` and `https` too, and so axios, got and most SDKs. */
  http?: boolean
  /**
   * Answers undici's own API too,
   * and Node's real `fetch` if code saved it before the mock was enabled.
   */
  undici?: boolean
  /**
   * Gives each `test.concurrent` its own replies, routes and calls.
   * It needs Jest 29.7 or Vitest 4.1.
   */
  concurrent?: boolean
  /** Adds the mock's calls to the output of a failed test. Default: `true`. */
  report?: boolean
}

/** The options of `replay`. */
export interface ReplayOptions {
  /**
   * `true` adds the calls that the file lacks, and `'all'` fetches each again. Default: as
   * `FETCH_MOCK_RECORD` says.
   */
  record?: boolean | 'all'
  /** Query keys and JSON or form fields, at any depth, that do not count in a match. */
  ignore?: readonly string[]
  /** Changes the call and each entry before they are compared, as for an ID in a path. */
  normalize?: (request: SentRequest) => SentRequest
  /**
   * Extra secrets to keep off the disk: either names whose values are secret,
   * or the values themselves.
   */
  redact?: readonly (string | undefined)[]
  /** Names that look secret but hold data, which is saved as it is. */
  keep?: readonly string[]
}
