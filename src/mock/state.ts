import type { Setup } from '../call/setup'
import type { Classes } from '../classes/family'
import type { Reporter } from '../failures/reporter'
import type { History } from '../history/history'
import type { Installer } from '../install/installer'
import type { Replay } from '../replay/replay'
import type { Routes } from '../routes/routes'
import type { FetchMock, MockFunctionFactory } from '../types'
import type { MockFunction } from './mockFunction'
import type { Options } from './options'
import type { StrictMode } from './strict'

/** The part of a mock's state that a concurrent test has for itself. */
export interface TestState {
  /** This mock function decides what the answer is. */
  replies: MockFunction
  /** This mock function decides whether a call is mocked. */
  rules: MockFunction
  routes: Routes
  defaults: Routes
  replays: Replay[]
  history: History
}

/** All that one mock knows. No two share any of it. */
export interface State extends TestState {
  /** Only a concurrent test's state has this. It holds what was set outside any such test. */
  outside?: State
  /** What a call runs when no reply is set. */
  answer: (state: State, args: unknown[]) => unknown
  mock: FetchMock
  /** `jest`, or what was given in its place. */
  framework: MockFunctionFactory
  /** It outlives resets, as code under test may keep a token from one test to the next. */
  hasServedPlaceholder?: boolean
  reporter: Reporter
  strict: StrictMode
  installer: Installer
  /** The test file that last used the mock, on a runner whose files can share it. */
  testFile?: object
  options: Options
  classes: Classes
  /** What `classes: 'auto'` means here, as found before anything was installed. */
  environment: Classes
}

/** A method checks all its arguments before it changes anything. If it returns nothing, it chains. */
export type Method<Result = void> = (state: State, setup: Setup, args: unknown[]) => Result
