// The option concurrent, on the runners that can have it and on those that cannot.
import { fixture, jest, jestPackages, ONE_LINE, vitest } from './jestRuns.mjs'

const suite = (name) => fixture(`../../concurrent/${name}Suite.js`)
const FAST_CHECK = 'fast-check@4.11.0'
const FILES = {
  'concurrent.test.js': suite('concurrent'),
  'outside.test.js': suite('outside'),
  'failing.test.js': suite('failing'),
  'without.test.js': `globalThis.WITHOUT = true\n${suite('failing')}`,
  'throwing.test.js': suite('throwing'),
  'ownerless.test.js': suite('ownerless'),
  'queue.test.js': suite('queue'),
  'sharing.test.js': suite('sharing'),
  'verdicts.test.js': suite('verdicts'),
  'compareVerdicts.js': fixture('../../concurrent/compareVerdicts.js'),
  'hooks.test.js': fixture('concurrentHooks.js'),
  'blame.test.js': fixture('concurrent.js').replace(
    'strict: true',
    'strict: true, concurrent: true',
  ),
  'vitest.config.mjs':
    "export default { test: { setupFiles: 'jest-fetch-mock/vitest', globals: true, mockReset: true } }",
}
const FAILS = {
  failing: {
    failsWith: [/2 failed/, /GET \/me {2}200, from route/, /It belongs to no test/],
    without: /concurrent: true/,
  },
  ownerless: { failsWith: [/2 failed\W+1 passed/, /cannot tell which of the running tests/] },
  queue: { failsWith: [/1 failed\W+1 passed/, /GET \/Bob went to "Ada"/] },
  throwing: { failsWith: [/my own error/], without: /needs Jest/ },
  without: { failsWith: [/2 failed/, /With enableMocks\(\{ concurrent: true \}\)/] },
}
const UNSUPPORTED = { failsWith: [/2 failed/, /concurrent: true needs Jest 29\.7 or Vitest 4\.1/] }

const onJest = (name, more) =>
  jest(
    name,
    { ...ONE_LINE, transform: {}, resetMocks: true, testMatch: [`<rootDir>/${name}.test.js`] },
    more,
  )

export const CONCURRENT = [
  {
    name: 'Concurrent tests, where they work',
    packages: [
      jestPackages(29)[0],
      'vitest@4.1.12',
      FAST_CHECK,
      'supertest@7.3.2',
      'undici@6.29.2',
    ],
    files: FILES,
    runs: ['concurrent', 'outside', 'sharing', ...Object.keys(FAILS)]
      .flatMap((name) => [
        onJest(name, FAILS[name]),
        { ...vitest(`${name}, Vitest`, `${name}.test`), ...FAILS[name] },
      ])
      .concat(
        { name: 'verdicts', args: ['compareVerdicts.js', 'jest'] },
        { name: 'verdicts, Vitest', args: ['compareVerdicts.js', 'vitest'] },
        { ...vitest('Vitest, Node 24', 'sharing.test', 'outside.test', 'hooks.test'), node: 24 },
      )
      .concat(vitest('hooks, Vitest', 'hooks.test'), {
        ...vitest("strict mode's blame, Vitest", 'blame.test'),
        failsWith: [
          /2 failed \| 1 passed/,
          /swallows a refusal\s+Error: Nothing is set up/,
          /1\. GET \/mine/,
        ],
        without: /GET \/theirs/,
      }),
  },
  {
    name: 'Concurrent tests, where they cannot',
    packages: [jestPackages(28)[0], 'vitest@4.0.18'],
    files: FILES,
    runs: [onJest('failing', UNSUPPORTED), { ...vitest('Vitest', 'failing.test'), ...UNSUPPORTED }],
  },
]
