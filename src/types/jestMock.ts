/* eslint-disable @typescript-eslint/no-explicit-any -- as loose as Jest's own types, to be assignable to them */
import type { FetchInput, FetchMockCallArgs } from './fetch'

/** Jest's `jest`, Vitest's `vi`, or any other object with a compatible `fn`. */
export interface MockFunctionFactory {
  /** Creates a mock function. */
  fn(implementation?: any): any
  /** An `expect` to register the matchers on, such as Storybook's or Playwright's. */
  expect?: { extend(matchers: any): any }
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
  /** The position of each call among the calls of all mock functions. */
  invocationCallOrder: number[]
}

// A method's parameters are compared loosely, so implementations typed for 3.0.3 still compile.
type Implementation<Value> = {
  implementation(input: FetchInput, init?: RequestInit): Value
}['implementation']

type Resolved<Value> = Value extends PromiseLike<infer Inner> ? Inner : Value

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
  /** The persistent implementation. */
  getMockImplementation(): ((input?: FetchInput, init?: RequestInit) => Value) | undefined
  /** Answers every call with this function, whatever the routes and `isMocking` say. */
  mockImplementation(implementation?: Implementation<Value>): this
  /** Answers every call with this function, whatever the routes and `isMocking` say. */
  mockImplementation(implementation: (input?: string | Request, init?: RequestInit) => Value): this
  /** Queues a function to answer one call. */
  mockImplementationOnce(implementation: Implementation<Value>): this
  /** Queues a function to answer one call. */
  mockImplementationOnce(
    implementation: (input?: string | Request, init?: RequestInit) => Value,
  ): this
  /** Returns this value from every call. */
  mockReturnValue(value: Value): this
  /** Queues a value to return from one call. */
  mockReturnValueOnce(value: Value): this
  /** Resolves every call with this value. */
  mockResolvedValue(value: Resolved<Value> | PromiseLike<Resolved<Value>>): this
  /** Queues a value to resolve one call with. */
  mockResolvedValueOnce(value: Resolved<Value> | PromiseLike<Resolved<Value>>): this
  /** Rejects every call with this value. */
  mockRejectedValue(error: unknown): this
  /** Queues a value to reject one call with. */
  mockRejectedValueOnce(error: unknown): this
}

// Keeps the declarations without `export` private in the generated file.
export {}
