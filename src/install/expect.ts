import { jestMatchers } from '../expect/matchers'
import type { Expect } from '../runner/jest'

export function registerMatchers(expect: Expect | undefined): void {
  if (typeof expect?.extend !== 'function') return
  // `expect.extend` also puts each matcher on `expect`, which shows the names that are taken.
  const free = Object.entries(jestMatchers).filter(([name]) => !(name in expect))
  if (free.length) expect.extend(Object.fromEntries(free))
}
