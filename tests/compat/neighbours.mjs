// The mock beside other mocks, real servers and undici.
import { fixture, jest, jestPackages, ONE_LINE, vitest, VITEST_CONFIG } from './jestRuns.mjs'

const [JEST_30] = jestPackages(30)

const beside = (OTHER) =>
  ['ours', 'theirs'].map((FIRST) =>
    jest(`${OTHER}, ${FIRST} first`, {
      ...ONE_LINE,
      testMatch: ['<rootDir>/otherMocks.js'],
      transform: {},
      globals: { OTHER, FIRST },
    }),
  )

export const NEIGHBOURS = [
  {
    name: 'Beside nock and msw',
    packages: [JEST_30, 'nock13@npm:nock@13.5.6', 'nock@14.0.17', 'msw@2.7.6'],
    files: { 'otherMocks.js': fixture('otherMocks.js') },
    runs: ['nock13', 'nock', 'msw'].flatMap(beside),
  },
  {
    name: 'Beside nock 15 and msw 3',
    node: 22,
    packages: ['vitest@4.1.12', 'nock@15.0.7', 'msw@3.0.11', 'msw2@npm:msw@2.15.0'],
    // Vitest names msw 2 as an optional peer.
    files: {
      '.npmrc': 'legacy-peer-deps=true',
      'socket.test.js': fixture('socketMocks.js'),
      'ours.test.js': `Object.assign(globalThis, { OTHER: 'msw2', FIRST: 'ours' })\n${fixture('otherMocks.js')}`,
      'theirs.test.js': `globalThis.OTHER = 'msw2'\n${fixture('otherMocks.js')}`,
      'vitest.config.mjs': VITEST_CONFIG,
    },
    runs: [vitest('Vitest', '--globals')],
  },
  {
    name: 'Recordings of real servers',
    node: 22,
    packages: [
      JEST_30,
      's3rver@3.7.1',
      '@aws-sdk/client-s3@3.700.0',
      'dynalite@4.0.0',
      '@aws-sdk/client-dynamodb@3.699.0',
      'oauth2-mock-server@9.4.0',
      'openid-client@5.7.1',
    ],
    fixtures: 'servers',

    runs: [{ name: 'recorded and replayed', args: ['record.mjs'] }],
  },
  {
    name: 'undici',
    packages: [
      JEST_30,
      'undici5@npm:undici@5.29.0',
      'undici7@npm:undici@7.30.5',
      'undici@8.14.1',
      '@elastic/elasticsearch@8.19.2',
      'agentkeepalive@4.6.0',
      'axios@1.22.0',
      'http-proxy-agent@7.0.2',
      'https-proxy-agent@7.0.6',
      'https-proxy-agent-5@npm:https-proxy-agent@5.0.1',
      'ws@8.23.4',
    ],
    files: {
      'suite.js': fixture('../../other-clients/undiciSuite.js'),
      'connections.js': fixture('../../other-clients/connectionsSuite.js'),
      'network.js': fixture('../../other-clients/fixtures/network.js'),
      'selfSigned.pem': fixture('../../other-clients/fixtures/selfSigned.pem'),
      'elastic.js': fixture('elastic.js'),
    },
    runs: [
      ...[
        ['undici5', 18],
        ['undici7', 22],
        ['undici7', 24],
        ['undici', 26],
      ].map(([UNDICI, node]) =>
        jest(
          `${UNDICI}, Node ${node}`,
          {
            ...ONE_LINE,
            transform: {},
            globals: { UNDICI },
            testMatch: ['<rootDir>/{suite,connections}.js'],
          },
          { node },
        ),
      ),
      jest('Elasticsearch', { ...ONE_LINE, transform: {}, testMatch: ['<rootDir>/elastic.js'] }),
    ],
  },
]
