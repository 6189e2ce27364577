// Replaces the module `node-fetch` with the mock, in each copy that a test is likely to load.
import { loadNodeFetch } from '../classes/crossFetch'
import { noteNodeFetchReplaced } from '../failures/nockHint'
import { host } from '../platform/host'
import { defineHidden, type Fields } from '../platform/objects'
import { runner } from '../runners/current'
import type { JestObject } from '../runners/jestObject'

/**
 * Lists node-fetch by its name as this package sees it,
 * and by its paths from the project and the test.
 */
export function nodeFetchCopies(): string[] {
  return [
    'node-fetch',
    ...host.node('node-fetch').modules.worker.nodeFetchCopies(runner.testPath()),
  ]
}

function actualExports(jest: JestObject, name: string): object {
  try {
    const actual = jest.requireActual(name) as object
    if ('FetchError' in actual) return actual
  } catch {
    // Version 3 is an ES module, which cannot be required.
  }
  return loadNodeFetch()
}

/** Makes an import of this copy return the mock, which gains node-fetch's other exports. */
export function redirectNodeFetch(jest: JestObject, copy: string, mock: object): void {
  attempt(() =>
    jest.doMock(copy, () => {
      noteNodeFetchReplaced()
      const actual = actualExports(jest, copy) as Fields
      for (const key of Object.keys(actual)) {
        if (!(key in mock)) defineHidden(mock, key, actual[key])
      }
      return mock
    }),
  )
}

export function restoreNodeFetch(jest: JestObject, copy: string): void {
  attempt(() => jest.dontMock(copy))
}

function attempt(action: () => void): void {
  try {
    action()
  } catch {
    // Jest cannot resolve it, so no test imports it.
  }
}
