// Loads code past Jest's module registry, where no mock, mapping or reset of a test's can reach it.
import Module = require('module')
import type * as Worker from './worker'

// Inside Jest, `module` is a subclass of the real one.
const parent = Object.getPrototypeOf(Module) as Partial<typeof Module>

export const createNodeRequire = parent.createRequire ?? Module.createRequire
export const nodeRequire = createNodeRequire(__filename)
export const worker = nodeRequire('./worker.js') as typeof Worker

interface Scope {
  require: (id: string) => unknown
  jest?: unknown
}

/**
 * Runs a CommonJS file in the test's realm. V8 keeps code that `new Function` made compiled from
 * one test file to the next, while Jest compiles each module anew.
 */
export function evaluateFile(file: string, scope: Scope): unknown {
  const module = { exports: {} }
  // In Jest 26's jsdom, `global` is a variable of each module and no global.
  const variables = { ...scope, module, exports: module.exports, __filename: file, global }
  const source = worker.sourceOfFile(file)
  let run
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see above
    run = new Function(...Object.keys(variables), source)
  } catch {
    // An edge runtime's environment forbids it.
    return scope.require(file)
  }
  Reflect.apply(run, undefined, Object.values(variables))
  return module.exports
}
