// What the benchmark measures. `work` names a function of work.js, which is given a column and the
// argument, and returns a figure for each line of the row. Ratios are to the first column.

const CONTENDERS = {
  // msw does not load in jsdom without another environment.
  jsdom: ['4.2.0', '5', '5 native', '3.0.3', '@fetch-mock/jest', 'floor'],
  node: ['4.2.0', '5', '3.0.3', '@fetch-mock/jest', 'msw', 'floor'],
}

const file = (environment, calls) => ({
  name: `${environment} file, ${calls} calls (ms)`,
  environment,
  work: 'file',
  argument: calls,
  columns: CONTENDERS[environment],
  // Times drift upwards in a process that has run some hundred files of all the contenders.
  rounds: 10,
  processes: 2,
})

// A hot loop is up to twice as slow after another contender has run in the same process.
const hotLoop = (name, environment, work, columns, rounds) => ({
  name,
  environment,
  work,
  columns,
  rounds,
  processEach: true,
})

export const ROWS = [
  ...['node', 'jsdom'].map((environment) => ({
    name: `added to a run of 40 files, ${environment} (%)`,
    environment,
    columns: ['4.2.0', '5', '3.0.3'],
    rounds: 5,
    files: 40,
  })),
  file('jsdom', 0),
  file('jsdom', 20),
  file('node', 20),
  ...['node', 'jsdom'].map((environment) =>
    hotLoop(`one test's work, ${environment} (µs)`, environment, 'calls', ['4.2.0', '5'], 5),
  ),
  {
    ...file('node'),
    name: "a file that uses Node's http (ms)",
    work: 'nodeHttp',
    columns: ['nock', '5'],
  },
  hotLoop('a call among so many routes or entries (µs)', 'node', 'lookup', [5, 5000], 5),
  hotLoop('growth with ten times the input (ms)', 'jsdom', 'growth', [1, 10], 1),
  hotLoop('growth with calls', 'node', 'manyCalls', [5000, 50_000], 1),
  {
    ...hotLoop('growth with recorded tests of 10 calls', 'node', 'recordTests', [100, 1000], 3),
    declaresTests: true,
  },
  hotLoop(
    'growth with replayed calls that have a secret in the path',
    'node',
    'replayRedacted',
    [200, 2000],
    3,
  ),
  hotLoop('growth with replayed calls to one URL', 'node', 'replayPolling', [200, 2000], 3),
  hotLoop(
    '1,000 calls of 2 KB, live and recorded',
    'node',
    'record',
    ['dontMock', 'no mock', 'record'],
    15,
  ),
  hotLoop('a HAR file of 50 MB (ms)', 'node', 'loadHar', ['JSON.parse', 'replay'], 1),
]
