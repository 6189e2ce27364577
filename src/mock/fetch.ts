// The path of a call, from top to bottom. The numbers are the steps of "The order in which a call
// is answered" in docs/conditional-mocking.md.
//
// A call goes through a real `jest.fn`, so that Jest records it and keeps the queue of replies.
// `recordCall` calls that function, and Jest runs its next implementation. Each reply that a test
// sets is such an implementation, and calls `answerCall`. Jest passes on only fetch's own
// arguments, so the `MockFunction` holds the parsed `Call` in the meantime.
import { pendingPart, TEXT } from '../body/encode'
import { SharedStream } from '../body/sharedStream'
import { Call, type Client } from '../call/call'
import { sendCookies, storeCookies } from '../call/cookies'
import { isLocalUrl, localUrlResponder, unknownBlobResponder } from '../call/localUrl'
import { followRedirect } from '../call/redirect'
import { parseInit, type Init } from '../call/reply'
import { serve, type Responder } from '../call/serve'
import { Setup } from '../call/setup'
import { OUTBOUND, type Outbound } from '../classes/crossFetch'
import { prepare } from '../classes/prepare'
import type { LoggedCall } from '../failures/testLog'
import { emptyBodyHint, strictMessage } from '../failures/unanswered'
import { onAbort } from '../platform/abort'
import { inCallOrder } from '../platform/abortable'
import { ignore, type MaybePromise } from '../platform/async'
import { isRequest, ownValue, tagOf } from '../platform/objects'
import { ready, runSteps, wait, type Steps } from '../platform/steps'
import type { RoutesAtCall } from '../routes/routes'
import { runner } from '../runners/current'
import { addHint, refusal, withMethodName } from '../text/errors'
import { networkResponder } from './passThrough'
import { refuseUnrecorded, replayResponder } from './replays'
import { Scope, type ScopeList } from './scope'
import type { Search, State } from './state'

/** A reply set by `mockResponse` (persistent), `mockResponseOnce` (queued) or `once` (forced). */
export interface SetReply extends Responder {
  rank: 'persistent' | 'queued' | 'forced'
}

/** Creates the function that becomes the global `fetch`. */
export function createFetch(state: State): (this: unknown, ...args: unknown[]) => unknown {
  return function mockedFetch(...args) {
    // A call that was let through comes back here if the test has a spy on cross-fetch.
    const send = ownValue(this, OUTBOUND) as Outbound[typeof OUTBOUND]
    if (send) return send(...args)
    if (!runner.isOwnCall(args)) return handleCall(state, this, args)
    if (!args.length) return Promise.resolve()
    return Reflect.apply(state.environment.fetch, undefined, args) as unknown
  }
}

/** Turns fetch's arguments into a `Call`. Clients other than fetch enter here. */
export function handleCall(state: State, self: unknown, args: unknown[], via?: Client): unknown {
  syncWithRunner(state)
  const scopes = state.scopes.list
  const { replies, history } = scopes[0]
  let call: Call
  try {
    call = new Call(args[0], args[1], state.classes, via)
  } catch (error) {
    // Jest still records the call, and `answerCall` rejects it with the same error.
    history.recordInvalid(error as Error)
    const entry = { input: args[0], problem: error as Error }
    state.reporter.add(entry)
    state.reporter.warnIfLooping(entry)
    return replies.call(self, args)
  }
  if (state.options.cookies) sendCookies(call)
  // Suites read the body of the Request that they find in `mock.calls`. See requests.test.ts.
  if (state.classes.isMixed && call.body && isRequest(call.input)) {
    prepare(call.input, { isMixed: true })
  }
  const outcome = recordCall(state, scopes, call, () => replies.call(self, args, call))
  return call.signal && !via ? replies.replaceResult(outcome, inCallOrder(outcome)) : outcome
}

/**
 * 1. Records the call, and lets the `jest.fn` run its next queued or its persistent implementation.
 */
function recordCall(state: State, scopes: ScopeList, call: Call, callFn: () => unknown): unknown {
  scopes[0].history.record(call)
  const entry = { call, routes: routesAtCall(scopes) }
  state.reporter.add(entry)
  call.outcome = runImplementation(scopes[0], call, callFn)
  state.reporter.warnIfLooping(entry)
  const upload = pendingPart(call.body)
  // Assertions must see the body afterwards, whatever has answered.
  if (upload?.finite && tagOf(call.outcome) === 'Promise') {
    call.outcome = (call.outcome as Promise<unknown>).finally(() => upload.load().catch(ignore))
  }
  return call.outcome
}

function runImplementation({ replies }: Scope, call: Call, callFn: () => unknown): unknown {
  call.answeredBy = undefined
  const outcome = callFn()
  // A rejection and the test's own implementation answer without calling `answerCall`.
  call.answeredBy ??= { kind: 'set', setup: replies.persistentSetup }
  return outcome
}

/** The implementation that Jest runs. `reply` is the scope's next reply, if it has one. */
export function answerCall(
  state: State,
  scope: Scope,
  args: unknown[],
  reply?: SetReply,
): Promise<Response> {
  let call: Call
  try {
    call = scope.replies.callFor(args, state.classes)
  } catch (invalid) {
    return Promise.reject(invalid)
  }
  const search = { state, call, scopes: state.scopes.list, scope }
  const steps = runResponder(search, chooseResponder(search, reply))
  const upload = pendingPart(call.body)
  return runSteps(upload ? whileUploading(upload, call.signal, steps) : steps, call.signal)
}

function* chooseResponder(search: Search, reply?: SetReply): Steps<Responder> {
  const { state, call, scope } = search

  // 2. A hold or a route answers, unless a queued reply goes first.
  const isQueued = reply && reply.rank !== 'persistent'
  const route = !isQueued && scope.routes.all.length > 0 && (yield* scope.routes.take(call))
  if (route) return route

  // 3. The rule may let the call through.
  if (!isMocked(search, reply)) return unmockedResponder(state, call)

  // 4. The reply from step 1 answers.
  if (reply) return reply

  // 5. A data: or blob: URL returns its own content, unless a later scope answers it.
  if (isLocalUrl(call)) {
    const responder = nextScopeResponder(search) ?? localUrlResponder(call)
    if (responder) return responder
  }
  return yield* chooseFallback(search)
}

function* chooseFallback(search: Search): Steps<Responder> {
  const { state, call, scope, scopes } = search

  // 6. A replay answers or records, or else a default route answers.
  if (scope.replays.isInUse) {
    yield* wait(call.loadBody())
    const replayed = replayResponder(search)
    if (replayed) return replayed
  }
  const defaultRoute = yield* scope.defaults.take(call)
  if (defaultRoute) return defaultRoute

  // If there is another scope, the call starts again there at step 1.
  const next = nextScopeResponder(search)
  if (next) return next

  // 7. Nothing matches, so the call is refused or gets an empty reply.
  const logged: LoggedCall = { call, routes: routesAtCall(scopes) }
  if (state.options.concurrent && scopes.length === 1) state.reporter.addStray(logged)
  const unrecorded = refuseUnrecorded(search, logged)
  if (unrecorded) return unrecorded
  if (!state.options.strict) return emptyResponder(logged.routes)
  return state.strict.refuse(refusal(strictMessage(logged)), logged.suspects)
}

/** Asks the scope's rule. Once one scope has a rule of its own, later scopes are not asked. */
function isMocked({ call, scope: { rules }, scopes }: Search, reply?: SetReply): boolean {
  if (call.skipSharedRules) return true
  // `once` overrules the persistent rule, but not a queued one.
  if (reply?.rank === 'forced' && !rules.queued) rules.set(alwaysMock, 'once')
  if (scopes.length > 1) call.skipSharedRules = !rules.isAtDefault
  return !!rules.call(undefined, [call.input, call.init], call)
}

function unmockedResponder(state: State, call: Call): Responder {
  // A local URL is not network traffic. Only a replaced `realFetch` gets to see it.
  const isReplaced = state.mock.realFetch !== call.classes.fetch
  if (isLocalUrl(call) && !(isReplaced && state.options.allowNetwork === true)) {
    return localUrlResponder(call) ?? unknownBlobResponder
  }
  return networkResponder(state)
}

function nextScopeResponder({ call, scope, scopes }: Search): Responder | undefined {
  const next = scopes[scopes.indexOf(scope) + 1]
  if (!next) return undefined
  const callFn = (): unknown => next.replies.callUnrecorded(call)
  return {
    kind: 'set',
    respond: () => ready(runImplementation(next, call, callFn) as Promise<Response>),
  }
}

/** Gets the response from the chosen responder, and follows it if it is a redirect. */
function* runResponder(search: Search, choosing: Steps<Responder>): Steps<MaybePromise<Response>> {
  const { state, call } = search
  const responder = yield* choosing
  call.answeredBy = responder
  const isReal = responder.kind === 'network'
  const defaults = isReal ? undefined : defaultInit(state)
  const response = yield* responder.respond({ call, defaults })
  // This always takes a tick, so that another call in the same tick does not get the cookies yet.
  if (call.cookies) storeCookies(call, yield response)

  if (!responder.followsRedirects && (isReal || !state.options.followRedirects)) return response
  return yield* followRedirect(yield* wait(response), call, (hop) =>
    answerRedirect({ ...search, call: hop }),
  )
}

function answerRedirect(search: Search): Steps<MaybePromise<Response>> {
  const { state, call, scopes } = search
  // Without the option, only a recorded redirect is followed, and it stays within the recordings.
  if (!state.options.followRedirects) return runResponder(search, chooseFallback(search))
  // The next request is answered like any call, but does not appear in `mock.calls`.
  const callFn = (): unknown => scopes[0].replies.callUnrecorded(call)
  return wait(recordCall(state, scopes, call, callFn) as Promise<Response>)
}

/** Reads as much of an upload as is available before the reply, so that assertions can see it. */
function* whileUploading(
  upload: SharedStream,
  signal: AbortSignal | undefined,
  steps: Steps<MaybePromise<Response>>,
): Steps<Response> {
  const stopListening = onAbort(signal, (reason) => upload.cancel(reason))
  const read = upload.readAhead()
  read.catch(ignore)
  try {
    return yield* wait(yield* steps)
  } finally {
    try {
      yield read
    } finally {
      stopListening()
    }
  }
}

/**
 * Checks whether set-up has ended or another test file has begun, because no runner announces that.
 */
export function syncWithRunner(state: State): void {
  if (state.installer.isUnfinished) state.installer.finish()
  const file = state.testFile && runner.currentFile()
  if (!file || file === state.testFile) return
  state.testFile = file
  // The hooks for these options ended with the last file.
  state.options = { ...state.options, http: false, undici: false, concurrent: false }
  state.mock.resetMocks()
}

function routesAtCall(scopes: ScopeList): RoutesAtCall {
  const { routes, defaults } = scopes[0]
  const shared = scopes.slice(1).flatMap((scope) => [...scope.routes.all, ...scope.defaults.all])
  const fallbacks = shared.length ? [...defaults.all, ...shared] : defaults.all
  return { all: routes.all, count: routes.all.length, fallbacks, removed: routes.removed }
}

function defaultInit({ mock, reporter }: State): Init | undefined {
  const given = mock.defaultResponseInit
  if (!given) return undefined
  const setup = new Setup({ name: 'defaultResponseInit' }, reporter)
  return withMethodName('fetchMock.defaultResponseInit', () => parseInit(given, setup))
}

/** Serves an empty 200. If `json()` then fails, its error explains why the body was empty. */
function emptyResponder(routes: RoutesAtCall): Responder {
  return {
    kind: 'empty',
    *respond(serving) {
      const response = yield* serve({ init: {}, body: { content: '', type: TEXT } }, serving)
      const hint = (): string => emptyBodyHint({ call: serving.call, routes })
      return prepare(response, { onJsonError: (error) => addHint(error, hint) })
    },
  }
}

export const alwaysMock = (): boolean => true
