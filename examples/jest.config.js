const shared = {
  transform: { '\\.tsx?$': ['ts-jest', { tsconfig: '<rootDir>/../tsconfig.json' }] },
  setupFiles: ['<rootDir>/../setupFetch.ts'],
}

module.exports = {
  projects: [
    { ...shared, rootDir: `${__dirname}/api-client`, testEnvironment: 'node' },
    { ...shared, rootDir: `${__dirname}/chat`, testEnvironment: 'node' },
    { ...shared, rootDir: `${__dirname}/openapi`, testEnvironment: 'node' },
    { ...shared, rootDir: `${__dirname}/react`, testEnvironment: 'jsdom' },
    { ...shared, rootDir: `${__dirname}/recorded`, testEnvironment: 'node' },
    {
      rootDir: `${__dirname}/shared-routes`,
      testEnvironment: 'jsdom',
      testMatch: ['**/*.test.js'],
      setupFiles: ['<rootDir>/../../dist/index.js'],
      transform: {
        'shared-routes/.*\\.js$': [
          'babel-jest',
          { plugins: ['@babel/plugin-transform-modules-commonjs'] },
        ],
      },
    },
    {
      ...shared,
      rootDir: `${__dirname}/shop`,
      testEnvironment: 'jsdom',
      setupFilesAfterEnv: ['./setup.ts'],
    },
  ],
}
