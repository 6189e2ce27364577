// nock and msw patch Node's own modules, so each run of the table has a process to itself.
import { readFileSync } from 'fs'
import { createProject } from '../support/project'

const read = (name) => readFileSync(`${__dirname}/${name}`, 'utf8')
const project = createProject({
  'connections.test.js': read('connectionsSuite.js'),
  'network.js': read('fixtures/network.js'),
  'selfSigned.pem': read('fixtures/selfSigned.pem'),
})

test.each([
  ['alone', undefined],
  ['beside nock', 'nock'],
  ['beside msw', 'msw'],
])(
  'the rules for connections hold %s',
  (_name, NEIGHBOUR) => {
    const config = { setupFiles: ['jest-fetch-mock'], transform: {}, globals: { NEIGHBOUR } }
    const { report } = project.runJest(config)
    expect(report.testResults[0].message).toBe('')
    expect(report.numPassedTests).toBeGreaterThan(150)
  },
  240000,
)
