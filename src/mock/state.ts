import type { Call } from '../call/call'
import type { Setup } from '../call/setup'
import type { Classes } from '../classes/family'
import type { Reporter } from '../failures/reporter'
import type { Installer } from '../install/installer'
import type { Matcher } from '../matching/matcher'
import type { FetchMock } from '../types/fetchMock'
import type { FetchMockOptions } from '../types/options'
import type { Scope, ScopeList, Scopes } from './scope'
import type { StrictMode } from './strict'

export interface Options extends Required<Omit<FetchMockOptions, 'allowNetwork'>> {
  allowNetwork: boolean | Matcher[]
}

/** Everything that one mock knows. Two mocks share none of it. */
export interface State {
  mock: FetchMock
  scopes: Scopes
  reporter: Reporter
  strict: StrictMode
  installer: Installer
  /** The test file that last used the mock, on a runner whose files can share it. */
  testFile?: object
  options: Options
  classes: Classes
  /** The classes for `classes: 'auto'`, as found before anything was installed. */
  environment: Classes
}

/** The search for the answer to one call. */
export interface Search {
  state: State
  call: Call
  scopes: ScopeList
  /** The scope that is being searched now. */
  scope: Scope
}

/** One use of a method of the mock. */
export interface MethodCall {
  state: State
  scope: Scope
  setup: Setup
}

/**
 * A method validates all its arguments before it changes anything.
 * A method that returns nothing is chainable.
 */
export type Method<Result = void> = (context: MethodCall, args: unknown[]) => Result
