// The entry of dist/core.js, which holds all that the package's entry points share.
import { fillInMissingGlobals } from '../install/globals'
import { INSTANCE } from '../platform/symbols'
import { createFetchMock } from '../mock/createFetchMock'
import { defineHidden } from '../platform/objects'
import { runner } from '../runners/current'
import { runningJest } from '../runners/jestObject'
import type { FetchMock } from './types'

export { createFetchMock }

function createMainMock(): FetchMock {
  if (!runningJest) {
    throw new Error(
      'jest-fetch-mock was imported outside Jest. With Vitest, use jest-fetch-mock/vitest. ' +
        "With another runner, use createFetchMock from 'jest-fetch-mock/factory'.\n" +
        "In place of jest-fetch-mock/cross-fetch, pass the option classes: 'cross-fetch'.",
    )
  }
  const mock = createFetchMock(runningJest)
  defineHidden(globalThis, INSTANCE, mock)
  return Object.assign(mock, { fetchMock: mock, createFetchMock })
}

/** The side effects of importing the main entry. */
export function importMainMock(): FetchMock {
  const mock = (globalThis as { [INSTANCE]?: FetchMock })[INSTANCE] ?? createMainMock()
  globalThis.fetchMock = mock
  fillInMissingGlobals()
  if (runner.inSetupFiles()) mock.enableMocks()
  return mock
}
