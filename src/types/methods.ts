import type { SentRequest } from './fetch'
import type { FetchMock } from './fetchMock'
import type { IfMatcher, RequestMatcher } from './matchers'
import type { FetchMockOptions, ReplayOptions } from './options'
import type {
  ErrorOrFunction,
  Hold,
  MockParams,
  MockReply,
  RouteInit,
  ServerSentEvent,
} from './replies'

type SetReply = (reply?: MockReply, init?: MockParams) => FetchMock
type SetRule = (matcher: IfMatcher, reply?: MockReply, init?: MockParams) => FetchMock

/** The mock, typed so that a hook of `@jest/globals`, which must return nothing, may return it. */
type FetchMockFromHook = FetchMock & void

interface EnableMocks {
  (options?: FetchMockOptions): FetchMockFromHook
  // Lets it be passed straight to a hook.
  (): FetchMockFromHook
}

/** The methods that the mock has beyond those of a `jest.fn`. */
export interface FetchMockMethods {
  /** Sets the reply to every call. */
  mockResponse: SetReply
  /** Queues a reply for one call. */
  mockResponseOnce: SetReply
  /** Queues a reply for one call, which is mocked even under `dontMock()` or `mockIf()`. */
  once: SetReply
  /** Queues replies, each alone or as `[reply, init]`. */
  mockResponses(...replies: (MockReply | [MockReply, MockParams?])[]): FetchMock
  /** Rejects every call with this value. A function is called, and its result returned. */
  mockReject(error?: ErrorOrFunction | string | object): FetchMock
  /** Rejects one call with this value. A function is called, and its result returned. */
  mockRejectOnce(error?: ErrorOrFunction | string | object): FetchMock
  /** Rejects every call as aborted. */
  mockAbort(): FetchMock
  /** Rejects one call as aborted. */
  mockAbortOnce(): FetchMock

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
  /** Removes the routes that were given an equal matcher, and throws if there is none. Default routes stay. */
  removeRoute(matcher: RequestMatcher): FetchMock
  /** Removes the routes and replays, and nothing else. */
  clearRoutes(): FetchMock
  /** Answers matching calls that nothing else does, and outlives resets. The latest goes first. */
  defaultRoute(matcher: RequestMatcher, reply?: MockReply, init?: MockParams): FetchMock
  /** Removes the default routes. */
  clearDefaultRoutes(): FetchMock
  /** Answers from a HAR file, and on request records to it. Default: `__recordings__/<test file>.har`. */
  replay(file?: string | URL, options?: ReplayOptions): FetchMock
  replay(options: ReplayOptions): FetchMock
  /** Keeps the next matching call pending until the test answers it. */
  hold(matcher?: RequestMatcher): Hold
  /** Makes a reply that streams server-sent events. */
  sse(
    events: Iterable<string | ServerSentEvent> | AsyncIterable<string | ServerSentEvent>,
  ): AsyncIterable<string>

  /** The calls so far, as fresh Requests with readable bodies. */
  requests(matcher?: RequestMatcher): Request[]
  /** The calls so far, as plain data. */
  sent(matcher?: RequestMatcher): SentRequest[]
  /** Lists what `toHaveUsedAllMocks()` would complain of. */
  unusedMocks(): string[]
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
}
