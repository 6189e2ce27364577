// Frameworks, runners and package managers, each on the one line of set-up that the manual gives.
import {
  FAILURES,
  FILES,
  fixture,
  IMPORTS,
  inBoth,
  JEST,
  jest,
  jestPackages,
  ONE_LINE,
  STEP_CLIENTS,
  SWC,
  SWC_TRANSFORM,
  vitest as runVitest,
  VITEST_CONFIG,
} from './jestRuns.mjs'

const [JEST_30, JSDOM_30] = jestPackages(30)
const REACT = ['react@19.3.1', 'react-dom@19.3.1']
const ANGULAR = ['core', 'common', 'compiler', 'compiler-cli', 'platform-browser'].map(
  (name) => `@angular/${name}@22.3.3`,
)

const clients = (name, setup, testEnvironment) =>
  jest(name, {
    testMatch: ['<rootDir>/*lients.js'],
    testEnvironment,
    setupFiles: [setup],
    transform: SWC_TRANSFORM,
    transformIgnorePatterns: ['node_modules/(?!ky/)'], // ky is published as ES modules only
  })

function vitest(version, node, [jsdom, happyDom]) {
  const config = (setupFiles) =>
    `export default { test: { mockReset: true, setupFiles: '${setupFiles}', include: ['suite.js', 'failing.js', 'concurrent.js', '*.test.*', '*.shared.js'] } }`
  const run = (name, file, ...args) => ({
    name,
    args: ['node_modules/vitest/vitest.mjs', 'run', '--config', file, ...args],
  })
  return {
    name: `Vitest ${parseInt(version)}`,
    node,
    packages: [
      `vitest@${version}`,
      `jsdom@${jsdom}`,
      `happy-dom@${happyDom}`,
      'typescript@6.0.3',
      '@types/node@22.19.0',
    ],
    fixtures: 'vitest',
    files: {
      'suite.js': IMPORTS + fixture('suite.js'),
      'failing.js': IMPORTS + fixture('failing.js'),
      'concurrent.js': IMPORTS + fixture('concurrent.js'),
      'first.shared.js': fixture('shared.js'),
      'second.shared.js': fixture('shared.js'),
      'setup.mjs':
        "import { vi } from 'vitest'\nimport create from 'jest-fetch-mock/factory'\ncreate(vi).enableMocks()",
      'entry.config.mjs': config('jest-fetch-mock/vitest'),
      'factory.config.mjs': config('./setup.mjs'),
    },
    runs: [
      run('/vitest', 'entry.config.mjs', 'suite', 'typed', 'hooks', 'modules'),
      {
        ...run('a suite for 3.0.3', 'entry.config.mjs', 'needsCrossFetch'),
        failsWith: [
          /To get node-fetch's classes, call enableMocks\(\{ classes: 'cross-fetch' \}\)/,
        ],
      },
      run(
        '/vitest, jsdom, globals',
        'entry.config.mjs',
        'suite',
        '--environment=jsdom',
        '--globals',
      ),
      run('/vitest, happy-dom', 'entry.config.mjs', 'suite', '--environment=happy-dom'),
      {
        ...run('recording', 'entry.config.mjs', 'recording'),
        variables: { FETCH_MOCK_RECORD: '1' },
      },
      run('replaying', 'entry.config.mjs', 'recording'),
      run('createFetchMock(vi)', 'factory.config.mjs', 'suite'),
      {
        ...run('/vitest, failures', 'entry.config.mjs', 'failing'),
        failsWith: [...FAILURES, /Failed Tests 6 /],
      },
      {
        ...run('concurrent failures', 'entry.config.mjs', 'concurrent'),
        failsWith: [/Tests +1 failed/],
        without: /swallowed/,
      },
      {
        ...run(
          'isolate: false',
          'entry.config.mjs',
          'shared',
          '--no-isolate',
          '--no-file-parallelism',
        ),
        failsWith: [/Tests +2 failed \| 2 passed/],
        without: /FAIL.*starts clean/,
      },
      ...(parseInt(version) > 4 ? [run('a retry condition', 'entry.config.mjs', 'retry')] : []),
      {
        ...run('createFetchMock(vi), failures', 'factory.config.mjs', 'failing'),
        failsWith: FAILURES,
      },
      {
        name: 'types',
        args: 'node_modules/typescript/bin/tsc --noEmit --strict --skipLibCheck --module preserve typed.test.ts'.split(
          ' ',
        ),
      },
    ],
  }
}

/** Before Vitest 4, replies, routes and assertions must work, with or without the report. */
const oldVitest = (version) => ({
  name: `Vitest ${parseInt(version) || parseFloat(version)}`,
  packages: [`vitest@${version}`],
  files: {
    'suite.test.js': IMPORTS + fixture('suite.js'),
    'failing.test.js': IMPORTS + fixture('failing.js'),
    'modules.test.js': fixture('vitest/modules.test.js'),
    'vitest.config.mjs': VITEST_CONFIG,
  },
  runs: [
    runVitest('the shared suite', 'suite', 'modules'),
    {
      ...runVitest('failures', 'failing'),
      failsWith: parseInt(version) ? FAILURES : [/Tests +5 failed/, FAILURES.at(-1)],
    },
  ],
})

const nodeFetch3 = `import fetch, { Headers } from 'node-fetch'
  test('is answered', async () => {
    fetchMock.once((request) => request.headers.get('a'))
    expect(await (await fetch('https://api.test/', { headers: new Headers({ a: '1' }) })).text()).toBe('1')
  })`
const MAPPED = { ...ONE_LINE, moduleNameMapper: { '^node-fetch$': 'jest-fetch-mock' } }

export const FRAMEWORKS = [
  {
    name: 'Expo and React Native',
    node: 22,
    packages: [
      JEST_30,
      'expo@58.1.4',
      'jest-expo@58.0.16',
      'react-native@0.88.2',
      '@react-native/jest-preset@0.88.2',
      REACT[0],
      '@babel/core@7.29.21',
    ],
    fixtures: 'native',
    runs: [
      jest('the React Native preset', {
        ...ONE_LINE,
        preset: '@react-native/jest-preset',
        testMatch: ['<rootDir>/app.test.js'],
      }),
      jest('jest-expo', {
        ...ONE_LINE,
        preset: 'jest-expo',
        testMatch: ['<rootDir>/*.test.js'],
        moduleNameMapper: { '^expo/fetch$': 'jest-fetch-mock' },
      }),
    ],
  },
  {
    name: 'Next.js',
    packages: [
      JEST_30,
      JSDOM_30,
      'next@16.5.2',
      ...REACT,
      '@testing-library/react@16.3.3',
      '@testing-library/dom@10.4.2',
    ],
    fixtures: 'next',
    runs: [
      { name: 'jsdom', args: [JEST, '--runInBand', '--env=jsdom'] },
      { name: 'a route handler, node', args: [JEST, 'route'] },
    ],
  },
  {
    name: 'Angular',
    node: 22,
    packages: [
      JEST_30,
      JSDOM_30,
      'jest-preset-angular@17.0.3',
      ...ANGULAR,
      'zone.js@0.16.3',
      'rxjs@7.8.2',
      'typescript@6.0.3',
      '@types/jest@30.0.0',
    ],
    fixtures: 'angular',
    runs: [{ name: 'HttpClient', args: [JEST] }],
  },
  {
    name: 'HTTP clients',
    packages: [
      JEST_30,
      JSDOM_30,
      ...SWC,
      ...REACT,
      'ky@1.14.3',
      'axios@1.22.0',
      '@reduxjs/toolkit@2.16.0',
      'node-fetch@2.7.0',
      'cross-fetch@4.1.0',
      'openai@6.49.0',
      'react-router@7.18.8',
      '@apollo/client@4.3.8',
      '@urql/core@6.0.3',
      'graphql-request@7.4.0',
      'graphql@16.15.0',
      'ai@6.0.347',
      '@ai-sdk/openai@3.0.141',
    ],
    files: { 'clients.js': fixture('clients.js'), 'moreClients.js': fixture('moreClients.js') },
    runs: [
      clients('node', 'jest-fetch-mock', 'node'),
      clients('jsdom', 'jest-fetch-mock', 'jsdom'),
      clients('jsdom, /native', 'jest-fetch-mock/native', 'jsdom'),
    ],
  },
  {
    name: 'Step by step',
    packages: [JEST_30, JSDOM_30, ...SWC, 'vitest@4.1.12', ...STEP_CLIENTS],
    files: { 'steps.test.js': fixture('steps.js'), 'vitest.config.mjs': VITEST_CONFIG },
    runs: ['node', 'jsdom'].flatMap((testEnvironment) => [
      jest(`Jest, ${testEnvironment}`, {
        ...ONE_LINE,
        testEnvironment,
        transform: SWC_TRANSFORM,
        testMatch: ['<rootDir>/steps.test.js'],
      }),
      runVitest(`Vitest, ${testEnvironment}`, '--globals', `--environment=${testEnvironment}`),
    ]),
  },
  {
    name: "Clients of Node's http",
    packages: [
      JEST_30,
      'vitest@4.0.18',
      'axios@1.22.0',
      'got@11.8.5',
      'superagent@10.4.2',
      'supertest@7.3.2',
      'stripe@18.5.0',
      '@aws-sdk/client-s3@3.700.0',
    ],
    files: {
      'httpClients.js': fixture('httpClients.js'),
      'clients.test.js': IMPORTS + fixture('httpClients.js'),
      'vitest.config.mjs': "export default { test: { setupFiles: 'jest-fetch-mock/vitest' } }",
    },
    runs: [
      ...[18, 24].map((node) =>
        jest(
          `Jest, Node ${node}`,
          { ...ONE_LINE, testMatch: ['<rootDir>/httpClients.js'], transform: {} },
          { node },
        ),
      ),
      // Vitest 4 needs Node 20.
      ...[20, 24].map((node) => ({
        name: `Vitest, Node ${node}`,
        node,
        args: ['node_modules/vitest/vitest.mjs', 'run'],
      })),
    ],
  },
  ...['0.34.6', '1.6.1', '2.1.9', '3.2.7'].map(oldVitest),
  vitest('4.0.18', undefined, ['26.1.0', '18.0.1']),
  vitest('5.1.2', 26, ['31.3.0', '21.0.4']),
  {
    name: 'pnpm',
    manager: 'pnpm',
    packages: jestPackages(30),
    files: FILES,
    runs: inBoth('one line', ONE_LINE),
  },
  {
    name: "Yarn Plug'n'Play",
    manager: 'yarn',
    packages: jestPackages(30),
    files: { ...FILES, 'start.js': "require('jest').run()" },
    runs: inBoth('one line', ONE_LINE, { start: ['--require', './.pnp.cjs', 'start.js'] }),
  },
  {
    name: 'A workspace, and node-fetch 3',
    packages: [...jestPackages(30), 'node-fetch@3.3.2'],
    files: {
      ...FILES,
      'package.json': '{ "private": true, "workspaces": ["packages/*"] }',
      'packages/old/package.json': '{ "name": "old", "dependencies": { "node-fetch": "2.6.7" } }',
      'packages/old/a.test.js': `test.each(['node-fetch', 'cross-fetch'])('%s is answered', async (name) => {
        fetchMock.once('mocked')
        expect(await (await require(name)('http://127.0.0.1:1/')).text()).toBe('mocked')
      })`,
      'mapped.js': nodeFetch3,
      'mapped.mjs': nodeFetch3,
    },
    runs: [
      jest('projects', {
        projects: [
          { ...ONE_LINE, rootDir: 'packages/old', transform: {} },
          { ...ONE_LINE, testEnvironment: 'jsdom', testMatch: ['<rootDir>/suite.js'] },
        ],
      }),
      ...inBoth('mapped', { ...MAPPED, testMatch: ['<rootDir>/mapped.js'] }),
      ...inBoth(
        'mapped, native ESM',
        { ...MAPPED, testMatch: ['<rootDir>/mapped.mjs'], transform: {} },
        { start: ['--experimental-vm-modules', JEST] },
      ),
    ],
  },
]
