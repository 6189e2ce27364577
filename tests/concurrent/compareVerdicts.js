// Runs verdicts.test.js concurrently and one test at a time, and requires the same verdicts.
// Usage: node compareVerdicts.js jest|vitest
const assert = require('assert')
const { spawnSync } = require('child_process')
const { readFileSync } = require('fs')
const { dirname, join } = require('path')

const runner = process.argv[2]
const JEST_CONFIG = JSON.stringify({ setupFiles: ['jest-fetch-mock'], transform: {} })
const [program, ...args] = {
  jest: ['bin/jest.js', '--json', '--runInBand', `--config=${JEST_CONFIG}`],
  vitest: ['vitest.mjs', 'run', '--reporter=json'],
}[runner]

/** Returns each test's status, and whether strict mode failed it. */
function verdicts(AT_ONCE) {
  const path = join(dirname(require.resolve(`${runner}/package.json`)), program)
  const outputFile = `verdicts${AT_ONCE}.json`
  spawnSync(process.execPath, [path, ...args, `--outputFile=${outputFile}`, 'verdicts.test'], {
    env: { ...process.env, AT_ONCE },
    stdio: 'ignore',
  })
  const { assertionResults } = JSON.parse(readFileSync(outputFile, 'utf8')).testResults[0]
  const entries = assertionResults.map(({ title, status, failureMessages }) => {
    const isStrict = failureMessages.some((message) => message.includes('strict mode is on'))
    return [title, isStrict ? `${status} by strict mode` : status]
  })
  return Object.fromEntries(entries)
}

const alone = verdicts('')
const kinds = [...new Set(Object.values(alone))].sort()
assert.deepStrictEqual(kinds, ['failed', 'failed by strict mode', 'passed'])
assert.deepStrictEqual(verdicts('1'), alone)
