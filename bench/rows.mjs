// What the benchmark measures. `work` names a function of work.js, which is given a column and the
// argument. Ratios are to the first column.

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
  processes: 8,
})

// A hot loop is up to twice as slow after another contender has run in the same process.
const hotLoop = (row) => ({ rounds: 9, processEach: true, ...row })

export const ROWS = [
  file('jsdom', 0),
  file('jsdom', 20),
  file('node', 20),
  ...['node', 'jsdom'].flatMap((environment) => [
    hotLoop({
      name: `one call and json(), ${environment} (µs)`,
      environment,
      work: 'call',
      columns: CONTENDERS[environment],
      // With cross-fetch's classes, one process differs from the next by up to half.
      rounds: environment === 'jsdom' ? 41 : 9,
    }),
    ...['URL', 'pattern'].map((kind) =>
      hotLoop({
        name: `one call among ${kind} routes, ${environment} (µs)`,
        environment,
        work: 'routes',
        argument: kind,
        columns: [1, 1000],
      }),
    ),
    hotLoop({
      name: `growth with calls, ${environment} (ms, MB held, MB left)`,
      environment,
      work: 'growth',
      columns: [10_000, 100_000],
      rounds: 3,
    }),
  ]),
]
