// The entry of dist/core.js, which holds all that the package's entry points share.
import { createFetchMock } from './createFetchMock'
import { fillInMissingGlobals } from './install/globals'
import { inSetupFiles, runningJest } from './runner/jest'
import { define } from './platform/objects'
import type { FetchMock } from './types'

export { createFetchMock }

// On the test's global object, which outlives jest.resetModules().
const INSTANCE = Symbol.for('jest-fetch-mock.instance')

function createMainMock(): FetchMock {
  if (!runningJest) {
    throw new Error(
      'jest-fetch-mock was imported outside Jest. With another runner, use ' +
        "createFetchMock from 'jest-fetch-mock/factory', as in createFetchMock(vi).",
    )
  }
  const mock = createFetchMock(runningJest)
  define(globalThis, INSTANCE, mock)
  return Object.assign(mock, { fetchMock: mock, createFetchMock })
}

/** What importing the main entry does. */
export function importMainMock(): FetchMock {
  const mock = (globalThis as { [INSTANCE]?: FetchMock })[INSTANCE] ?? createMainMock()
  globalThis.fetchMock = mock
  fillInMissingGlobals()
  if (inSetupFiles()) mock.enableMocks()
  return mock
}
