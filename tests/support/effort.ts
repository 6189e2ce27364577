/** CI runs the long property runs and the largest sizes. `CI=true npm test` does so anywhere. */
export const IN_CI = !!process.env.CI

/** The settings of a property test. The short run is the start of the long one. */
export const seeded = (runsInCi: number, seed = 42) => ({
  seed,
  numRuns: IN_CI ? runsInCi : Math.ceil(runsInCi / 10),
})
