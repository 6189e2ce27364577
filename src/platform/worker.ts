// The entry of dist/worker.js. Node itself loads it once for all the test files of a Jest worker,
// so it can cache what it finds on the disk. It must not keep any object from a test, because that
// would leak.
import { existsSync, readFileSync, statSync } from 'fs'
import { createRequire } from 'module'
import { dirname, isAbsolute } from 'path'

// These are saved now, because a test may spy on them.
const exists = existsSync
const readFile = readFileSync
const stat = statSync

export const realm = globalThis

export function requireBuiltin(name: string): unknown {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it is loaded on first use
  return require(name)
}

/** False while a test has replaced the file system, as mock-fs does. */
export function isDiskUnmocked(): boolean {
  return exists(__filename)
}

const sources = new Map<string, { changedAt: number; text: string }>()

/**
 * Returns a CommonJS file as the source of a function. The file is read again only if it has
 * changed and the file system is not mocked.
 */
export function sourceOfFile(file: string): string {
  const known = sources.get(file)
  if (known && !isDiskUnmocked()) return known.text
  const changedAt = stat(file).mtimeMs
  if (known?.changedAt === changedAt) return known.text
  const text = `(function (require, module, exports, __filename, global, jest, realm) {${readFile(file, 'utf8')}\n})\n//# sourceURL=${encodeURI(file)}`
  sources.set(file, { changedAt, text })
  return text
}

/** Returns the file that `require(name)` would load from the given file, if any. */
function resolveFrom(file: string, name: string): string | undefined {
  try {
    return createRequire(file).resolve(name)
  } catch {
    return undefined
  }
}

/** Bun resolves the name to a built-in module, which is not a file. */
function findNodeFetch(): string {
  const crossFetch = resolveFrom(__filename, 'cross-fetch') ?? __filename
  const named = resolveFrom(crossFetch, 'node-fetch')
  if (named && isAbsolute(named)) return named
  return resolveFrom(crossFetch, 'node-fetch/lib/index.js') ?? 'node-fetch'
}

/** cross-fetch's copy of node-fetch, and the two packages that it requires. */
export const nodeFetchFile = findNodeFetch()
export const urlPolyfillFile = resolveFrom(nodeFetchFile, 'whatwg-url')
export const hasEncodingPackage = !!resolveFrom(nodeFetchFile, 'encoding')

// The file is read now, because the file system may be mocked by the time of the first call.
if (exists(nodeFetchFile)) sourceOfFile(nodeFetchFile)

// Each package has its own copy if the project uses a different major version.
const WRAPPERS = ['cross-fetch', 'isomorphic-fetch']

const copiesByFolder = new Map<string, string[]>()

/** The copies of node-fetch that the working directory and the test file would load. */
export function nodeFetchCopies(testFile: string | undefined): string[] {
  const files = [`${process.cwd()}/package.json`, ...(testFile ? [testFile] : [])]
  return files.flatMap((file) => copiesByFolder.get(dirname(file)) ?? findCopies(file))
}

function findCopies(file: string): string[] {
  if (!isDiskUnmocked()) return []
  const wrappers = WRAPPERS.flatMap((name) => resolveFrom(file, name) ?? [])
  const copies = [file, ...wrappers].flatMap((from) => resolveFrom(from, 'node-fetch') ?? [])
  copiesByFolder.set(dirname(file), copies)
  return copies
}
