// The tests import the built package by name, so `npm run build` comes first.
const shared = {
  roots: ['<rootDir>/tests'],
  transform: { '\\.ts$': ['ts-jest', { tsconfig: 'tests/tsconfig.json' }] },
  testMatch: ['**/*.test.ts'],
}

module.exports = {
  projects: [
    {
      ...shared,
      displayName: 'node',
      testEnvironment: 'node',
      testPathIgnorePatterns: ['\\.jsdom\\.test'],
    },
    {
      ...shared,
      displayName: 'jsdom',
      testEnvironment: 'jsdom',
      // Those in runner/ start a Jest of their own, in each environment that they need.
      testPathIgnorePatterns: ['/runner/'],
    },
  ],
}
