// Makes the mock the module `node-fetch`.
import { loadNodeFetch } from '../classes/nodeFetch/crossFetch'
import type { JestObject } from '../platform/jest'
import { createNodeRequire } from '../platform/node'
import { define, type Fields } from '../platform/objects'

/** The copy that this package sees and the project's own, which pnpm and linking keep apart. */
function forEachCopy(action: (name: string) => void): void {
  const projectCopy = (): string => createNodeRequire(`${process.cwd()}/`).resolve('node-fetch')
  for (const find of [() => 'node-fetch', projectCopy]) {
    try {
      action(find())
    } catch {
      // Not installed there, so nothing imports it from there.
    }
  }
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

export function redirectNodeFetch(jest: JestObject, mock: object): void {
  forEachCopy((name) =>
    jest.doMock(name, () => {
      const actual = actualExports(jest, name) as Fields
      for (const key of Object.keys(actual)) if (!(key in mock)) define(mock, key, actual[key])
      return mock
    }),
  )
}

export function restoreNodeFetch(jest: JestObject): void {
  forEachCopy((name) => jest.dontMock(name))
}
