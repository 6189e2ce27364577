// Builds the two mock functions, `fetch` and `isMocking`, and attaches the API to them.
import { parseFixedReply, parseInit } from '../call/reply'
import { createResponse } from '../call/response'
import { Setup } from '../call/setup'
import { publicClass } from '../classes/constructors'
import { markFetch } from '../classes/family'
import { prepare } from '../classes/prepare'
import { environmentClasses } from '../classes/select'
import { STATIC_NAMES, staticsFor } from '../classes/statics'
import { INSPECT, registerMatchers, type Inspection } from '../expect/matchers'
import { Reporter } from '../failures/reporter'
import { Installer } from '../install/installer'
import { readGlobal } from '../platform/globals'
import { defineGetter, defineHidden, setFunctionName } from '../platform/objects'
import { runner } from '../runners/current'
import { badValue, withMethodName } from '../text/errors'
import type { FetchMock } from '../types/fetchMock'
import type { MockFunctionFactory } from '../types/jestMock'
import type { FetchMockOptions } from '../types/options'
import { wrapForBun } from './bunWrapper'
import { answerCall, createFetch, handleCall, syncWithRunner } from './fetch'
import { exposeJestApi } from './jestApi'
import { addMethods } from './methods'
import { configure, DEFAULT_OPTIONS } from './options'
import { Scope, Scopes } from './scope'
import type { State } from './state'
import { StrictMode } from './strict'

function createState(framework: MockFunctionFactory): State {
  // The state is filled in below, because its parts refer to it.
  const state = {} as State
  const environment = environmentClasses()
  const scopes = new Scopes(
    framework,
    (scope, args) => answerCall(state, scope, args),
    () => state.options.concurrent,
  )
  // The cast holds once createFetchMock has added the methods.
  const mock = wrapForBun(framework, scopes.file.replies, createFetch(state)) as FetchMock
  return Object.assign<State, State>(state, {
    mock,
    scopes,
    reporter: new Reporter(state),
    strict: new StrictMode(),
    installer: new Installer(
      framework,
      mock,
      (url, init, client) => handleCall(state, undefined, [url, init], client) as Promise<Response>,
    ),
    testFile: runner.currentFile(),
    options: DEFAULT_OPTIONS,
    classes: environment,
    environment,
  })
}

function addProperties(state: State): void {
  const { mock, scopes, installer, environment } = state
  const isMocking = (...args: unknown[]): unknown => scopes.current.rules.call(undefined, args)
  const current = (): Scope => {
    if (state.testFile) syncWithRunner(state)
    return scopes.current
  }
  exposeJestApi(scopes.file.replies, mock, () => current().replies, state.reporter)
  exposeJestApi(scopes.file.rules, isMocking, () => current().rules)
  Object.assign(mock, {
    isMocking,
    realFetch: environment.fetch,
    defaultResponseInit: undefined,
    Response: createResponseFactory(state),
    default: mock,
  })
  defineGetter(mock, 'usingNativeFetch', () => state.classes.family.isNative)
  for (const name of ['Headers', 'Request'] as const) {
    defineGetter(mock, name, () => {
      if (installer.enabled) return readGlobal(name)
      return state.classes.isBridged ? publicClass(state.classes, name) : state.classes[name]
    })
  }
  // Together with `default`, these let the mock replace the modules node-fetch and cross-fetch.
  defineHidden(mock, '__esModule', true)
  defineHidden(mock, 'fetch', mock)
  defineHidden(mock, INSPECT, (): Inspection => {
    const { history, routes, replies } = current()
    return {
      calls: history.calls,
      invalid: history.invalid,
      routes: routes.all,
      queued: replies.queued,
    }
  })
  markFetch(mock, environment)
}

export function createFetchMock(
  framework: MockFunctionFactory,
  options?: FetchMockOptions,
): FetchMock {
  return withMethodName('createFetchMock', () => {
    if (typeof framework?.fn !== 'function') {
      throw badValue(
        'The first argument',
        "Jest's jest, Vitest's vi or another object with fn()",
        framework,
      )
    }
    const { expect } = framework
    if (expect !== undefined && typeof expect?.extend !== 'function') {
      throw badValue('expect', "an expect that has extend(), such as the package expect's", expect)
    }
    // Tracking starts now, because once a hook calls `replay()` it is too late to find out which
    // hook is running.
    runner.watchHooks()
    const state = createState(framework)
    addProperties(state)
    addMethods(state)
    configure(state, new Setup({ name: 'createFetchMock' }, state.reporter), options)
    registerMatchers(expect)
    return state.mock
  })
}

/** Creates `fetchMock.Response`, which works with or without `new`. */
function createResponseFactory(state: Pick<State, 'classes' | 'reporter'>): object {
  function Response(given: unknown, init: unknown): Response {
    const setup = state.reporter.setup({ name: 'Response' }, Response as () => unknown)
    const reply = withMethodName('fetchMock.Response', () =>
      parseFixedReply(given, parseInit(init, setup), setup),
    )
    const recipient = { classes: state.classes }
    if (reply.response) return reply.response
    return createResponse(reply.body, reply.init, recipient)
  }
  setFunctionName(Response, 'Response')
  defineHidden(
    Response,
    Symbol.hasInstance,
    (value: unknown) => value instanceof state.classes.Response,
  )
  for (const name of STATIC_NAMES) {
    defineHidden(Response, name, (...args: unknown[]) => {
      const Class = publicClass(state.classes, 'Response')
      const owner = name in Class ? Class : staticsFor(Class)
      return prepare(Reflect.apply(owner[name], owner, args) as Response, {
        isMixed: state.classes.isMixed,
      })
    })
  }
  return Response
}
