// Hosts and runners other than Jest and Vitest in Node.
import { FAILURES, fixture, IMPORTS, sample, vitest } from './jestRuns.mjs'

const example = (name) => fixture(`../../../examples/browser/${name}`)

const QUIET = 'headless: true, screenshotFailures: false'

const bun = (name, PACKAGE, ...args) => ({
  name,
  command: 'node_modules/@oven/bun-linux-x64/bin/bun',
  args: ['test', ...args, './mock.test.js'],
  variables: { PACKAGE },
})

export const HOSTS = [
  {
    name: 'Chromium',
    packages: [
      'vitest@4.1.12',
      '@vitest/browser-playwright@4.1.12',
      'playwright@1.66.1',
      'react@19.3.1',
      'react-dom@19.3.1',
    ],
    fixtures: 'browser',
    files: {
      // The manual's sample, on the machine's own Chromium.
      'vitest.config.mjs': `import { options } from './browser.mjs'\n${sample('playwright()').replace('playwright()', `playwright(options), ${QUIET}`)}`,
      'scenarios.ts': fixture('../../conformance/scenarios.ts'),
      'failing.test.js': IMPORTS + fixture('failing.js'),
      'Greeting.jsx': example('Greeting.jsx'),
      'Greeting.test.jsx': example('Greeting.test.jsx'),
    },
    runs: [
      vitest('the features, and a component', 'features', 'Greeting'),
      vitest('conformance', '--config', 'conformance.config.mjs'),
      {
        ...vitest('failures', 'failing', 'lines'),
        failsWith: [/Tests +7 failed/, /once\(\) at lines\.test\.ts:12/, ...FAILURES.slice(1)],
      },
    ],
  },
  {
    name: 'Bun',
    packages: ['@oven/bun-linux-x64@1.5.0', 'jest-fetch-mock-4@npm:jest-fetch-mock@4.2.0'],
    fixtures: 'bun',
    runs: [
      bun('4.2.0', 'jest-fetch-mock-4'),
      bun('an import', 'jest-fetch-mock'),
      bun('a preload file', '', '--preload', 'jest-fetch-mock/setup'),
    ],
  },
  {
    name: 'node:test',
    packages: ['jest-mock@30.5.2', 'expect@30.5.2'],
    files: { 'a.test.mjs': fixture('nodeTest.mjs'), 'setup.mjs': sample('// setup.mjs') },
    runs: [{ name: 'jest-mock and expect', args: ['a.test.mjs'] }],
  },
]
