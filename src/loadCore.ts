import { evaluateFile } from './platform/modules'
import type * as Core from './core'

declare const jest: unknown

/** Jest would compile the core anew for every test file, which costs more than all the rest. */
export function loadCore(): typeof Core {
  const scope = { require, jest: typeof jest === 'undefined' ? undefined : jest }
  return evaluateFile(`${__dirname}/core.js`, scope) as typeof Core
}
