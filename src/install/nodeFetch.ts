// Makes the mock the module `node-fetch`, in each copy that a test is likely to load.
import { loadNodeFetch } from '../classes/nodeFetch/crossFetch'
import { disk } from '../platform/disk'
import { moduleFolders, resolveFrom } from '../platform/modules'
import { define, type Fields } from '../platform/objects'
import { testPath } from '../runner/expectState'
import type { JestObject } from '../runner/jest'

// Each has a copy of its own where the project's is another major version.
const WRAPPERS = ['cross-fetch', 'isomorphic-fetch']

const found = new Map<string, string[]>()

/** By name as this package sees it, and by path as the project and the test file do. */
export function nodeFetchCopies(): string[] {
  const files = [`${process.cwd()}/package.json`, testPath() ?? []].flat()
  return ['node-fetch', ...files.flatMap(copiesSeenFrom)]
}

function copiesSeenFrom(file: string): string[] {
  const folders = moduleFolders(file)
  // Resolving is slow, most of all when it fails. Plug'n'Play has no folders to go by.
  const isPlain = !process.versions.pnp
  const key = isPlain ? folders.join() : file
  const has = (name: string): boolean =>
    !isPlain || folders.some((folder) => disk.existsSync(`${folder}/${name}`))
  const find = (): string[] => {
    const wrappers = WRAPPERS.filter(has).flatMap((name) => resolveFrom(file, name) ?? [])
    return [...(has('node-fetch') ? [file] : []), ...wrappers].flatMap(
      (from) => resolveFrom(from, 'node-fetch') ?? [],
    )
  }
  const copies = found.get(key) ?? find()
  found.set(key, copies)
  return copies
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

export function redirectNodeFetch(jest: JestObject, copy: string, mock: object): void {
  attempt(() =>
    jest.doMock(copy, () => {
      const actual = actualExports(jest, copy) as Fields
      for (const key of Object.keys(actual)) if (!(key in mock)) define(mock, key, actual[key])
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
