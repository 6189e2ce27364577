// Loads code outside Jest's module registry, where a test's mocks, mappings and resets cannot
// affect it.
import Module = require('module')
import type * as Worker from './worker'

// Inside Jest, `module` is a subclass of the real one.
const parent = Object.getPrototypeOf(Module) as Partial<typeof Module>

export const createNodeRequire = parent.createRequire ?? Module.createRequire
export const worker = createNodeRequire(__filename)('./worker.js') as typeof Worker

interface Scope {
  require: (id: string) => unknown
  jest?: unknown
}

/**
 * Runs a CommonJS file in the test's realm. V8 keeps evaluated code compiled from one test file to
 * the next, while Jest compiles each module again.
 */
export function evaluateFile(file: string, { require, jest }: Scope): unknown {
  const source = worker.sourceOfFile(file)
  let run
  try {
    run = globalThis.eval(source) as (...variables: unknown[]) => void
  } catch {
    // Edge runtime environments forbid `eval`.
    return require(file)
  }
  const module = { exports: {} }
  // In Jest 26's jsdom environment, `global` is a module variable rather than a global.
  run(require, module, module.exports, file, global, jest, worker.realm)
  return module.exports
}
