import { evaluateFile } from '../platform/modules'
import type * as Core from './core'

declare const jest: unknown

// The global object outlives `resetModules()`, so a test file has one copy of the core.
const CORE = Symbol.for('jest-fetch-mock.core')

/**
 * Jest would compile the core again for every test file,
 * which costs more than everything else combined.
 */
export function loadCore(): typeof Core {
  const loaded = Reflect.get(globalThis, CORE) as typeof Core | undefined
  if (loaded) return loaded
  const scope = { require, jest: typeof jest === 'undefined' ? undefined : jest }
  const core = evaluateFile(`${__dirname}/core.js`, scope) as typeof Core
  Reflect.defineProperty(globalThis, CORE, { value: core, configurable: true })
  return core
}
