import { jestMatchers } from '../expect/matchers'
import { inSetupFiles, testGlobal, type Expect } from '../platform/jest'
import { define } from '../platform/objects'

function extend(expect: Expect | undefined): void {
  if (typeof expect?.extend !== 'function') return
  // `expect.extend` also puts each matcher on `expect`, which shows the names that are taken.
  const free = Object.entries(jestMatchers).filter(([name]) => !(name in expect))
  if (free.length) expect.extend(Object.fromEntries(free))
}

/** Registers the matchers, and says whether it could. */
export function registerMatchers(): boolean {
  const expect = testGlobal('expect')
  extend(expect)
  if (expect || !inSetupFiles()) return true
  // Jest assigns the global later, unless `injectGlobals` is off.
  Object.defineProperty(globalThis, 'expect', {
    configurable: true,
    get: () => undefined,
    set(value: Expect) {
      define(globalThis, 'expect', value)
      extend(value)
    },
  })
  return false
}
