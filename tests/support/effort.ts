/** CI runs the long property runs and the largest sizes. `CI=true npm test` does so anywhere. */
export const IN_CI = !!process.env.CI

/** The settings of a property test. The short run is the start of the long one. */
export const seeded = (runsInCi: number, seed = 42) => ({
  seed,
  numRuns: IN_CI ? runsInCi : Math.ceil(runsInCi / 10),
})

/** For a test that takes seconds of CPU time, and seldom breaks. */
export const testInCi = IN_CI ? test : test.skip

/** For a test that starts a Jest of its own. It runs in node, and in CI in jsdom too. */
export function testInEachEnvironment(
  name: string,
  run: (environment: string) => unknown,
  timeout: number,
) {
  test.each(['node'])(name, run, timeout)
  testInCi.each(['jsdom'])(name, run, timeout)
}
