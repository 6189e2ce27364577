import { runner } from './current'

/**
 * Returns a function that can be passed directly to a hook, as in
 * `beforeEach(fetchMock.resetMocks)`. It declares no parameter, because Jest would treat one as
 * `done`, and Vitest as a list of fixtures.
 */
export function hookable<This>(
  run: (self: This, args: unknown[]) => unknown,
): (this: This, ...args: unknown[]) => unknown {
  return function () {
    // eslint-disable-next-line prefer-rest-params -- Vitest refuses a hook with a rest parameter
    const args = [...(arguments as Iterable<unknown>)]
    return run(this, runner.areHookArguments(args) ? [] : args)
  }
}
