// What the library needs to know of the Jest that runs it.

import { circus } from './circus'
import { testPath } from './expectState'
import { vitestExports } from './vitest'

export interface JestObject {
  fn(): unknown
  doMock(name: string, factory: () => unknown): unknown
  dontMock(name: string): unknown
  requireActual(name: string): unknown
}

export interface Expect {
  extend(matchers: object): void
  getState(): { currentTestName?: string }
}

interface TestGlobals {
  jest?: JestObject
  expect?: Expect
  afterEach?: (hook: () => void) => void
}

declare const jest: JestObject | undefined

const globals = globalThis as TestGlobals & Record<symbol, unknown>

/** With `injectGlobals: false`, Jest offers its globals through this module alone. */
function uninjectedGlobals(): TestGlobals {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- throws outside Jest
    return require('@jest/globals') as TestGlobals
  } catch {
    return {}
  }
}

export const runningJest = typeof jest === 'undefined' ? uninjectedGlobals().jest : jest

export function testGlobal<Name extends 'expect' | 'afterEach'>(name: Name): TestGlobals[Name] {
  return (
    globals[name] ??
    (runningJest ? uninjectedGlobals() : (vitestExports() as TestGlobals | undefined))?.[name]
  )
}

/** False for Vitest's `vi` and other look-alikes, which have no module registry to match. */
export function isJest(framework: object | undefined): framework is JestObject {
  return !!framework && 'requireActual' in framework
}

export function inSetupFiles(): boolean {
  return isJest(runningJest) && !testPath()
}

export function currentTestName(): string | undefined {
  return testGlobal('expect')?.getState().currentTestName
}

/** True from the first `beforeAll` on, when registering a hook would fail a test. */
export function testsHaveStarted(): boolean {
  return circus()?.hasStarted ?? currentTestName() !== undefined
}
