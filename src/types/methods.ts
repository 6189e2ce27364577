import type { Checked } from './checkedReply'
import type { SentRequest } from './fetch'
import type { FetchMock } from './fetchMock'
import type { IfMatcher, RequestMatcher } from './matchers'
import type { FetchMockOptions, ReplayOptions } from './options'
import type { ErrorOrFunction, MockParams, MockReply, RouteInit, ServerSentEvent } from './replies'

type CheckedReply<Given> = Checked<Given>['reply']

/** The mock, typed so that a hook of `@jest/globals`, which must return nothing, may return it. */
type FetchMockFromHook = FetchMock & void

/** The methods that the mock has beyond those of a `jest.fn`. */
export interface FetchMockMethods {
  /**
   * Sets the reply to every call.
   * @example
   * fetchMock.mockResponse({ name: 'Ada' })
   * fetchMock.mockResponse('', { status: 404 })
   * fetchMock.mockResponse((request) => ({ body: request.url, status: 201 }))
   */
  mockResponse<Given extends object = never>(
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /**
   * Queues a reply for one call.
   * @example
   * fetchMock.mockResponseOnce('first').mockResponseOnce('second')
   */
  mockResponseOnce<Given extends object = never>(
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /**
   * Queues a reply for one call, which is mocked even under `dontMock()` or `mockIf()`.
   * @example
   * fetchMock.once('', { status: 503 }).once({ name: 'Ada' })
   */
  once<Given extends object = never>(reply?: CheckedReply<Given>, init?: MockParams): FetchMock
  /**
   * Queues replies, each alone or as `[reply, init]`.
   * @example
   * fetchMock.mockResponses('first', ['', { status: 404 }])
   */
  mockResponses(...replies: (MockReply | [MockReply, MockParams?])[]): FetchMock
  /**
   * Rejects every call with this value. A function is called, and its result returned.
   * @example
   * fetchMock.mockReject(new Error('offline'))
   */
  mockReject(error?: ErrorOrFunction | string | object): FetchMock
  /** Rejects one call with this value. A function is called, and its result returned. */
  mockRejectOnce(error?: ErrorOrFunction | string | object): FetchMock
  /** Rejects every call as aborted. */
  mockAbort(): FetchMock
  /** Rejects one call as aborted. */
  mockAbortOnce(): FetchMock

  /** Mocks every call, as at the start. */
  doMock<Given extends object = never>(reply?: CheckedReply<Given>, init?: MockParams): FetchMock
  /** Mocks the next call. */
  doMockOnce<Given extends object = never>(
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /** Mocks the next call. The same as `doMockOnce`. */
  mockOnce<Given extends object = never>(reply?: CheckedReply<Given>, init?: MockParams): FetchMock
  /** Passes every call through to `realFetch`. */
  dontMock(): FetchMock
  /** Passes the next call through to `realFetch`. */
  dontMockOnce(): FetchMock
  /**
   * Mocks the calls that match, and passes the rest through.
   * @example
   * fetchMock.doMockIf('GET /api/*', { name: 'Ada' })
   */
  doMockIf<Given extends object = never>(
    matcher: IfMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /**
   * Mocks the calls that match, and passes the rest through. The same as `doMockIf`.
   * @example
   * fetchMock.mockIf('GET /api/*', { name: 'Ada' })
   */
  mockIf<Given extends object = never>(
    matcher: IfMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /**
   * Mocks the calls that match, and passes the rest through. The same as `doMockIf`.
   * @example
   * fetchMock.onlyMockIf('GET /api/*', { name: 'Ada' })
   */
  onlyMockIf<Given extends object = never>(
    matcher: IfMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /** Mocks the next call if it matches, and passes it through if not. */
  doMockOnceIf<Given extends object = never>(
    matcher: IfMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /**
   * Mocks the next call if it matches, and passes it through if not. The same as `doMockOnceIf`.
   */
  mockOnceIf<Given extends object = never>(
    matcher: IfMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /**
   * Mocks the next call if it matches, and passes it through if not. The same as `doMockOnceIf`.
   */
  onlyMockOnceIf<Given extends object = never>(
    matcher: IfMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /** Passes the calls that match through, and mocks the rest. */
  dontMockIf<Given extends object = never>(
    matcher: IfMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /** Passes the calls that match through, and mocks the rest. The same as `dontMockIf`. */
  neverMockIf<Given extends object = never>(
    matcher: IfMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /** Passes the next call through if it matches, and mocks it if not. */
  dontMockOnceIf<Given extends object = never>(
    matcher: IfMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /**
   * Passes the next call through if it matches, and mocks it if not. The same as `dontMockOnceIf`.
   */
  neverMockOnceIf<Given extends object = never>(
    matcher: IfMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock

  /**
   * Answers the calls that match. Of several routes that match, the first added answers. A type
   * argument does not check the body, and `satisfies` does: `{ name: 'Ada' } satisfies User`.
   * @example
   * fetchMock.route('GET /users/:id', (_request, { params }) => ({ body: { id: params.id } }))
   * fetchMock.route({ url: 'POST /users', json: { name: 'Ada' } }, { id: 7 }, { status: 201 })
   */
  route<Given extends object = never>(
    matcher: RequestMatcher,
    reply?: CheckedReply<Given>,
    init?: RouteInit,
  ): FetchMock
  /**
   * Answers one call that matches. To check the type of its body, use `satisfies`.
   * @example
   * fetchMock.routeOnce('GET /status', '', { status: 503 })
   */
  routeOnce<Given extends object = never>(
    matcher: RequestMatcher,
    reply?: CheckedReply<Given>,
    init?: RouteInit,
  ): FetchMock
  /**
   * Removes the routes that were given an equal matcher, and throws if there is none. Default
   * routes stay.
   */
  removeRoute(matcher: RequestMatcher): FetchMock
  /** Removes the routes, holds and replays, and nothing else. */
  clearRoutes(): FetchMock
  /** Answers matching calls that nothing else does, and outlives resets. The latest goes first. */
  defaultRoute<Given extends object = never>(
    matcher: RequestMatcher,
    reply?: CheckedReply<Given>,
    init?: MockParams,
  ): FetchMock
  /** Removes the default routes. */
  clearDefaultRoutes(): FetchMock
  /**
   * Answers from a HAR file, and on request records to it. Default: `__recordings__/<test file>.har`.
   * @example
   * beforeEach(() => void fetchMock.resetMocks().replay())
   */
  replay(file?: string | URL, options?: ReplayOptions): FetchMock
  /**
   * Answers from a HAR file, and on request records to it.
   * Default: `__recordings__/<test file>.har`.
   */
  replay(options: ReplayOptions): FetchMock
  /**
   * Keeps the next matching call pending until the test answers it.
   * @example
   * const users = fetchMock.hold('GET /users')
   * users.respond([{ name: 'Ada' }])
   */
  hold(matcher?: RequestMatcher): Hold
  /**
   * Creates a reply that streams server-sent events.
   * @example
   * fetchMock.once(fetchMock.sse(['hello', { event: 'done', data: {} }]))
   */
  sse(
    events: Iterable<string | ServerSentEvent> | AsyncIterable<string | ServerSentEvent>,
  ): AsyncIterable<string>
  /**
   * Creates a reply for one call, whose body the test writes. Inside `sse()`, it takes events.
   * @example
   * const chat = fetchMock.stream()
   * fetchMock.route('POST /chat', fetchMock.sse(chat))
   * await chat.write({ data: { token: 'Hel' } })
   * await chat.end()
   */
  stream(): WrittenStream

  /** The calls so far, as fresh Requests with readable bodies. */
  requests(matcher?: RequestMatcher): Request[]
  /**
   * The calls so far, as plain data.
   * @example
   * expect(fetchMock.sent('POST /users')).toMatchObject([{ json: { name: 'Ada' } }])
   */
  sent(matcher?: RequestMatcher): SentRequest[]
  /**
   * Resolves with the first matching call, whether it has been made or is still to come. After a
   * reset it never settles.
   * @example
   * const request = await fetchMock.waitForCall('GET /search')
   */
  waitForCall(matcher?: RequestMatcher): Promise<Request>
  /** Lists what `toHaveUsedAllMocks()` would report. */
  unusedMocks(): string[]
  /** Resolves when every call that is not held has settled. */
  flush(): Promise<void>

  /**
   * Empties calls, queues and routes, and brings back the default reply and rule.
   * @example
   * beforeEach(fetchMock.resetMocks)
   */
  resetMocks(): FetchMockFromHook
  /**
   * Makes this mock the global `fetch` and the module `node-fetch`. Options add up across calls.
   * @example
   * fetchMock.enableMocks({ strict: true, allowNetwork: false })
   */
  enableMocks(options?: FetchMockOptions): FetchMockFromHook
  /**
   * Makes this mock the global `fetch` and the module `node-fetch`. In this form it can be passed
   * directly to a hook.
   */
  enableMocks(): FetchMockFromHook
  /**
   * Makes this mock the global `fetch` and the module `node-fetch`. Options add up across calls. The same as `enableMocks`.
   * @example
   * fetchMock.enableFetchMocks({ strict: true, allowNetwork: false })
   */
  enableFetchMocks(options?: FetchMockOptions): FetchMockFromHook
  /**
   * Makes this mock the global `fetch` and the module `node-fetch`. In this form it can be passed
   * directly to a hook.
   */
  enableFetchMocks(): FetchMockFromHook
  /** Undoes `enableMocks`, and leaves a real `fetch`. */
  disableMocks(): FetchMockFromHook
  /** Undoes `enableMocks`, and leaves a real `fetch`. The same as `disableMocks`. */
  disableFetchMocks(): FetchMockFromHook
}

/** Each step resolves once a client that is reading has handled it. */
type WrittenStream = AsyncIterable<string> & {
  /**
   * Sends text or bytes, or an event if the stream is the argument of `sse()`.
   * @example
   * await chat.write('Hel')
   */
  write(chunk: string | ArrayBuffer | ArrayBufferView | ServerSentEvent): Promise<void>
  /**
   * Ends the body.
   * @example
   * await chat.end()
   */
  end(): Promise<void>
  /**
   * Drops the connection, or makes the read fail with this error.
   * @example
   * await chat.fail()
   */
  fail(error?: unknown): Promise<void>
  /**
   * True once the client has aborted or stopped reading for good. Later steps do nothing.
   * @example
   * expect(chat.cancelled).toBe(true)
   */
  readonly cancelled: boolean
}

/** A call that stays pending until the test answers it. The first answer counts. */
export interface Hold {
  /** Resolves when the call arrives. */
  request: Promise<Request>
  /** Answers the call, now or when it arrives. */
  respond<Given extends object = never>(reply?: CheckedReply<Given>, init?: MockParams): void
  /** Rejects the call, by default as a failed connection. */
  reject(error?: unknown): void
  /**
   * Tells a held XMLHttpRequest that this share of its body, from 0 to 1, has been sent. It waits
   * for the call to arrive.
   * @example
   * await upload.uploadProgress(0.5)
   */
  uploadProgress(share: number): Promise<void>
}

// Keeps the declarations without `export` private in the generated file.
export {}
