import { disk } from './disk'
import { createNodeRequire, nodeRequire } from './node'

interface Scope {
  require: (id: string) => unknown
  jest?: unknown
}

/**
 * Runs a CommonJS file in the test's realm but outside Jest's registry, so that `automock`,
 * `moduleNameMapper` and Jest's ban on loading between tests cannot get in the way. V8 also keeps
 * code made by `new Function` compiled from one test file to the next, which Jest's own is not.
 */
export function evaluateFile(file: string, scope: Scope): unknown {
  const module = { exports: {} }
  // In Jest 26's jsdom, `global` is a variable of each module and no global.
  const variables = { ...scope, module, exports: module.exports, __filename: file, global }
  const source = `${disk.readFileSync(file, 'utf8')}\n//# sourceURL=${encodeURI(file)}`
  let run
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see above
    run = new Function(...Object.keys(variables), source)
  } catch {
    return scope.require(file) // an environment that forbids it, such as an edge runtime's
  }
  Reflect.apply(run, undefined, Object.values(variables))
  return module.exports
}

const evaluated = new Map<string, unknown>()

/** Evaluates a module once, and with it the files of its own that it requires. */
export function loadPrivately(id: string, resolver: NodeJS.Require = nodeRequire): unknown {
  const file = resolver.resolve(id)
  if (!evaluated.has(file)) {
    const local = createNodeRequire(file)
    const require = (name: string): unknown =>
      name.startsWith('.') ? loadPrivately(name, local) : local(name)
    evaluated.set(file, evaluateFile(file, { require }))
  }
  return evaluated.get(file)
}

/** The folders that `require` would search from that file, of those that exist. */
export function moduleFolders(file: string): string[] {
  return (
    createNodeRequire(file)
      .resolve.paths('any')
      ?.filter((folder) => disk.existsSync(folder)) ?? []
  )
}

/** The file that `require(name)` would load from that one, if any. */
export function resolveFrom(file: string, name: string): string | undefined {
  try {
    return createNodeRequire(file).resolve(name)
  } catch {
    return undefined
  }
}
