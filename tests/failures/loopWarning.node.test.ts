import { createProject } from '../support/project'

const loop = (name, count, options = '{}') => `test('${name}', async () => {
  fetchMock.resetMocks().enableMocks(${options}).route('GET /items', 'a')
  for (let page = 1; page <= ${count}; page++) expect((await fetch('/items?page=' + page)).ok).toBe(true)
}, 100000)\n`

const project = createProject({
  'a.test.js':
    loop('loops', 10002) +
    loop('stops short', 9999) +
    loop('has no report', 10000, '{ report: false }'),
  'vitest.config.mjs':
    "export default { test: { globals: true, setupFiles: ['jest-fetch-mock/vitest'] } }",
})

test.each([
  [
    'Jest',
    () => project.runJest({ transform: {}, setupFiles: ['jest-fetch-mock'] }, ['--silent'], []),
  ],
  ['Vitest', () => project.runVitest(['--silent'])],
])(
  'under %s, the 10,000th call of a test writes one warning',
  (_runner, run) => {
    const { report, output } = run()
    expect(report.numPassedTests).toBe(3)
    expect(output.match(/jest-fetch-mock: .*/g)).toEqual([
      `jest-fetch-mock: The test "loops" has made 10000 calls, and may be in a loop that never ends. Latest call: GET /items?page=10000, from route 'GET /items' at a.test.js:2.`,
    ])
  },
  120000,
)
