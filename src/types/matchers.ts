/** A value such as `expect.any(String)`. */
interface AsymmetricMatcher {
  asymmetricMatch(value: unknown): boolean
}

/** A file in React Native's FormData. */
interface FileOnDevice {
  uri: string
  name?: string
  type?: string
}

type Value = string | number | boolean | Blob | FileOnDevice | AsymmetricMatcher | undefined

type Values =
  | { readonly [name: string]: Value | readonly Value[] }
  | AsymmetricMatcher
  | URLSearchParams
  | Headers
  | FormData

/** Matches a call that has all the given fields. */
export interface RequestFields {
  /** A URL, a pattern such as `'GET /users/:id'`, or a RegExp. */
  url?: string | URL | RegExp | AsymmetricMatcher
  /** In any letter case. */
  method?: string | AsymmetricMatcher
  /** Keys that the query must have, among any others. */
  query?: Values
  /** Headers that the call must have, among any others, in any letter case. */
  headers?: Values
  /** The whole body, parsed. */
  json?: unknown
  /** The whole body. */
  text?: string | AsymmetricMatcher
  /** Fields that a URL-encoded or multipart body must have, among any others. */
  form?: Values
  /** The name of a GraphQL operation. */
  operation?: string | AsymmetricMatcher
  /** Variables that a GraphQL operation must have, among any others. */
  variables?: object
}

/** A URL, a pattern such as `'GET /users/:id'`, a RegExp, or a function of the request. */
export type UrlOrPredicate = string | RegExp | ((request: Request) => boolean)

/** Picks calls, for routes, holds, history, assertions and `allowNetwork`. */
export type RequestMatcher = UrlOrPredicate | URL | RequestFields

/** The If methods are synchronous, and so cannot match on a body. */
export type IfMatcher =
  UrlOrPredicate | URL | Omit<RequestFields, 'json' | 'text' | 'form' | 'operation' | 'variables'>

/** The matchers on `expect(fetchMock)`. A call must have any `fields` too. */
export interface FetchMockMatchers<R> {
  /** Some call matches, or without a matcher, there is a call. */
  toHaveFetched(matcher?: RequestMatcher, fields?: RequestFields): R
  /** Exactly `n` calls match. */
  toHaveFetchedTimes(n: number, matcher?: RequestMatcher, fields?: RequestFields): R
  /** The last call matches. */
  toHaveLastFetched(matcher: RequestMatcher, fields?: RequestFields): R
  /** Call number `n`, counted from 1, matches. */
  toHaveNthFetched(n: number, matcher: RequestMatcher, fields?: RequestFields): R
  /** No route is unused, and no `times` or queued reply is left. */
  toHaveUsedAllMocks(): R
}
