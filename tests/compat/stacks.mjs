// What test:compat installs and runs. The table in docs/contributing.md lists the same.
import { CONCURRENT } from './concurrent.mjs'
import { FRAMEWORKS } from './frameworks.mjs'
import { HOSTS } from './hosts.mjs'
import {
  BARE,
  FAILURES,
  FILES,
  fixture,
  inBoth,
  JEST,
  jest,
  jestPackages,
  ONE_LINE,
  SWC,
  SWC_TRANSFORM,
} from './jestRuns.mjs'
import { NEIGHBOURS } from './neighbours.mjs'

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
    jest('/cross-fetch', {
      setupFiles: ['jest-fetch-mock/cross-fetch', 'jest-fetch-mock/src/index'],
    }),
    ...inBoth('http in two files', { ...ONE_LINE, testMatch: ['<rootDir>/*.http.js'] }),
    // Jest 26's default runner has no such option, and gives no report.
    ...(version > 26
      ? [
          jest('injectGlobals: false', {
            setupFilesAfterEnv: ['<rootDir>/uninjected.js'],
            injectGlobals: false,
          }),
          jest(
            'failures',
            { ...ONE_LINE, testMatch: ['<rootDir>/failing.js'] },
            { failsWith: FAILURES },
          ),
          jest(
            'awkward failures',
            {
              setupFiles: ['jest-fetch-mock/native'],
              testMatch: ['<rootDir>/awkward.js'],
              transform: {},
            },
            { failsWith: [/Tests: +12 failed, 12 passed/], without: /● .* › passes/ },
          ),
          jest(
            'concurrent failures',
            { ...ONE_LINE, testMatch: ['<rootDir>/concurrent.js'] },
            {
              failsWith:
                version > 28
                  ? [/Nothing is set up to answer GET \/swallowed/, /1\. GET \/mine/, /2 failed/]
                  : [/Tests: +1 failed/],
              without: /GET \/theirs/,
            },
          ),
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
  const openApi = parseFloat(version) >= 5 ? fixture('openapi.ts') : ''
  const consumer = `${PRELUDES[kind]}\n${fixture('consumer.ts')}${fixture('replyTypes.ts')}${openApi}`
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
    name: `TypeScript ${parseFloat(version)} with ${kind}`,
    packages: [`typescript@${version}`, jestTypes, nodeTypes],
    files: { 'consumer.ts': consumer, 'consumer.mts': consumer },
    runs: resolutions.flatMap((resolution) => [
      compile(resolution, 'es2020,dom', 'consumer.ts'),
      compile(resolution, 'es2020', resolution === 'node16' ? 'consumer.mts' : 'consumer.ts'),
    ]),
  }
}

const OLD_NODE_TYPES = '@types/node@18.19.0'

const ON_JEST = [
  ...[26, 27, 28, 29, 30].map(jestVersion),
  {
    name: 'Jest 29.6',
    packages: ['jest@29.6.2', 'jest-environment-node@29.6.2'],
    runs: [
      jest('globals stay writable', {
        ...ONE_LINE,
        testEnvironment: '<rootDir>/node_modules/jest-environment-node',
        testMatch: ['<rootDir>/writable.js'],
        transform: {},
      }),
    ],
  },
  {
    name: 'Jest 30 on other Node versions',
    packages: jestPackages(30),
    runs: [18, 22, 24, 26].flatMap((node) => [
      ...inBoth(`Node ${node}`, BARE, { node }),
      jest(
        `Node ${node}, jsdom, /native`,
        { setupFiles: ['jest-fetch-mock/native'], testEnvironment: 'jsdom' },
        { node },
      ),
      jest(
        `Node ${node}, failures`,
        { ...ONE_LINE, testMatch: ['<rootDir>/failing.js'] },
        { node, failsWith: FAILURES },
      ),
      jest(
        `Node ${node}, --detectLeaks`,
        { ...ONE_LINE, testMatch: ['<rootDir>/oneCall.js'], transform: {} },
        { node, start: [JEST, '--detectLeaks'] },
      ),
    ]),
  },
  {
    name: 'Jest 30 with other tools',
    packages: [
      ...jestPackages(30),
      ...SWC,
      'ts-jest@29.4.15',
      'typescript@6.0.3',
      '@types/jest@30.0.0',
      '@types/node@20.19.0',
      '@happy-dom/jest-environment@20.14.5',
      '@edge-runtime/jest-environment@4.0.0',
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
        { start: ['--experimental-vm-modules', JEST] },
      ),
      jest('happy-dom', { ...BARE, testEnvironment: '@happy-dom/jest-environment' }),
      jest('edge runtime', { ...BARE, testEnvironment: '@edge-runtime/jest-environment' }),
    ],
  },
  {
    name: 'create-react-app',
    packages: [...jestPackages(27), 'whatwg-fetch@3.6.20'],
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
    name: 'Installed from git',
    fromGit: true,
    packages: jestPackages(30),
    runs: inBoth('a bare import', BARE),
  },
]

export const STACKS = [
  ...FRAMEWORKS,
  ...NEIGHBOURS,
  ...HOSTS,
  ...CONCURRENT,
  ...ON_JEST.map((stack) => ({ ...stack, files: FILES })),
  // 13.9 types `global` as NodeJS.Global alone, and 13.13 adds `typeof globalThis`.
  ...['13.9.8', '13.13.52'].map((nodeTypes) => ({
    name: `TypeScript 3.8 with @types/node ${parseFloat(nodeTypes)}`,
    packages: ['typescript@3.8.3', '@types/jest@25.2.3', `@types/node@${nodeTypes}`],
    // TypeScript 3.8 has no way to expect an error.
    files: {
      'a.ts':
        fixture('oldConsumer.ts') + fixture('replyTypes.ts').split('export function refuses')[0],
    },
    runs: [
      {
        name: 'NodeJS.Global',
        args: 'node_modules/typescript/bin/tsc --noEmit --strict --esModuleInterop --target es2017 --moduleResolution node --types node,jest a.ts'.split(
          ' ',
        ),
      },
    ],
  })),
  {
    name: 'TypeScript 4.5',
    packages: ['typescript@4.5.5', '@types/jest@27.0.3'],
    files: {
      'a.ts': `import { MockParams } from 'jest-fetch-mock'
        export const make = (init: MockParams) => new Response('', init)
        ${fixture('replyTypes.ts')}`,
    },
    runs: [
      {
        name: 'MockParams as a ResponseInit',
        args: 'node_modules/typescript/bin/tsc --noEmit --strict --skipLibCheck --target es2017 --moduleResolution node --types jest a.ts'.split(
          ' ',
        ),
      },
    ],
  },
  typeScript('4.7.4', ['node', 'node16'], '@types/jest@27.5.2', OLD_NODE_TYPES),
  typeScript('4.7.4', ['node', 'node16'], '@jest/globals@28.1.3', OLD_NODE_TYPES),
  typeScript('7.1.2', ['node16', 'bundler'], '@types/jest@30.0.0', '@types/node@24.19.5'),
  typeScript('7.1.2', ['node16', 'bundler'], '@jest/globals@30.5.2', '@types/node@24.19.5'),
]
