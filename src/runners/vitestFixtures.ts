// Vitest starts a fixture with the scope `file` or `worker` inside the first test that needs it,
// although all the tests share it.
import { hiddenField } from '../platform/objects'

interface Fixture {
  scope: string
  value: unknown
}

/** Vitest's private list of the fixtures of one `test` function. */
interface Fixtures {
  get: (this: Fixtures, suite: unknown) => Map<string, Fixture>
}

const seen = new WeakSet<object>()

/** Makes each shared fixture start through `run`. `test` is Vitest's own function. */
export function wrapSharedFixtures(test: object, run: (start: () => unknown) => unknown): void {
  const chain = hiddenField(test, 'kChainableContext') as { getFixtures?(): Fixtures } | undefined
  const prototype = Object.getPrototypeOf(chain?.getFixtures?.() ?? {}) as Partial<Fixtures>
  const { get } = prototype
  if (!get || seen.has(prototype)) return
  seen.add(prototype)
  const apply = (start: () => unknown, self: unknown, args: unknown[]): unknown =>
    run(() => Reflect.apply(start, self, args))
  prototype.get = function (suite) {
    const fixtures = get.call(this, suite)
    for (const fixture of fixtures.values()) {
      if (fixture.scope === 'test' || typeof fixture.value !== 'function') continue
      if (!seen.has(fixture)) fixture.value = new Proxy(fixture.value, { apply })
      seen.add(fixture)
    }
    return fixtures
  }
}
