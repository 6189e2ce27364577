// The public `jest` object, which Bun and other runners imitate.
import { host } from '../platform/host'
import type { TestGlobals } from './runner'

export interface JestObject {
  fn(): unknown
  doMock(name: string, factory: () => unknown, options?: { virtual: boolean }): unknown
  dontMock(name: string): unknown
  requireActual(name: string): unknown
  /** Jest has this from 29.5 on. */
  isEnvironmentTornDown?(): boolean
}

declare const jest: JestObject | undefined

/** With `injectGlobals: false`, Jest offers its globals only through this module. */
export function importJestGlobals(): TestGlobals & { jest?: JestObject } {
  try {
    return host.require('@jest/globals') as TestGlobals
  } catch {
    return {}
  }
}

export const runningJest = typeof jest === 'undefined' ? importJestGlobals().jest : jest

/**
 * False for Vitest's `vi`, Bun's `jest` and other imitations, which lack Jest's module registry.
 */
export function isJest(framework: object | undefined): framework is JestObject {
  return !!framework && 'requireActual' in framework && 'setMock' in framework
}
