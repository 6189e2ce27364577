// Builds the two mock functions, `fetch` and `isMocking`, and chains the API onto them.
import { publicClass } from './classes/constructors'
import { markFetch } from './classes/family'
import { environmentClasses } from './classes/select'
import { INSPECT, type Inspection } from './expect/matchers'
import { Origin } from './http/origin'
import { Installer } from './install/installer'
import { answerCall, mockedFetch, parseCall } from './mock/fetch'
import { exposeSpy } from './mock/jestApi'
import { Journal } from './mock/journal'
import { addMethods } from './mock/methods'
import { configure, DEFAULT_OPTIONS } from './mock/options'
import { createResponseFactory } from './mock/responseFactory'
import { alwaysMock } from './mock/rules'
import { Spy } from './mock/spy'
import type { State } from './mock/state'
import { StrictMode } from './mock/strict'
import { badValue, naming } from './platform/errors'
import { readGlobal } from './platform/globals'
import { define, defineGetter } from './platform/objects'
import { History } from './routing/history'
import { Routes } from './routing/routes'
import type { FetchMock, FetchMockOptions, MockFunctionFactory } from './types'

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
