// Loads code past Jest's module registry, where no mock, mapping or reset of a test's can reach it.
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
 * the next, while Jest compiles each module anew.
 */
export function evaluateFile(file: string, { require, jest }: Scope): unknown {
  const source = worker.sourceOfFile(file)
  let run
  try {
    run = globalThis.eval(source) as (...variables: unknown[]) => void
  } catch {
    // An edge runtime's environment forbids it.
    return require(file)
  }
  const module = { exports: {} }
  // In Jest 26's jsdom, `global` is a variable of each module and no global.
  run(require, module, module.exports, file, global, jest, worker.realm)
  return module.exports
}
