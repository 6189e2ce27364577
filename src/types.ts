/// <reference lib="es2018.asynciterable" preserve="true" />
// The public types. They name no Jest type and no type that only the DOM library has, so that
// they compile with whichever of those a project uses.
/* eslint-disable @typescript-eslint/no-explicit-any -- as loose as Jest's own types, to be assignable to them */

/** The first argument of `fetch`. */
export type FetchInput = string | URL | Request
/** One entry of `mock.calls`. */
export type FetchMockCallArgs = [input: FetchInput | undefined, init: RequestInit | undefined]
/** A function that can stand for `fetch`. */
export type FetchImplementation = (input: FetchInput, init?: RequestInit) => Promise<Response>

/** Jest's `jest`, Vitest's `vi`, or anything else with a `fn` like theirs. */
export interface MockFunctionFactory {
  /** Makes a mock function. */
  fn(implementation?: any): any
}

/** For `enableMocks` and `createFetchMock`. Options outlive every reset. */
export interface FetchMockOptions {
  /** Whose `Request`, `Response`, `Headers` and real fetch to use. Default: `'auto'`. */
  classes?: 'auto' | 'native' | 'cross-fetch'
  /** Rejects a call that nothing is set up for, instead of giving it an empty reply. */
  strict?: boolean
  /** Which calls may pass through: all (the default), none, or those that match. */
  allowNetwork?: boolean | readonly RequestMatcher[]
  /** Follows mocked redirects through the mock. */
  followRedirects?: boolean
  /** Answers `XMLHttpRequest` too. */
  xhr?: boolean
}

/** All of a response but its body. */
export interface MockParams {
  /** From 0 to 999. Default: 200. */
  status?: number
  /** Default: the reason phrase of the status. */
  statusText?: string
  /** An object, a list of pairs or a `Headers`. */
  headers?: string[][] | { [name: string]: string } | RequestInit['headers']
  /** What `response.url` says. Default: the request's URL. */
  url?: string
  /** 1 or more sets `response.redirected`. */
  counter?: number
  /** Milliseconds to wait, on the test's timers. */
  delay?: number
  /** Rejects with the `TypeError` of a failed connection. */
  networkError?: boolean
}

/** A route's init, which also says when the route answers. */
export interface RouteInit extends MockParams {
  /** How many calls the route answers. Default: any number. */
  times?: number
  /** Goes ahead of the routes added before it. */
  override?: boolean
}

/** Text, JSON, bytes, a Blob, a form, a stream or a `Response`. */
export type MockBody = string | object | null

/** What a reply function returns to describe a response. */
export interface MockResponseInit extends MockParams {
  /** An object or array here is sent as JSON. */
  body?: MockBody
  /** Replaces the outer init whole. */
  init?: MockParams
}

/** The second argument of a reply function. */
export interface RouteContext {
  /** The decoded values of a pattern's `:name` parts, and of its wildcard under `'*'`. */
  params: Record<string, string>
}

type ReplyResult =
  | MockResponseInit
  | Response
  | string
  | null
  | readonly unknown[]
  | ArrayBuffer
  | ArrayBufferView
  | Blob
  | FormData
  | URLSearchParams
  | AsyncIterable<unknown>
  | { getReader: unknown }

/** A reply function as earlier releases typed it, which may be called with the request alone. */
export type MockResponseInitFunction = (
  request: Request,
  ...context: any[]
) => ReplyResult | Promise<ReplyResult>

type ReplyFunction = (request: Request, context: RouteContext) => ReplyResult | Promise<ReplyResult>

/** A body, a `Response`, or a function that makes the reply from the request. */
export type MockReply = ReplyFunction | MockBody

/** What to reject with, or a function of fetch's arguments whose result is returned. */
export type ErrorOrFunction = Error | ((...args: any[]) => Promise<any>)

/** A value such as `expect.any(String)`. */
interface AsymmetricMatcher {
  asymmetricMatch(value: unknown): boolean
}

type Value = string | number | boolean | Blob | AsymmetricMatcher | undefined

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
}

/** A URL, a pattern such as `'GET /users/:id'`, a RegExp, or a function of the request. */
export type UrlOrPredicate = string | RegExp | ((request: Request) => boolean)

/** Picks calls, for routes, holds, history, assertions and `allowNetwork`. */
export type RequestMatcher = UrlOrPredicate | URL | RequestFields

/** The If methods are synchronous, and so cannot match on a body. */
type IfMatcher = UrlOrPredicate | URL | Omit<RequestFields, 'json' | 'text' | 'form'>

/** One event for `fetchMock.sse`. */
export interface ServerSentEvent {
  /** Text, which may span lines, or a value to send as JSON. */
  data: unknown
  /** The type of the event, on one line. */
  event?: string
  /** The ID of the event, on one line. */
  id?: string | number
  /** Milliseconds that the client should wait before it reconnects. */
  retry?: number
}

/** A call that stays pending until the test answers it. The first answer counts. */
export interface Hold {
  /** Resolves when the call comes. */
  request: Promise<Request>
  /** Answers the call, now or when it comes. */
  respond(reply?: MockReply, init?: MockParams): void
  /** Rejects the call, by default as a failed connection. */
  reject(error?: unknown): void
}

/** One entry of `mock.results`. */
export type FetchMockResult<Value = Promise<Response>> =
  | { type: 'return'; value: Value }
  | { type: 'throw'; value: any }
  | { type: 'incomplete'; value: undefined }

/** What Jest records of the calls. */
export interface FetchMockState<Value = Promise<Response>> {
  /** The caller's arguments, untouched. */
  calls: FetchMockCallArgs[]
  /** The last entry of `calls`. */
  lastCall?: FetchMockCallArgs
  /** What each call returned. */
  results: FetchMockResult<Value>[]
  /** The `this` of each call. */
  instances: any[]
  /** The `this` of each call, from Jest 28 on. */
  contexts?: any[]
  /** The place of each call among those of all mock functions. */
  invocationCallOrder: number[]
}

// A method's parameters are compared loosely, which lets in implementations typed for 3.0.3.
type Implementation<Value> = {
  implementation(input: FetchInput, init?: RequestInit): Value
}['implementation']

/** Jest's mock API. */
export interface FetchMockInstance<Value = Promise<Response>> {
  /** The calls so far, as Jest records them. */
  mock: FetchMockState<Value>
  /** The name in Jest's messages. */
  getMockName(): string
  /** Sets the name in Jest's messages. */
  mockName(name: string): this
  /** Forgets the calls, and nothing else. */
  mockClear(): this
  /** Forgets the calls and the queue, and brings back the default. Routes stay. */
  mockReset(): this
  /** The same as `mockReset`. To get the real fetch back, call `disableMocks`. */
  mockRestore(): void
  /** The standing implementation. */
  getMockImplementation(): ((input?: FetchInput, init?: RequestInit) => Value) | undefined
  /** Answers every call with this function, whatever the routes and `isMocking` say. */
  mockImplementation(implementation?: Implementation<Value>): this
  mockImplementation(implementation: (input?: string | Request, init?: RequestInit) => Value): this
  /** Queues a function to answer one call. */
  mockImplementationOnce(implementation: Implementation<Value>): this
  mockImplementationOnce(
    implementation: (input?: string | Request, init?: RequestInit) => Value,
  ): this
  /** Returns this value from every call. */
  mockReturnValue(value: Value): this
  /** Queues a value to return from one call. */
  mockReturnValueOnce(value: Value): this
  /** Resolves every call with this value. */
  mockResolvedValue(value: Awaited<Value> | PromiseLike<Awaited<Value>>): this
  /** Queues a value to resolve one call with. */
  mockResolvedValueOnce(value: Awaited<Value> | PromiseLike<Awaited<Value>>): this
  /** Rejects every call with this value. */
  mockRejectedValue(error: unknown): this
  /** Queues a value to reject one call with. */
  mockRejectedValueOnce(error: unknown): this
}

interface IsMocking extends FetchMockInstance<boolean> {
  (input: FetchInput, init?: RequestInit): boolean
}

interface ResponseFactory {
  (body?: MockBody, init?: MockParams): Response
  new (body?: MockBody, init?: MockParams): Response
  /** A Response whose body is this value as JSON. */
  json(data: unknown, init?: MockParams): Response
  /** A Response with this `Location`. Default status: 302. */
  redirect(url: string | URL, status?: number): Response
  /** A Response that stands for a network error. */
  error(): Response
}

type SetReply = (reply?: MockReply, init?: MockParams) => FetchMock
type SetRule = (matcher: IfMatcher, reply?: MockReply, init?: MockParams) => FetchMock

/** The mock, typed so that a hook of `@jest/globals`, which must return nothing, may return it. */
type FetchMockFromHook = FetchMock & void

interface EnableMocks {
  (options?: FetchMockOptions): FetchMockFromHook
  // Lets it be passed straight to a hook.
  (): FetchMockFromHook
}

/** A `jest.fn` that stands for `fetch`. Methods that set something up return the mock. */
export interface FetchMock extends FetchMockInstance {
  (input?: FetchInput | { toString(): string }, init?: RequestInit): Promise<Response>
  // Like any jest.fn, so that `fetch as jest.Mock` compiles.
  new (...args: any[]): any
  // Not in FetchMockInstance, to which a jest.fn of any version is to be assignable.
  /** The calls so far, as Jest records them. */
  mock: FetchMockState & { lastCall: FetchMockCallArgs; contexts: any[] }
  /** Answers with this function while the callback runs. */
  withImplementation(
    implementation: FetchImplementation,
    callback: () => Promise<unknown>,
  ): Promise<void>
  withImplementation(implementation: FetchImplementation, callback: () => void): void
  /** Makes every call return its `this`. */
  mockReturnThis(): this

  /** Sets the reply to every call. */
  mockResponse: SetReply
  /** Queues a reply for one call. */
  mockResponseOnce: SetReply
  /** Queues a reply for one call, which is mocked even under `dontMock()` or `mockIf()`. */
  once: SetReply
  /** Queues replies, each alone or as `[reply, init]`. */
  mockResponses(...replies: (MockReply | [reply: MockReply, init?: MockParams])[]): FetchMock
  /** Rejects every call with this value. A function is called, and its result returned. */
  mockReject(error?: ErrorOrFunction | string | object): FetchMock
  /** Rejects one call with this value. A function is called, and its result returned. */
  mockRejectOnce(error?: ErrorOrFunction | string | object): FetchMock
  /** Rejects every call as aborted. */
  mockAbort(): FetchMock
  /** Rejects one call as aborted. */
  mockAbortOnce(): FetchMock

  /** The mock function that decides whether a call is mocked or passes through. */
  isMocking: IsMocking
  /** Mocks every call, as at the start. */
  doMock: SetReply
  /** Mocks the next call. */
  doMockOnce: SetReply
  /** An alias of `doMockOnce`. */
  mockOnce: SetReply
  /** Passes every call through. */
  dontMock(): FetchMock
  /** Passes the next call through. */
  dontMockOnce(): FetchMock
  /** Mocks the calls that match, and passes the rest through. */
  doMockIf: SetRule
  /** An alias of `doMockIf`. */
  mockIf: SetRule
  /** An alias of `doMockIf`. */
  onlyMockIf: SetRule
  /** Mocks the next call if it matches, and passes it through if not. */
  doMockOnceIf: SetRule
  /** An alias of `doMockOnceIf`. */
  mockOnceIf: SetRule
  /** An alias of `doMockOnceIf`. */
  onlyMockOnceIf: SetRule
  /** Passes the calls that match through, and mocks the rest. */
  dontMockIf: SetRule
  /** An alias of `dontMockIf`. */
  neverMockIf: SetRule
  /** Passes the next call through if it matches, and mocks it if not. */
  dontMockOnceIf: SetRule
  /** An alias of `dontMockOnceIf`. */
  neverMockOnceIf: SetRule

  /** Answers the calls that match. Of several routes that match, the first added answers. */
  route(matcher: RequestMatcher, reply?: MockReply, init?: RouteInit): FetchMock
  /** Answers one call that matches. */
  routeOnce(matcher: RequestMatcher, reply?: MockReply, init?: RouteInit): FetchMock
  /** Removes the routes, and nothing else. */
  clearRoutes(): FetchMock
  /** Keeps the next matching call pending until the test answers it. */
  hold(matcher?: RequestMatcher): Hold
  /** Makes a reply that streams server-sent events. */
  sse(
    events: Iterable<string | ServerSentEvent> | AsyncIterable<string | ServerSentEvent>,
  ): AsyncIterable<string>

  /** The calls so far, as fresh Requests with readable bodies. */
  requests(matcher?: RequestMatcher): Request[]
  /** Resolves when every call that is not held has settled. */
  flush(): Promise<void>

  /** Empties calls, queues and routes, and brings back the default reply and rule. */
  resetMocks(): FetchMockFromHook
  /** Makes this mock the global `fetch` and the module `node-fetch`. Options add up across calls. */
  enableMocks: EnableMocks
  /** An alias of `enableMocks`. */
  enableFetchMocks: EnableMocks
  /** Undoes `enableMocks`, and leaves a real `fetch`. */
  disableMocks(): FetchMockFromHook
  /** An alias of `disableMocks`. */
  disableFetchMocks(): FetchMockFromHook

  /** Where calls that are not mocked go. May be reassigned. */
  realFetch: FetchImplementation
  /** An init under that of every reply. Headers merge by name. */
  defaultResponseInit: MockParams | undefined
  /** False when cross-fetch's classes are in use. */
  usingNativeFetch: boolean
  /** The `Headers` class in use. */
  Headers: typeof Headers
  /** The `Request` class in use. */
  Request: typeof Request
  /** Makes a Response of the class in use, with or without `new`. */
  Response: ResponseFactory
}

/** Makes a mock that shares nothing with any other. It changes no global until it is enabled. */
export type CreateFetchMock = (jest: MockFunctionFactory, options?: FetchMockOptions) => FetchMock

/** For `global as GlobalWithFetchMock`. */
export type GlobalWithFetchMock = typeof globalThis & {
  fetch: FetchMock
  fetchMock: FetchMock
}

/** The matchers on `expect(fetchMock)`. */
export interface FetchMockMatchers<R> {
  /** Some call matches, or without a matcher, there is a call. */
  toHaveFetched(matcher?: RequestMatcher): R
  /** Exactly `n` calls match. */
  toHaveFetchedTimes(n: number, matcher?: RequestMatcher): R
  /** The last call matches. */
  toHaveLastFetched(matcher: RequestMatcher): R
  /** Call number `n`, counted from 1, matches. */
  toHaveNthFetched(n: number, matcher: RequestMatcher): R
  /** No route is unused, and no `times` or queued reply is left. */
  toHaveUsedAllMocks(): R
}

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace -- how Jest's types are extended */
declare global {
  /** The mock of `fetch` for this test file. */
  var fetchMock: FetchMock

  namespace jest {
    interface Matchers<R> extends FetchMockMatchers<R> {}
  }
}

declare module 'expect' {
  interface Matchers<R> extends FetchMockMatchers<R> {}
}

// Keeps the declarations without `export` private in the generated file.
export {}
