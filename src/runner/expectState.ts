// The private state of `expect`, which Jest and Vitest keep under one key.
import { onAssigned } from '../platform/objects'
import { vitestTestPath } from './vitest'

interface ExpectState {
  testPath?: string
  currentTestIdentity?: () => unknown
  currentConcurrentTestName?: () => unknown
}

export function expectState(): ExpectState | undefined {
  const shared = Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as
    { state?: ExpectState } | undefined
  return shared?.state
}

/** None during Jest's `setupFiles`. */
export function testPath(): string | undefined {
  return expectState()?.testPath ?? vitestTestPath()
}

/**
 * Calls back when `setupFiles` are over: `expect` exists and the test file is known, but has not
 * been loaded. With `injectGlobals` off, that moment cannot be seen.
 */
export function afterSetupFiles(callback: () => void): void {
  onAssigned(globalThis, 'expect', () => onAssigned(expectState() ?? {}, 'testPath', callback))
}
