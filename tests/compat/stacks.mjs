// What test:compat installs and runs. The table in docs/environments.md lists the same.

const BABEL = ['@babel/core@7', '@babel/plugin-transform-modules-commonjs@7']
const SWC = ['@swc/core@1', '@swc/jest@0.2']
const SWC_TRANSFORM = { '\\.js$': ['@swc/jest', { jsc: { target: 'es2022' } }] }
const ENVIRONMENTS = ['node', 'jsdom']
const BARE = { setupFiles: ['<rootDir>/bare.js'] }

export const FILES = {
  'babel.config.js': "module.exports = { plugins: ['@babel/plugin-transform-modules-commonjs'] }",
  'bare.js': "import 'jest-fetch-mock'",
  'enable.js': "require('jest-fetch-mock').enableMocks()",
  'esm-setup.mjs':
    "import { jest } from '@jest/globals'\nimport 'jest-fetch-mock'\nglobalThis.jest = jest",
  'uninjected.js':
    "Object.assign(globalThis, require('@jest/globals'))\nrequire('jest-fetch-mock').enableMocks()",
  'vitest-setup.mjs':
    "import createFetchMock from 'jest-fetch-mock/factory'\ncreateFetchMock(vi).enableMocks()",
  'vitest.config.mjs':
    "export default { test: { globals: true, mockReset: true, setupFiles: './vitest-setup.mjs', include: ['suite.js'] } }",
}

function jest(name, config, more) {
  const json = JSON.stringify({ testMatch: ['<rootDir>/suite.js'], ...config })
  return { name, args: ['node_modules/jest/bin/jest.js', '--config', json], ...more }
}

const inBoth = (name, config, more) =>
  ENVIRONMENTS.map((testEnvironment) =>
    jest(`${name}, ${testEnvironment}`, { ...config, testEnvironment }, more),
  )

const jestPackages = (version) => [`jest@${version}`, `jest-environment-jsdom@${version}`, ...BABEL]

const jestVersion = (version) => ({
  name: `Jest ${version}`,
  packages: jestPackages(version),
  runs: [
    ...inBoth('a bare import, resetMocks', { ...BARE, resetMocks: true }),
    ...inBoth('after the environment, automock', {
      setupFilesAfterEnv: ['<rootDir>/enable.js'],
      automock: true,
    }),
    ...inBoth('/native', { setupFiles: ['jest-fetch-mock/native'] }),
    jest('/setupJest.js', { setupFiles: ['jest-fetch-mock/setupJest.js'], restoreMocks: true }),
    jest('the package as a set-up file', { setupFiles: ['jest-fetch-mock'], resetModules: true }),
    // Jest 26's default runner has no such option.
    ...(version > 26
      ? [
          jest('injectGlobals: false', {
            setupFilesAfterEnv: ['<rootDir>/uninjected.js'],
            injectGlobals: false,
          }),
        ]
      : []),
  ],
})

const PRELUDES = {
  '@types/jest': `export const spy: jest.MockInstance<Promise<Response>, any> = fetchMock
    export const typed: jest.MockInstance<Promise<Response>, [string | Request | URL | undefined, RequestInit | undefined]> = fetchMock
    export const cast = fetchMock as jest.Mock
    export const plain: FetchMockInstance = jest.fn()`,
  '@jest/globals': "import { afterEach, beforeEach, expect, jest, test } from '@jest/globals'",
}

function typeScript(version, resolutions, jestTypes, nodeTypes) {
  const [kind] = /^@[^@]+/.exec(jestTypes)
  const types = kind === '@types/jest' ? ['node', 'jest'] : ['node']
  const compile = (moduleResolution, lib, file) => ({
    name: `${moduleResolution}, ${file}, ${lib.includes('dom') ? 'lib dom' : 'only @types/node'}`,
    args: [
      'node_modules/typescript/bin/tsc',
      ...`--noEmit --strict --target es2020 --lib ${lib} --types ${types} ${file}`.split(' '),
      ...[
        '--moduleResolution',
        moduleResolution,
        '--module',
        { node16: 'node16', bundler: 'esnext' }[moduleResolution] ?? 'commonjs',
      ],
    ],
  })
  return {
    name: `TypeScript ${version} with ${kind}`,
    packages: [`typescript@${version}`, jestTypes, nodeTypes],
    prelude: PRELUDES[kind],
    runs: resolutions.flatMap((resolution) => [
      compile(resolution, 'es2020,dom', 'consumer.ts'),
      compile(resolution, 'es2020', resolution === 'node16' ? 'consumer.mts' : 'consumer.ts'),
    ]),
  }
}

const clients = (name, setup, testEnvironment) =>
  jest(name, {
    testMatch: ['<rootDir>/clients.js'],
    testEnvironment,
    setupFiles: [setup],
    transform: SWC_TRANSFORM,
    transformIgnorePatterns: ['node_modules/(?!ky/)'], // ky is published as ES modules only
  })

const OLD_NODE_TYPES = '@types/node@18.19.0'

export const STACKS = [
  ...[26, 27, 28, 29, 30].map(jestVersion),
  {
    name: 'Jest 30 on other Node versions',
    packages: jestPackages(30),
    runs: [18, 22, 24].flatMap((node) => [
      ...inBoth(`Node ${node}`, BARE, { node }),
      jest(
        `Node ${node}, jsdom, /native`,
        { setupFiles: ['jest-fetch-mock/native'], testEnvironment: 'jsdom' },
        { node },
      ),
    ]),
  },
  {
    name: 'Jest 30 with other tools',
    packages: [
      ...jestPackages(30),
      ...SWC,
      'ts-jest@29.4',
      'typescript@~6.0',
      '@types/jest@30',
      '@types/node@20',
      '@happy-dom/jest-environment@20',
      '@edge-runtime/jest-environment@4',
    ],
    runs: [
      jest('ts-jest', {
        setupFiles: ['jest-fetch-mock'],
        testMatch: ['<rootDir>/suite.ts'],
        transform: {
          '\\.ts$': [
            'ts-jest',
            {
              tsconfig: {
                target: 'es2022',
                strict: false,
                types: ['node', 'jest', 'jest-fetch-mock'],
              },
            },
          ],
        },
      }),
      jest('@swc/jest', { ...BARE, transform: SWC_TRANSFORM }),
      jest(
        'native ESM',
        {
          setupFiles: ['<rootDir>/esm-setup.mjs'],
          testMatch: ['<rootDir>/suite.mjs'],
          transform: {},
        },
        { nodeArgs: ['--experimental-vm-modules'] },
      ),
      jest('happy-dom', { ...BARE, testEnvironment: '@happy-dom/jest-environment' }),
      jest('edge runtime', { ...BARE, testEnvironment: '@edge-runtime/jest-environment' }),
    ],
  },
  {
    name: 'create-react-app',
    packages: [...jestPackages(27), 'whatwg-fetch@3'],
    runs: [
      jest('whatwg-fetch first, resetMocks', {
        testEnvironment: 'jsdom',
        setupFiles: ['whatwg-fetch'],
        setupFilesAfterEnv: ['<rootDir>/enable.js'],
        resetMocks: true,
      }),
    ],
  },
  {
    name: 'Vitest 4',
    packages: ['vitest@4'],
    runs: [{ name: 'createFetchMock(vi)', args: ['node_modules/vitest/vitest.mjs', 'run'] }],
  },
  {
    name: 'HTTP clients',
    packages: [
      ...jestPackages(30),
      ...SWC,
      'ky@1',
      'axios@1',
      '@reduxjs/toolkit@2',
      'node-fetch@2',
      'cross-fetch@4',
      'openai@6',
    ],
    runs: [
      clients('node', 'jest-fetch-mock', 'node'),
      clients('jsdom', 'jest-fetch-mock', 'jsdom'),
      clients('jsdom, /native', 'jest-fetch-mock/native', 'jsdom'),
    ],
  },
  {
    name: 'Installed from git',
    fromGit: true,
    packages: jestPackages(30),
    runs: inBoth('a bare import', BARE),
  },
  typeScript('4.7', ['node', 'node16'], '@types/jest@27', OLD_NODE_TYPES),
  typeScript('4.7', ['node', 'node16'], '@jest/globals@28', OLD_NODE_TYPES),
  typeScript('latest', ['node16', 'bundler'], '@types/jest@30', '@types/node@24'),
  typeScript('latest', ['node16', 'bundler'], '@jest/globals@30', '@types/node@24'),
]
