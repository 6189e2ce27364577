const shared = {
  roots: ['<rootDir>/tests'],
  transform: { '\\.ts$': ['ts-jest', { tsconfig: 'tests/tsconfig.json' }] },
  testMatch: ['**/*.test.ts'],
}

// These hardly depend on the environment, so only CI runs them in jsdom as well.
const SAME_IN_BOTH = ['/tests/(failures|routes|replay|openapi)/', '/other-clients/http']

module.exports = {
  // The tests import the built package by name.
  globalSetup: './scripts/buildForTests.mjs',
  // Jest's default leaves one core idle, which on CI is half of them.
  maxWorkers: '100%',
  projects: [
    {
      ...shared,
      displayName: 'node',
      testEnvironment: 'node',
      testPathIgnorePatterns: ['/compat/', '\\.jsdom\\.test'],
    },
    {
      ...shared,
      displayName: 'jsdom',
      testEnvironment: 'jsdom',
      // Most of those start a Jest of their own, in each environment that they need.
      testPathIgnorePatterns: [
        '/compat/',
        '\\.node\\.test',
        ...(process.env.CI ? [] : SAME_IN_BOTH),
      ],
    },
  ],
}
