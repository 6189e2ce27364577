// Every method of the mock, checked against the public type.
import { createEventStream } from '../body/events'
import { createWrittenStream } from '../body/writtenStream'
import type { Call } from '../call/call'
import { parseReply, rejectWith, type Reply } from '../call/reply'
import { serve } from '../call/serve'
import type { MethodInfo, Setup } from '../call/setup'
import { listUnused, noSuchRoute } from '../failures/assertions'
import { joinedPatternHint } from '../failures/misses'
import { toSentRequest } from '../history/sent'
import { waitForCall } from '../history/waitForCall'
import { isUndecided, PASS } from '../matching/compare'
import { cannotCheck, matches, parseMatcher, parseOptionalMatcher } from '../matching/matcher'
import { joinedPattern } from '../matching/pattern'
import { abortError } from '../platform/abort'
import { cookieJar } from '../platform/jsdom'
import { isRecord, ownValue, type Fields } from '../platform/objects'
import { runSteps } from '../platform/steps'
import { CALLER } from '../platform/symbols'
import { createHold } from '../routes/hold'
import { expectCalls } from '../routes/routes'
import { hookable } from '../runners/hookable'
import { badValue, inMethod } from '../text/errors'
import { show } from '../text/show'
import type { FetchMock } from '../types/fetchMock'
import type { FetchMockMethods, Hold } from '../types/methods'
import { alwaysMock, answerCall, syncWithRunner, type SetReply } from './fetch'
import type { When } from './mockFunction'
import { configure } from './options'
import { Scope } from './scope'
import type { Method, MethodCall, State } from './state'

// These helpers create the methods that set a reply.

function addReply({ state, scope, setup }: MethodCall, reply: Reply, rank: SetReply['rank']): void {
  const responder: SetReply = {
    kind: 'set',
    setup,
    rank,
    respond: (serving) => serve(reply, serving),
  }
  scope.replies.set(
    (...args) => answerCall(state, scope, args, responder),
    rank === 'persistent' ? 'always' : 'once',
    setup,
  )
}

/** Parses the optional reply of a method that sets a rule. */
function setReply(context: MethodCall, when: When, [reply, init]: unknown[]): void {
  // Earlier releases treat these values as no reply, as in `doMock(isOnline && body)`.
  // See queues.test.ts.
  if (reply === undefined || reply === false || reply === 0) return
  const rank = when === 'once' ? 'queued' : 'persistent'
  addReply(context, parseReply(reply, init, context.setup), rank)
}

const reply =
  (rank: SetReply['rank']): Method =>
  (context, [given, init, list]) => {
    // `replies.forEach(fetchMock.once)` passes an index and the list, and no init.
    const realInit = Array.isArray(list) ? undefined : init
    addReply(context, parseReply(given, realInit, context.setup), rank)
  }

const queueReplies: Method = (context, items) => {
  const replies = items.map((item) => parseListedReply(item, context.setup))
  for (const each of replies) addReply(context, each, 'queued')
}

function parseListedReply(item: unknown, setup: Setup): Reply {
  if (!Array.isArray(item)) return parseReply(item, undefined, setup)
  if (item.length > 1 && item.every(isTextReplyPair)) {
    setup.tolerate(
      new TypeError(
        'There is one pair of brackets too many, so only the first body is served. Write mockResponses([body], [body, init]), or spread the list.',
      ),
    )
    return parseReply(item[0]![0], undefined, setup)
  }
  if (item.length > 2) {
    const accepted = '[reply, init?], so a JSON array goes inside another: [[1, 2, 3]]'
    setup.tolerate(badValue('An array', accepted, item))
  }
  return parseReply(item[0], item[1], setup)
}

/** Whether a value is `[body]` or `[body, init]`, with text as the body. */
function isTextReplyPair(value: unknown): value is unknown[] {
  if (!Array.isArray(value) || value.length > 2) return false
  return typeof value[0] === 'string' && isRecord(value[1] ?? {})
}

const reject =
  (when: When, errorFrom = (given: unknown): unknown => given): Method =>
  ({ scope, setup }, [given]) =>
    scope.replies.set((...args) => runSteps(rejectWith(errorFrom(given), args)), when, setup)

// These helpers create the methods that set a rule of `isMocking`, the second mock function.

const mockAll =
  (when: When): Method =>
  (context, [reply, init]) => {
    setReply(context, when, [reply, init])
    context.scope.rules.set(alwaysMock, when)
  }

const passAll =
  (when: When): Method =>
  ({ scope: { rules }, setup }) =>
    rules.set(() => {
      if (rules.currentCall) rules.currentCall.passedBy = setup
      return false
    }, when)

/** Mocks only the calls that match, or only those that do not. */
const mockWhere =
  (mocked: 'matches' | 'others', when: When): Method =>
  (context, [given, reply, init]) => {
    const { state, scope, setup } = context
    const matcher = parseMatcher(given, setup)
    if (matcher.checkBody) {
      throw new TypeError(
        'isMocking is synchronous, so it cannot match on json, text, form or an operation. ' +
          `Use fetchMock.route(matcher, reply), which can. Received: ${show(given)}`,
      )
    }
    setup.matcher = given
    setReply(context, when, [reply, init])
    scope.rules.set((...args) => {
      const call = scope.rules.callFor(args, state.classes)
      const mocks = matches(matcher, call) === (mocked === 'matches')
      if (!mocks) call.passedBy = setup
      return mocks
    }, when)
  }

const addRoute =
  (fixedTimes?: number): Method =>
  ({ scope: { routes }, setup }, [given, body, init]) => {
    const matcher = parseMatcher(given, setup)
    const reply = parseRouteReply([given, body, init], setup, ['times', 'override'])
    const { times = Infinity, override = false } = (init ?? {}) as Fields
    const count = parseTimes(times, setup)
    if (typeof override !== 'boolean') {
      setup.tolerate(badValue('override', 'true or false', override))
    }
    if (fixedTimes && count !== Infinity && count !== fixedTimes) setup.note('times', String(count))
    const placement = override === true ? 'override' : 'last'
    routes.add(setup, matcher, (serving) => serve(reply, serving), placement, fixedTimes ?? count)
  }

/** Without a reply, a route answers with the same empty text as the default. */
function parseRouteReply(
  [given, body = '', init]: unknown[],
  setup: Setup,
  otherKeys?: string[],
): Reply {
  const pattern = joinedPattern(given, body)
  if (!pattern) return parseReply(body, init, setup, otherKeys)
  // The argument in the init's position is then the reply, so any hint about it would mislead.
  try {
    const reply = parseReply(body, init, setup, otherKeys)
    setup.mistakes = []
    setup.note('methodAsUrl', pattern)
    return reply
  } catch {
    throw new TypeError(`There are too many arguments, because ${joinedPatternHint(pattern)}`)
  }
}

function parseTimes(times: unknown, setup: Setup): number {
  const isCount = typeof times === 'number' && times >= 1 && Math.floor(times) === times
  if (isCount) return times
  setup.tolerate(badValue('times', 'a whole number from 1 up', times))
  return Infinity
}

const addHold: Method<Hold> = ({ state, scope, setup }, [given]) => {
  const matcher = parseOptionalMatcher(given)
  const { hold, respond } = createHold(setup, () => state.scopes.current.history.noteHold())
  scope.routes.add(setup, matcher, respond, 'hold', 1)
  return hold
}

const addDefaultRoute: Method = ({ scope: { defaults }, setup }, args) => {
  const matcher = parseMatcher(args[0], setup)
  const reply = parseRouteReply(args, setup)
  defaults.add(setup, matcher, (serving) => serve(reply, serving), 'default', Infinity)
}

/** Has the report point out a stream that a client is still reading when the test fails. */
function streamWatcher(setup: Setup): (isBeingRead: boolean) => void {
  return (isBeingRead) => {
    if (isBeingRead) setup.note('openStream', '')
    // A clean-up hook often aborts the call, but only after the test has failed.
    else if (!setup.test?.errors().length) setup.mistakes = []
  }
}

type Result<Returned> = Returned extends FetchMock ? void : Returned
type Methods = {
  [Name in keyof FetchMockMethods]: Method<Result<ReturnType<FetchMockMethods[Name]>>>
}

const enable: Method = ({ state, setup }, [options]) => {
  configure(state, setup, options)
  state.installer.enable(state.options, state.classes)
  if (state.options.strict) state.strict.failTestsOnRefusal()
}

const disable: Method = ({ state }) => state.installer.disable(state.environment)

function callsMatching({ history }: Scope, given: unknown): Call[] {
  const matcher = parseOptionalMatcher(given)
  return history.calls.filter((call) => {
    if (matcher.check(call).length) return false
    const misses = matcher.checkBody?.(call) ?? PASS
    if (isUndecided(misses)) throw cannotCheck(call)
    return !misses.length
  })
}

function clearRoutes({ scope, setup }: MethodCall): void {
  scope.routes.clear(setup)
  scope.replays.clear()
}

const METHODS: Methods = {
  mockResponse: reply('persistent'),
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
  removeRoute({ scope: { routes }, setup }, [matcher]) {
    if (!routes.remove(matcher, setup)) throw new TypeError(noSuchRoute(matcher, routes.all))
  },
  clearRoutes,
  defaultRoute: addDefaultRoute,
  clearDefaultRoutes: ({ scope, setup }) => scope.defaults.clear(setup),
  replay: ({ scope, setup }, args) => scope.replays.add(setup, args),
  hold: addHold,
  sse: (_context, [events]) => createEventStream(events),
  stream: ({ setup }) => createWrittenStream(streamWatcher(setup)),

  requests: ({ scope }, [matcher]) => callsMatching(scope, matcher).map((call) => call.toRequest()),
  sent: ({ scope }, [matcher]) => callsMatching(scope, matcher).map(toSentRequest),
  waitForCall({ scope, setup }, [given]) {
    const matcher = parseOptionalMatcher(given)
    expectCalls(setup, matcher, 1)
    return waitForCall(scope.history, matcher, setup)
  },
  unusedMocks: ({ scope }) => listUnused(scope.routes.all, scope.replies.queued),
  flush: ({ scope }) => scope.history.flush(),

  resetMocks(context) {
    const { replies, rules, history } = context.scope
    replies.reset()
    rules.reset()
    clearRoutes(context)
    history.forgetCleared()
    if (context.state.options.cookies) cookieJar()?.removeAllCookiesSync()
  },
  enableMocks: enable,
  enableFetchMocks: enable,
  disableMocks: disable,
  disableFetchMocks: disable,
}

const INFO: { [Name in keyof Methods]?: Omit<MethodInfo, 'name'> } = {
  route: { routeKind: 'route' },
  routeOnce: { routeKind: 'route' },
  hold: { routeKind: 'hold', isAlwaysStrict: true },
  defaultRoute: { routeKind: 'default route', isAlwaysStrict: true },
  replay: { isAlwaysStrict: true },
  waitForCall: { routeKind: 'waitForCall' },
}

// Finding the caller's line takes longer than these methods do, and no report would name it.
const IDLE_WITHOUT_ROUTES = ['resetMocks', 'clearRoutes']

const SHARED_BY_ALL_TESTS = new Set<Method<unknown>>([enable, disable])

/** Adds each method of the table to the mock. Every use gets its own `Setup`. */
export function addMethods(state: State): void {
  const { mock, reporter } = state
  for (const [name, method] of Object.entries<Method<unknown>>(METHODS)) {
    const info = { name, ...INFO[name as keyof Methods] }
    const run = hookable((self: unknown, args): unknown => {
      syncWithRunner(state)
      const scope = SHARED_BY_ALL_TESTS.has(method) ? state.scopes.file : state.scopes.current
      const isIdle = IDLE_WITHOUT_ROUTES.includes(name) && !scope.routes.all.length
      const entry = (ownValue(self, CALLER) ?? run) as () => unknown
      const setup = reporter.setup(info, isIdle ? undefined : entry)
      try {
        return method({ state, scope, setup }, args) ?? mock
      } catch (error) {
        throw inMethod(`fetchMock.${name}`, error)
      }
    })
    Reflect.set(mock, name, run)
  }
}
