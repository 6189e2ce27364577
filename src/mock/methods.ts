// Every method of the mock, checked against the public type.
import { createEventStream } from '../body/events'
import type { Call } from '../http/call'
import type { Origin } from '../http/origin'
import { abortError } from '../platform/abort'
import { naming } from '../platform/errors'
import { matches, parseOptionalMatcher } from '../routing/matcher'
import { toSentRequest } from '../routing/sent'
import type { FetchMock } from '../types'
import type { FetchMockMethods } from '../types/methods'
import { configure } from './options'
import { addReplay } from './replays'
import { queueReplies, reject, reply } from './replyMethods'
import { addDefaultRoute, addHold, addRoute } from './routeMethods'
import { mockAll, mockWhere, passAll } from './rules'
import type { Method, State } from './state'

type Result<Returned> = Returned extends FetchMock ? void : Returned
type Methods = {
  [Name in keyof FetchMockMethods]: Method<Result<ReturnType<FetchMockMethods[Name]>>>
}

const enable: Method = (state, origin, [options]) => {
  configure(state, origin, options)
  state.installer.enable(state.options, state.classes)
  if (state.options.strict) state.strict.failTestsOnRefusal()
}

const disable: Method = ({ installer, environment }) => installer.disable(environment)

function callsMatching({ history }: State, given: unknown): Call[] {
  const matcher = parseOptionalMatcher(given)
  return history.calls.filter((call) => matches(matcher, call))
}

function clearRoutes(state: State, origin: Origin): void {
  state.routes.clear(origin)
  state.replays = []
}

const METHODS: Methods = {
  mockResponse: reply('standing'),
  mockResponseOnce: reply('queued'),
  once: reply('forced'),
  mockResponses: queueReplies,
  mockReject: reject('always'),
  mockRejectOnce: reject('once'),
  mockAbort: reject('always', abortError),
  mockAbortOnce: reject('once', abortError),

  doMock: mockAll('always'),
  doMockOnce: mockAll('once'),
  mockOnce: mockAll('once'),
  dontMock: passAll('always'),
  dontMockOnce: passAll('once'),
  doMockIf: mockWhere('matches', 'always'),
  mockIf: mockWhere('matches', 'always'),
  onlyMockIf: mockWhere('matches', 'always'),
  doMockOnceIf: mockWhere('matches', 'once'),
  mockOnceIf: mockWhere('matches', 'once'),
  onlyMockOnceIf: mockWhere('matches', 'once'),
  dontMockIf: mockWhere('others', 'always'),
  neverMockIf: mockWhere('others', 'always'),
  dontMockOnceIf: mockWhere('others', 'once'),
  neverMockOnceIf: mockWhere('others', 'once'),

  route: addRoute(),
  routeOnce: addRoute(1),
  clearRoutes,
  defaultRoute: addDefaultRoute,
  clearDefaultRoutes: ({ defaults }, origin) => defaults.clear(origin),
  replay: addReplay,
  hold: addHold,
  sse: (_state, _origin, [events]) => createEventStream(events),

  requests: (state, _origin, [matcher]) =>
    callsMatching(state, matcher).map((call) => call.toRequest()),
  sent: (state, _origin, [matcher]) => callsMatching(state, matcher).map(toSentRequest),
  flush: ({ history }) => history.flush(),

  resetMocks(state, origin) {
    const { replies, rules, history } = state
    replies.reset()
    rules.reset()
    clearRoutes(state, origin)
    history.forgetCleared()
  },
  enableMocks: enable,
  enableFetchMocks: enable,
  disableMocks: disable,
  disableFetchMocks: disable,
}

// Finding the caller's line takes longer than these do, and no report would name it.
const IDLE_WITHOUT_ROUTES = ['resetMocks', 'clearRoutes']

export function addMethods(state: State): void {
  const { mock, installer, journal } = state
  for (const [name, method] of Object.entries<Method<unknown>>(METHODS)) {
    // With no named parameter, so that Jest does not take it for a hook that wants `done`.
    const run = (...args: unknown[]): unknown => {
      installer.finish()
      const isIdle = IDLE_WITHOUT_ROUTES.includes(name) && !state.routes.all.length
      const origin = journal.origin(name, isIdle ? undefined : run)
      return naming(`fetchMock.${name}`, () => method(state, origin, args)) ?? mock
    }
    Reflect.set(mock, name, run)
  }
}
