/* eslint-disable @typescript-eslint/no-explicit-any -- as loose as Jest's own types, to be assignable to them */
import type { FetchImplementation, FetchInput, FetchMockCallArgs } from './fetch'
import type { FetchMockInstance, FetchMockState, MockFunctionFactory } from './jestMock'
import type { FetchMockMethods } from './methods'
import type { FetchMockOptions } from './options'
import type { MockBody, MockParams } from './replies'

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
  /** A Response that represents a network error. */
  error(): Response
}

/** A `jest.fn` that replaces `fetch`. Methods that set something up return the mock. */
export interface FetchMock extends FetchMockInstance, FetchMockMethods {
  (input?: FetchInput | { toString(): string }, init?: RequestInit): Promise<Response>
  // Constructible like any jest.fn, so that `fetch as jest.Mock` compiles.
  new (...args: any[]): any
  // These are not in FetchMockInstance,
  // because a jest.fn of any version must be assignable to that type.
  /** The calls so far, as Jest records them. */
  mock: FetchMockState & { lastCall: FetchMockCallArgs; contexts: any[] }
  /** Answers with this function while the callback runs. */
  withImplementation(
    implementation: FetchImplementation,
    callback: () => Promise<unknown>,
  ): Promise<void>
  /** Answers with this function while the callback runs. */
  withImplementation(implementation: FetchImplementation, callback: () => void): void
  /** Makes every call return its `this`. */
  mockReturnThis(): this

  /** The mock function that decides whether a call is mocked or passes through. */
  isMocking: IsMocking
  /** Where calls that are not mocked go. May be reassigned. */
  realFetch: FetchImplementation
  /** Default status and headers. A reply's own headers are added to them. */
  defaultResponseInit: MockParams | undefined
  /** False when cross-fetch's classes are in use. */
  usingNativeFetch: boolean
  /** The `Headers` class in use. */
  Headers: typeof Headers
  /** The `Request` class in use. */
  Request: typeof Request
  /** Creates a Response of the class in use, with or without `new`. */
  Response: ResponseFactory
}

/** Creates a mock that shares nothing with any other. It changes no global until it is enabled. */
export type CreateFetchMock = (jest: MockFunctionFactory, options?: FetchMockOptions) => FetchMock

/**
 * For `global as GlobalWithFetchMock`.
 * Old releases of @types/node type `global` as `NodeJS.Global`.
 */
export type GlobalWithFetchMock = typeof globalThis &
  NodeJS.Global & {
    fetch: FetchMock
    fetchMock: FetchMock
  }

// Keeps the declarations without `export` private in the generated file.
export {}
