// Builds the two mock functions, `fetch` and `isMocking`, and chains the API onto them.
import { parseFixedReply, parseInit } from '../call/reply'
import { createResponse } from '../call/response'
import { Origin } from '../call/setup'
import { publicClass } from '../classes/constructors'
import { markFetch } from '../classes/family'
import { prepare } from '../classes/prepare'
import { environmentClasses } from '../classes/select'
import { STATIC_NAMES, staticsFor } from '../classes/statics'
import { INSPECT, type Inspection } from '../expect/matchers'
import { Journal } from '../failures/testLog'
import { History } from '../history/history'
import { Installer } from '../install/installer'
import { badValue, naming } from '../platform/errors'
import { readGlobal } from '../platform/globals'
import { define, defineGetter } from '../platform/objects'
import { Routes } from '../routes/routes'
import type { FetchMock, FetchMockOptions, MockFunctionFactory } from '../types'
import { alwaysMock, answerCall, mockedFetch, parseCall } from './fetch'
import { addMethods } from './methods'
import { exposeSpy, Spy } from './mockFunction'
import { configure, DEFAULT_OPTIONS } from './options'
import type { State } from './state'
import { StrictMode } from './strict'

function createState(framework: MockFunctionFactory): State {
  const mock = function (this: unknown, ...args: unknown[]) {
    return mockedFetch(state, this, args)
  } as FetchMock // once createFetchMock has added the methods
  const environment = environmentClasses()
  const replies = new Spy(framework, 'fetch', (...args) => answerCall(state, args))
  const state: State = {
    mock,
    framework,
    replies,
    rules: new Spy(framework, 'isMocking', alwaysMock),
    routes: new Routes(),
    defaults: new Routes(),
    replays: [],
    journal: new Journal(() => state.options),
    history: new History(() => replies.calls),
    strict: new StrictMode(),
    installer: new Installer(
      framework,
      mock,
      (url, init) => parseCall(state, undefined, [url, init], 'xhr') as Promise<Response>,
    ),
    options: DEFAULT_OPTIONS,
    classes: environment,
    environment,
  }
  return state
}

function addProperties(state: State): void {
  const { mock, replies, rules, routes, history, installer, environment } = state
  const isMocking = (...args: unknown[]): unknown => rules.call(undefined, args)
  exposeSpy(replies, mock, state.journal)
  exposeSpy(rules, isMocking)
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
    configure(state, new Origin('createFetchMock', state.journal), options)
    return state.mock
  })
}

/** `fetchMock.Response`, which has always worked with or without `new`. */
function createResponseFactory(state: Pick<State, 'classes' | 'journal'>): object {
  function Response(given: unknown, init: unknown): Response {
    const origin = state.journal.origin('Response', Response as () => unknown)
    const reply = naming('fetchMock.Response', () =>
      parseFixedReply(given, parseInit(init, origin), origin),
    )
    const recipient = { classes: state.classes }
    if (reply.response) return reply.response
    return createResponse(reply.body, reply.init, recipient)
  }
  define(Response, Symbol.hasInstance, (value: unknown) => value instanceof state.classes.Response)
  for (const name of STATIC_NAMES) {
    define(Response, name, (...args: unknown[]) => {
      const Class = publicClass(state.classes, 'Response')
      const owner = name in Class ? Class : staticsFor(Class)
      return prepare(Reflect.apply(owner[name], owner, args) as Response, {
        isMixed: state.classes.isMixed,
      })
    })
  }
  return Response
}
