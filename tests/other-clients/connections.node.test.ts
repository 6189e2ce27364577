// nock and msw patch Node's own modules, so each run of the table has a process to itself. Every case
// of that run is a test here too, so that `-t` can select it.
import { readFileSync } from 'fs'
import { createProject } from '../support/project'

const read = (name) => readFileSync(`${__dirname}/${name}`, 'utf8')
const project = createProject({
  'connections.test.js': read('connectionsSuite.js'),
  'network.js': read('fixtures/network.js'),
  'selfSigned.pem': read('fixtures/selfSigned.pem'),
})

function run(NEIGHBOUR, names) {
  const config = { setupFiles: ['jest-fetch-mock'], transform: {}, globals: { NEIGHBOUR } }
  const pattern = `^(${names.map((name) => name.replace(/\W/g, '\\$&')).join('|')})$`
  return project.runJest(config, ['-t', pattern]).report.testResults[0]
}

const state =
  globalThis[
    Object.getOwnPropertySymbols(globalThis).find((key) => key.description === 'JEST_STATE_SYMBOL')
  ]

describe.each([
  ['alone', undefined],
  ['beside nock', 'nock'],
  ['beside msw', 'msw'],
])('%s', (block, neighbour) => {
  // A run that selects no case still lists them all.
  const CASES = run(neighbour, []).assertionResults.map(({ fullName }) => fullName)
  let results
  beforeAll(() => {
    const selected = CASES.filter((name) => state.testNamePattern?.test(`${block} ${name}`) ?? true)
    results = run(neighbour, selected).assertionResults
  }, 240000)

  test('has its cases', () => expect(CASES.length).toBeGreaterThan(150))

  test.each(CASES)('%s', (name) => {
    const { status, failureMessages } = results.find(({ fullName }) => fullName === name)
    expect([status, failureMessages.join('\n')]).toEqual(['passed', ''])
  })
})
