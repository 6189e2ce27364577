// Hosts and runners other than Jest and Vitest in Node.
import {
  FAILURES,
  FILES,
  fixture,
  IMPORTS,
  jest,
  jestPackages,
  ONE_LINE,
  sample,
  STEP_CLIENTS,
  vitest,
} from './jestRuns.mjs'

const example = (name) => fixture(`../../../examples/browser/${name}`)

const QUIET = 'headless: true, screenshotFailures: false'

/** A sample of the manual, on the machine's own Chromium. */
const inChromium = (config) =>
  `import { options } from './browser.mjs'\n${config.replace('playwright()', `playwright(options), ${QUIET}`)}`

const README_TEST = { 'readme.test.js': sample('reads a user', 'README.md') }
const PRELOAD = ['--preload', 'jest-fetch-mock/setup']

const bun = (name, PACKAGE, ...args) => ({
  name,
  command: 'node_modules/@oven/bun-linux-x64/bin/bun',
  args: ['test', ...args],
  variables: { PACKAGE },
})

const storybook = (name, vite, firstPort = 46100) => ({
  name,
  node: 22,
  packages: [
    ...jestPackages(30),
    'jest-mock@30.5.2',
    'storybook@10.6.5',
    '@storybook/html-vite@10.6.5',
    vite,
    '@playwright/test@1.66.1',
  ],
  fixtures: '../../../examples/shared-routes',
  files: {
    'babel.config.js': FILES['babel.config.js'],
    'playwright.config.js': fixture('storybook/playwright.config.js'),
    'stories.spec.js': fixture('storybook/stories.spec.js'),
  },
  runs: [
    jest('Jest', { ...ONE_LINE, testEnvironment: 'jsdom', testMatch: ['<rootDir>/*.test.js'] }),
    {
      name: 'Chromium',
      args: ['node_modules/@playwright/test/cli.js', 'test'],
      variables: { FIRST_PORT: firstPort },
    },
  ],
})

// Without these, Wrangler and Miniflare contact Cloudflare.
const OFFLINE_WORKERS = { WRANGLER_SEND_METRICS: 'false', CLOUDFLARE_CF_FETCH_ENABLED: 'false' }

export const HOSTS = [
  {
    name: 'Chromium',
    packages: [
      'vitest@4.1.12',
      '@vitest/browser-playwright@4.1.12',
      'playwright@1.66.1',
      'msw@2.7.6',
      ...STEP_CLIENTS,
      'react@19.3.1',
      'react-dom@19.3.1',
    ],
    fixtures: 'browser',
    files: {
      'vitest.config.mjs': inChromium(sample('playwright()')),
      'readme.config.mjs': inChromium(sample('playwright()', 'README.md')),
      'readmeInNode.config.mjs': sample('// vitest.config.mjs', 'README.md'),
      ...README_TEST,
      'stepOne.mjs': sample("vitest'\n\nfetchMock.dontMock()", 'docs/other-mocks.md'),
      'scenarios.ts': fixture('../../conformance/scenarios.ts'),
      'failing.test.js': IMPORTS + fixture('failing.js'),
      'steps.test.js': fixture('steps.js'),
      'Greeting.jsx': example('Greeting.jsx'),
      'Greeting.test.jsx': example('Greeting.test.jsx'),
    },
    runs: [
      vitest('the features, and a component', 'features', 'Greeting'),
      vitest('step by step', '--globals', 'steps'),
      vitest('the README', '--config', 'readme.config.mjs', 'readme'),
      vitest('the README, in Node', '--config', 'readmeInNode.config.mjs', 'readme'),
      vitest("beside msw's worker", '--config', 'worker.config.mjs'),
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
    files: README_TEST,
    runs: [
      bun('4.2.0', 'jest-fetch-mock-4', './mock.test.js'),
      bun('an import', 'jest-fetch-mock', './mock.test.js'),
      bun('a preload file', '', ...PRELOAD, './mock.test.js'),
      bun('http', '', ...PRELOAD, './http.test.js'),
      bun('the README', '', ...PRELOAD, './readme.test.js'),
    ],
  },
  {
    name: 'node:test',
    packages: ['jest-mock@30.5.2', 'expect@30.5.2', 'mocha@11.8.0'],
    files: {
      'a.test.mjs': fixture('nodeTest.mjs'),
      'mocha.test.mjs': fixture('nodeTest.mjs').replace(
        "import { mock, test } from 'node:test'",
        "import { mock } from 'node:test'\nimport { it as test } from 'mocha'",
      ),
      'setup.mjs': sample('// setup.mjs'),
      'zstd.test.mjs': fixture('zstd.mjs'),
    },
    runs: [
      { name: 'jest-mock and expect', args: ['a.test.mjs'] },
      { name: 'Mocha', args: ['node_modules/mocha/bin/mocha.js', 'mocha.test.mjs'] },
      { name: 'zstd on Node 22', node: 22, args: ['zstd.test.mjs'] },
      { name: 'zstd on Node 26', node: 26, args: ['zstd.test.mjs'] },
    ],
  },
  storybook('Storybook and Playwright', 'vite@7.3.8'),
  // Vite 6 builds for ES2020, which has no top-level await.
  storybook('Storybook on Vite 6', 'vite@6.4.6', 46200),
  {
    name: 'Cloudflare Workers',
    node: 22,
    packages: ['vitest@4.1.12', '@cloudflare/vitest-pool-workers@0.23.0'],
    fixtures: 'workers',
    files: {
      'vitest.config.mjs': sample('cloudflareTest'),
      'failing.test.js': IMPORTS + fixture('failing.js'),
    },
    runs: [
      { ...vitest('a worker', 'worker.test'), variables: OFFLINE_WORKERS },
      {
        ...vitest('failures', 'failing'),
        variables: OFFLINE_WORKERS,
        failsWith: FAILURES.filter(({ source }) => !source.includes('once')),
      },
    ],
  },
]
