// What the stacks share: the files of a project, and ways to run Jest in it.
import { readFileSync } from 'node:fs'

export const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8')

export const FILES = {
  'babel.config.js': "module.exports = { plugins: ['@babel/plugin-transform-modules-commonjs'] }",
  'bare.js': "import 'jest-fetch-mock'",
  'enable.js': "require('jest-fetch-mock').enableMocks()",
  'esm-setup.mjs':
    "import { jest } from '@jest/globals'\nimport 'jest-fetch-mock'\nglobalThis.jest = jest",
  'uninjected.js':
    "Object.assign(globalThis, require('@jest/globals'))\nrequire('jest-fetch-mock').enableMocks()",
  'suite.js': fixture('suite.js'),
  'suite.mjs': fixture('suite.js'),
  'suite.ts': fixture('suite.js'),
  'writable.js': fixture('writable.js'),
  'oneCall.js': "test('calls', async () => expect((await fetch('/')).statusText).toBe('OK'))",
  'first.http.js': fixture('sharedHttp.js'),
  'second.http.js': fixture('sharedHttp.js'),
  'failing.js': fixture('failing.js'),
  'concurrent.js': fixture('concurrent.js'),
  'awkward.js': fixture('../../failures/awkwardFailures.js'),
}

export const JEST = 'node_modules/jest/bin/jest.js'
export const ONE_LINE = { setupFiles: ['jest-fetch-mock'] }
export const BARE = { setupFiles: ['<rootDir>/bare.js'] }
export const SWC = ['@swc/core@1.16.31', '@swc/jest@0.2.39']
export const SWC_TRANSFORM = { '\\.m?js$': ['@swc/jest', { jsc: { target: 'es2022' } }] }

const JEST_VERSIONS = { 26: '26.6.3', 27: '27.5.1', 28: '28.1.3', 29: '29.7.0', 30: '30.5.2' }
const BABEL = ['@babel/core@7.29.21', '@babel/plugin-transform-modules-commonjs@7.29.17']

export function jestPackages(major) {
  const version = JEST_VERSIONS[major]
  return [
    `jest@${version}`,
    `jest-environment-jsdom@${major === 26 ? '26.6.2' : version}`,
    ...BABEL,
  ]
}

export function jest(name, config, { start = [JEST], ...more } = {}) {
  const json = JSON.stringify({ testMatch: ['<rootDir>/suite.js'], ...config })
  return { name, args: [...start, '--runInBand', '--config', json], ...more }
}

export const inBoth = (name, config, more) =>
  ['node', 'jsdom'].map((testEnvironment) =>
    jest(`${name}, ${testEnvironment}`, { ...config, testEnvironment }, more),
  )

export const FAILURES = [
  /Tests:? +6 failed/,
  /boom\s+fetch calls in this test\s+1\. GET \/thrown/,
  /(timeout|timed out)[^\n]*\n.*\s+fetch calls in this test\s+1\. GET \/slow/,
  /1\. GET \/few {2}200/,
  /fetch calls in this test\s+1\. GET \/collect {2}200, from once\(\) at failing(\.test)?\.js:5/,
  /follows a swallowed refusal\s+(Error: )?Nothing is set up to answer GET \/before/,
  /swallows a refusal\s+(Error: )?Nothing is set up to answer GET \/swallowed/,
]

export const vitest = (name, ...args) => ({
  name,
  args: ['node_modules/vitest/vitest.mjs', 'run', ...args],
})

export const IMPORTS =
  "import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'; globalThis.vi = vi; "

/** The first sample of the page that has this text. */
export const sample = (text, page = 'docs/setups.md') =>
  fixture(`../../../${page}`)
    .split(/^```\w*\n/m)
    .find((block, index) => index % 2 === 1 && block.includes(text))

export const VITEST_CONFIG = sample('// vitest.config.mjs')

/** The clients that fixtures/steps.js uses. */
export const STEP_CLIENTS = ['axios@1.22.0', 'eventsource@4.1.1', 'openai@6.49.0']
