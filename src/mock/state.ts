import type { Classes } from '../classes/classes'
import type { Call } from '../http/call'
import type { Installer } from '../install/installer'
import type { History } from '../routing/history'
import type { Routes } from '../routing/routes'
import type { FetchMock } from '../types'
import type { Options } from './options'
import type { Spy } from './spy'
import type { StrictMode } from './strict'

/** All that one mock knows. No two share any of it. */
export interface State {
  mock: FetchMock
  /** `jest`, or what was given in its place. */
  framework: object
  /** Decides what is answered. */
  replies: Spy
  /** Decides whether a call is mocked. */
  rules: Spy
  routes: Routes
  history: History
  strict: StrictMode
  installer: Installer
  options: Options
  classes: Classes
  /** What `classes: 'auto'` means here, as found before anything was installed. */
  environment: Classes
  /** The call being put to one of the two spies, which pass on only fetch's own arguments. */
  current?: Call
}
