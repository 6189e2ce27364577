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

/* eslint-disable @typescript-eslint/no-explicit-any -- a body is as untyped as from JSON.parse */

/** Says whether a value matches. As a method, it may declare a wider or a narrower parameter. */
type Test<Given> = {
  test(value: Given): boolean | null | undefined | string | number | RegExpMatchArray
}['test']

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- this is `unknown`, spelled out
type Anything = {} | null | undefined
type WithTests =
  Test<any> | { readonly [name: string]: WithTests } | readonly WithTests[] | Anything

/** Any value. From TypeScript 4.8 on, a function in it needs no annotation, at any depth. */
type Json = unknown extends Anything ? WithTests : unknown

type Text = string | AsymmetricMatcher | Test<string>

type Value = Text | number | boolean | Blob | FileOnDevice | undefined

type Values =
  | { readonly [name: string]: Value | readonly Value[] }
  | AsymmetricMatcher
  | Test<Record<string, any>>
  | URLSearchParams
  | Headers
  | FormData

/**
 * Matches a call that has all the given fields. Any value may be one of Jest's matchers, or a
 * function of what was sent.
 */
export interface RequestFields {
  /** A URL, a pattern such as `'GET /users/:id'`, or a RegExp. */
  url?: Text | URL | RegExp
  /** The method, in any letter case. */
  method?: Text
  /** Keys that the query must have, among any others. */
  query?: Values
  /** Headers that the call must have, among any others, in any letter case. */
  headers?: Values
  /** The whole body, parsed. */
  json?: Json
  /** The whole body. */
  text?: Text
  /** Fields that a URL-encoded or multipart body must have, among any others. */
  form?: Values
  /** The name of a GraphQL operation. */
  operation?: Text
  /** Variables that a GraphQL operation must have, among any others. */
  variables?: Test<any> | { readonly [name: string]: Json } | object
}

/** A URL, a pattern such as `'GET /users/:id'`, a RegExp, or a function of the request. */
export type UrlOrPredicate = string | RegExp | ((request: Request) => boolean)

/** Selects calls for routes, holds, history, assertions and `allowNetwork`. */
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
