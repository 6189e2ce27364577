// The way of a call, from top to bottom. The numbers are the steps of "The order in which a call is
// answered" in the manual.
//
// A call goes through a real `jest.fn`, so that Jest records it and keeps the queue of replies.
// `recordCall` calls that function, and Jest then runs the next implementation. Each reply that a
// test sets is an implementation which comes back here, to `answerCall`. Jest hands it only fetch's
// own arguments, so the mock function keeps the parsed `Call` at hand meanwhile.
import { pendingPart, TEXT } from '../body/encode'
import type { SharedStream } from '../body/sharedStream'
import { Call, type Client } from '../call/call'
import { isLocalUrl, localUrlResponder, unknownBlobResponder } from '../call/localUrl'
import { followRedirect } from '../call/redirect'
import { parseInit, type Init } from '../call/reply'
import { serve, type Responder } from '../call/serve'
import { Setup } from '../call/setup'
import { OUTBOUND, type Outbound } from '../classes/crossFetch'
import { prepare } from '../classes/prepare'
import type { LoggedCall } from '../failures/testLog'
import { emptyBodyHint, strictMessage } from '../failures/unanswered'
import {
  ignore,
  inCallOrder,
  onAbort,
  ready,
  runSteps,
  wait,
  type MaybePromise,
  type Steps,
} from '../platform/async'
import { addHint, refusal, withMethodName } from '../platform/errors'
import { isRequest, ownValue, tagOf } from '../platform/objects'
import type { RoutesAtCall } from '../routes/routes'
import { runner } from '../runners/current'
import type { MockFunction } from './mockFunction'
import { networkResponder } from './passThrough'
import { refuseUnrecorded, replayResponder } from './replays'
import type { State } from './state'
import { findState } from './testState'

/** A reply set by `mockResponse` (standing), `mockResponseOnce` (queued) or `once` (forced). */
export interface SetReply extends Responder {
  rank: 'standing' | 'queued' | 'forced'
}

/** Makes the function that becomes the global `fetch`. */
export function createFetch(state: State): (this: unknown, ...args: unknown[]) => unknown {
  return function mockedFetch(...args) {
    // A call that was let through may come back here from a spy on cross-fetch, on its way out.
    const send = ownValue(this, OUTBOUND) as Outbound[typeof OUTBOUND]
    if (send) return send(...args)
    if (runner.isOwnCall(args)) {
      const realFetch = state.environment.fetch
      return args.length
        ? (Reflect.apply(realFetch, undefined, args) as unknown)
        : Promise.resolve()
    }
    return inCallOrder(handleCall(state, this, args))
  }
}

/** Turns fetch's arguments into a `Call`. Clients other than fetch come in here. */
export function handleCall(shared: State, self: unknown, args: unknown[], via?: Client): unknown {
  beforeUse(shared)
  const state = findState(shared)
  let call: Call
  try {
    call = new Call(args[0], args[1], state.classes, via)
  } catch (error) {
    // Jest still records it, and `answerCall` rejects it with the same error.
    state.history.recordInvalid(error as Error)
    state.reporter.add({ input: args[0], problem: error as Error })
    return state.replies.call(self, args)
  }
  // Suites read the body of the Request that they find in `mock.calls`. See requests.test.ts.
  if (state.classes.isMixed && call.body && isRequest(call.input)) {
    prepare(call.input, { isMixed: true })
  }
  return recordCall(state, call, () => state.replies.call(self, args, call))
}

/** 1. Notes the call, and lets the `jest.fn` run its next queued implementation, or else its standing one. */
function recordCall(state: State, call: Call, callJestFn: () => unknown): unknown {
  state.history.record(call)
  state.reporter.add({ call, routes: routesAtCall(state) })
  call.outcome = runJestFn(state.replies, call, callJestFn)
  const upload = pendingPart(call.body)
  // Assertions must see the body afterwards, whoever has answered.
  if (upload?.finite && tagOf(call.outcome) === 'Promise') {
    call.outcome = (call.outcome as Promise<unknown>).finally(() => upload.load().catch(ignore))
  }
  return call.outcome
}

function runJestFn(replies: MockFunction, call: Call, callJestFn: () => unknown): unknown {
  call.answeredBy = undefined
  const outcome = callJestFn()
  // A rejection and the test's own implementation answer without coming to `answerCall`.
  call.answeredBy ??= { kind: 'set', setup: replies.standingSetup }
  return outcome
}

/** This is the implementation that Jest runs. `reply` is the one whose turn it is, if any is set. */
export function answerCall(state: State, args: unknown[], reply?: SetReply): Promise<Response> {
  let call: Call
  try {
    call = state.replies.callFor(args, state.classes)
  } catch (invalid) {
    return Promise.reject(invalid)
  }
  const steps = runResponder(state, call, chooseResponder(state, call, reply))
  const upload = pendingPart(call.body)
  return runSteps(upload ? whileUploading(upload, call.signal, steps) : steps, call.signal)
}

function* chooseResponder(state: State, call: Call, reply?: SetReply): Steps<Responder> {
  // 2. A hold or a route answers, unless a queued reply goes first.
  const isQueued = reply && reply.rank !== 'standing'
  const route = !isQueued && state.routes.all.length > 0 && (yield* state.routes.take(call))
  if (route) return route

  // 3. `isMocking` may let it through. `once` overrules the standing rule, but not a queued one.
  const { rules, options, mock } = state
  if (reply?.rank === 'forced' && !rules.queued) rules.set(alwaysMock, 'once')
  const isRuledOn = call.isRuledOn
  if (state.outside) call.isRuledOn = !rules.isAtDefault
  if (!isRuledOn && !rules.call(undefined, [call.input, call.init], call)) {
    // node-fetch and `allowNetwork` would refuse a local URL. A replaced `realFetch` may see it.
    const needsNoNetwork =
      isLocalUrl(call) && (options.allowNetwork !== true || mock.realFetch === call.classes.fetch)
    if (!needsNoNetwork) return networkResponder(state)
    return localUrlResponder(call) ?? unknownBlobResponder
  }

  // 4. The reply from step 1 answers.
  if (reply) return reply

  // 5. A data: or blob: URL returns its own content.
  if (isLocalUrl(call) && state.outside) return outsideResponder(state.outside)
  return localUrlResponder(call) ?? (yield* chooseFallback(state, call))
}

function* chooseFallback(state: State, call: Call): Steps<Responder> {
  // 6. A replay answers or records, or else a default route answers.
  const { replays, defaults, options, strict } = state
  if (replays.length) yield* wait(call.loadBody())
  const fallback = replayResponder(state, call) ?? (yield* defaults.take(call))
  if (fallback) return fallback

  // What a concurrent test has no answer to starts again at step 1, with what was set outside.
  if (state.outside) return outsideResponder(state.outside)

  // 7. Nothing matches, so the call is refused or gets an empty reply.
  const own = findState(state)
  const logged: LoggedCall = { call, routes: routesAtCall(own) }
  if (options.concurrent && own === state) state.reporter.addStray(logged)
  const inUse = own === state ? replays : [...own.replays, ...replays]
  if (inUse.length) return refuseUnrecorded(state, inUse, logged)
  return options.strict
    ? strict.refuse(refusal(strictMessage(logged)))
    : emptyResponder(logged.routes)
}

function outsideResponder({ replies }: State): Responder {
  return {
    kind: 'set',
    respond: ({ call }) =>
      ready(runJestFn(replies, call, () => replies.callUnrecorded(call)) as Promise<Response>),
  }
}

/** Gets the response from whoever is chosen, and follows it if it is a redirect. */
function* runResponder(
  state: State,
  call: Call,
  choosing: Steps<Responder>,
): Steps<MaybePromise<Response>> {
  const responder = (call.answeredBy = yield* choosing)
  const isReal = responder.kind === 'network'
  const response = yield* responder.respond({
    call,
    defaults: isReal ? undefined : defaultInit(state),
  })

  const { followRedirects } = state.options
  if (!responder.followsRedirects && (isReal || !followRedirects)) return response
  const own = findState(state)
  return yield* followRedirect(yield* wait(response), call, (hop) =>
    followRedirects
      ? // The next request takes its turn like any call, but is not one in `mock.calls`.
        wait(recordCall(own, hop, () => own.replies.callUnrecorded(hop)) as Promise<Response>)
      : // Without the option, a recorded redirect leads on through the recordings.
        runResponder(state, hop, chooseFallback(state, hop)),
  )
}

/** Reads as much of an upload as there is before the reply, so that assertions can see it. */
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

/** Catches up with the runner, which says nothing when its set-up ends or another file begins. */
export function beforeUse(state: State): void {
  if (state.installer.isUnfinished) state.installer.finish()
  const file = state.testFile && runner.currentFile()
  if (!file || file === state.testFile) return
  state.testFile = file
  // What these options set up has ended with the last file, and only this file can ask for more.
  state.options = { ...state.options, http: false, undici: false, concurrent: false }
  state.mock.resetMocks()
}

function routesAtCall({ routes: { all, removed }, defaults, outside }: State): RoutesAtCall {
  const fallbacks = outside
    ? [...defaults.all, ...outside.routes.all, ...outside.defaults.all]
    : defaults.all
  return { all, count: all.length, fallbacks, removed }
}

function defaultInit({ mock, reporter }: State): Init | undefined {
  const given = mock.defaultResponseInit
  return (
    given &&
    withMethodName('fetchMock.defaultResponseInit', () =>
      parseInit(given, new Setup({ name: 'defaultResponseInit' }, reporter)),
    )
  )
}

/** `json()` fails on this reply, and then says why. */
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
