// Builds the two mock functions, `fetch` and `isMocking`, and chains the API onto them.
import { createEventStream } from './body/events'
import { markFetch } from './classes/classes'
import { environmentClasses, selectClasses } from './classes/select'
import { INSPECT, type Inspection } from './expect/matchers'
import { parseReply, rejectionFor, type Reply } from './http/reply'
import { Installer } from './install/installer'
import { answer } from './mock/answer'
import { DEFAULT_OPTIONS, mergeOptions } from './mock/options'
import { xhrInits } from './mock/passThrough'
import { receive } from './mock/receive'
import { createResponseFactory } from './mock/responseFactory'
import { addHold, addRoute } from './mock/routeMethods'
import { Spy, type Implementation, type When } from './mock/spy'
import type { State } from './mock/state'
import { StrictMode } from './mock/strict'
import { alwaysMock, fixedRule, matchingRule } from './mock/rules'
import { abortError, untilAborted } from './platform/abort'
import { badValue, naming } from './platform/errors'
import { define, defineGetter, type Fields } from './platform/objects'
import { History } from './routing/history'
import { matches, parseOptionalMatcher } from './routing/matcher'
import { Routes } from './routing/routes'
import type { FetchMock, FetchMockOptions, MockFunctionFactory } from './types'

/** Returns nothing in order to chain. Checks all of its arguments before it changes anything. */
type Method = (state: State, args: unknown[], name: string) => unknown

function setReply(state: State, reply: Reply, when: When, insists = false): void {
  const turn = { reply, queued: when === 'once', insists }
  state.replies.set((...args) => answer(state, turn, args), when)
}

const replying =
  (when: When, insists?: boolean): Method =>
  // `replies.forEach(fetchMock.once)` passes an index and the list, and no init.
  (state, [reply, init, list]) =>
    setReply(state, parseReply(reply, Array.isArray(list) ? undefined : init), when, insists)

const rejecting =
  (when: When, errorFrom: (given: unknown) => unknown): Method =>
  (state, [given]) =>
    state.replies.set(
      (...args) => untilAborted(undefined, () => rejectionFor(errorFrom(given), args)),
      when,
    )

function setRule(state: State, rule: Implementation, when: When, [reply, init]: unknown[]): void {
  if (reply !== undefined) setReply(state, parseReply(reply, init), when)
  state.rules.set(rule, when)
}

const mocking =
  (mocks: boolean, when: When): Method =>
  (state, args, name) =>
    setRule(state, fixedRule(state, name, mocks), when, mocks ? args : [])

const mockingIf =
  (mocksMatch: boolean, when: When): Method =>
  (state, [matcher, ...reply], name) =>
    setRule(state, matchingRule(state, name, mocksMatch, matcher), when, reply)

/** Each key lists a method and its aliases. */
const METHODS: Record<string, Method> = {
  mockResponse: replying('always'),
  mockResponseOnce: replying('once'),
  once: replying('once', true),
  mockResponses(state, items) {
    for (const reply of items.map(parseListedReply)) setReply(state, reply, 'once')
  },
  mockReject: rejecting('always', (error) => error),
  mockRejectOnce: rejecting('once', (error) => error),
  mockAbort: rejecting('always', abortError),
  mockAbortOnce: rejecting('once', abortError),

  doMock: mocking(true, 'always'),
  'doMockOnce mockOnce': mocking(true, 'once'),
  dontMock: mocking(false, 'always'),
  dontMockOnce: mocking(false, 'once'),
  'doMockIf mockIf onlyMockIf': mockingIf(true, 'always'),
  'doMockOnceIf mockOnceIf onlyMockOnceIf': mockingIf(true, 'once'),
  'dontMockIf neverMockIf': mockingIf(false, 'always'),
  'dontMockOnceIf neverMockOnceIf': mockingIf(false, 'once'),

  route: (state, args) => addRoute(state, args),
  routeOnce: (state, args) => addRoute(state, args, 1),
  clearRoutes: ({ routes }) => routes.clear(),
  hold: (state, [matcher]) => addHold(state, matcher),
  sse: (_state, [events]) => createEventStream(events),

  requests({ history }, [given]) {
    const matcher = parseOptionalMatcher(given)
    return history.calls.filter((call) => matches(matcher, call)).map((call) => call.toRequest())
  },
  flush: ({ history }) => history.flush(),

  resetMocks({ replies, rules, routes, history }) {
    replies.reset()
    rules.reset()
    routes.clear()
    history.forgetCleared()
  },
  'enableMocks enableFetchMocks'(state, [options]) {
    configure(state, options)
    state.installer.enable(state.options, state.classes)
    if (state.options.strict) state.strict.failTestsOnRefusal()
  },
  'disableMocks disableFetchMocks': ({ installer, environment }) => installer.disable(environment),
}

function parseListedReply(item: unknown): Reply {
  if (!Array.isArray(item)) return parseReply(item, undefined)
  if (item.length <= 2) return parseReply(item[0], item[1])
  throw badValue(
    'An array',
    '[reply, init?], so a JSON array goes inside another: [[1, 2, 3]]',
    item,
  )
}

function configure(state: State, given: unknown): void {
  const { options, classes, mock, environment } = state
  state.options = mergeOptions(options, given)
  if (state.options.classes === options.classes) return
  state.classes = selectClasses(state.options.classes, environment)
  if (mock.realFetch === classes.fetch) mock.realFetch = state.classes.fetch
}

function createState(framework: MockFunctionFactory): State {
  const mock = function (this: unknown, ...args: unknown[]) {
    return receive(state, this, args)
  } as FetchMock // once createFetchMock has added the methods
  const sendXhr = (url: string, init: RequestInit): Promise<Response> => {
    xhrInits.add(init)
    return mock(url, init)
  }
  const environment = environmentClasses()
  const replies = new Spy(framework, 'fetch', (...args) => answer(state, {}, args))
  const state: State = {
    mock,
    framework,
    replies,
    rules: new Spy(framework, 'isMocking', alwaysMock),
    routes: new Routes(),
    history: new History(() => replies.calls),
    strict: new StrictMode(),
    installer: new Installer(framework, mock, sendXhr),
    options: DEFAULT_OPTIONS,
    classes: environment,
    environment,
  }
  return state
}

function addMethods(state: State): void {
  const { mock, installer } = state
  for (const [names, method] of Object.entries(METHODS)) {
    for (const name of names.split(' ')) {
      // With no named parameter, so that Jest does not take it for a hook that wants `done`.
      ;(mock as unknown as Fields)[name] = (...args: unknown[]): unknown => {
        installer.registerLateMatchers()
        return naming(`fetchMock.${name}`, () => method(state, args, name)) ?? mock
      }
    }
  }
}

function addProperties(state: State): void {
  const { mock, replies, rules, routes, history, installer, environment } = state
  const isMocking = (...args: unknown[]): unknown => rules.call(undefined, args)
  replies.exposeAs(mock)
  rules.exposeAs(isMocking)
  Object.assign(mock, {
    isMocking,
    realFetch: environment.fetch,
    defaultResponseInit: undefined,
    Response: createResponseFactory(state),
    default: mock,
  })
  defineGetter(mock, 'usingNativeFetch', () => state.classes.family.isNative)
  defineGetter(mock, 'Headers', () => state.classes.Headers)
  defineGetter(mock, 'Request', () => (installer.enabled ? globalThis : state.classes).Request)
  // With `default`, these let the mock stand in for the modules node-fetch and cross-fetch.
  define(mock, '__esModule', true)
  define(mock, 'fetch', mock)
  define(mock, INSPECT, (): Inspection => ({
    calls: history.calls,
    invalid: history.invalid,
    routes: routes.all,
    queued: replies.queued,
  }))
  markFetch(mock, environment)
}

export function createFetchMock(
  framework: MockFunctionFactory,
  options?: FetchMockOptions,
): FetchMock {
  return naming('createFetchMock', () => {
    if (typeof framework?.fn !== 'function') {
      throw badValue(
        'The first argument',
        "Jest's jest, Vitest's vi or another object with fn()",
        framework,
      )
    }
    const state = createState(framework)
    addProperties(state)
    addMethods(state)
    configure(state, options)
    return state.mock
  })
}
