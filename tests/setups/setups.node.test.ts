// Each way to set up, and each configuration, in a real Jest of its own.
import { testInEachEnvironment, IN_CI } from '../support/effort'
import { createProject } from '../support/project'

const WORKS = `
const { afterEach, expect, jest: runner, test } = require('@jest/globals')
const answer = async (...args) => (await subject()(...args)).text()
test.each([1, 2])('works in test %i', async () => {
  expect(await answer('/a')).toBe('')
  fetchMock.once('x').route('GET /b', { b: 1 })
  expect([await answer('/a'), await answer('/b')]).toEqual(['x', '{"b":1}'])
  expect(fetchMock.mock.lastCall[0]).toBe('/b')
  expect(await (await fetchMock.once(new Response('y'))('/a')).text()).toBe('y')
  runner.resetAllMocks()
  expect(await answer('/a')).toBe('')
  expect(require('jest-fetch-mock')).toBe(fetchMock)
})
`
const MATCHERS = `
test('has the matchers and their messages', async () => {
  await fetchMock('/a')
  expect(() => expect(fetchMock).toHaveLastFetched('/b')).toThrow('Nearest')
})
`
const GLOBAL = `const subject = () => fetch\n${WORKS}`
const viaModule = (name, prelude = '') =>
  `${prelude}\nconst subject = () => require('${name}')\nrequire('jest-fetch-mock')\n${WORKS}`
const ENABLE = "require('jest-fetch-mock').enableMocks()"

const defineGlobals = (forFetch, forClasses) => `
  const node = require('vm').runInThisContext('globalThis')
  const define = (name, more) => Object.defineProperty(global, name, { value: node[name], configurable: false, ...more })
  define('fetch', { ${forFetch} })
  for (const name of ['Request', 'Response', 'Headers']) define(name, { ${forClasses} })`

const CONFIGURATIONS = {
  resetMocks: { resetMocks: true },
  clearMocks: { clearMocks: true },
  restoreMocks: { restoreMocks: true },
  resetModules: { resetModules: true },
  automock: { automock: true },
  'injectGlobals: false': { injectGlobals: false },
  'fake timers': { fakeTimers: { enableGlobally: true } },
  'legacy fake timers': { fakeTimers: { enableGlobally: true, legacyFakeTimers: true } },
  'all at once': {
    resetMocks: true,
    restoreMocks: true,
    resetModules: true,
    automock: true,
    injectGlobals: false,
  },
}

interface Case {
  test?: string
  setup?: string
  config?: object
  files?: Record<string, string>
}

const SETUP = ['<rootDir>/setup.js']
const CASES: Record<string, Case> = {
  'a bare import in setupFiles': {
    setup: "import 'jest-fetch-mock'",
    config: { setupFiles: SETUP, transform: undefined },
  },
  'enableFetchMocks by name': {
    setup: "import { enableFetchMocks } from 'jest-fetch-mock'\nenableFetchMocks()",
    config: { setupFilesAfterEnv: SETUP, transform: undefined },
  },
  'the factory': {
    setup: "require('jest-fetch-mock/factory')(jest).enableMocks()",
    config: { setupFilesAfterEnv: SETUP, automock: true },
    test: GLOBAL.replace(/.*require\('jest-fetch-mock'\).*/, '') + MATCHERS,
  },
  'assigning global.fetch': {
    setup: "global.fetch = require('jest-fetch-mock')",
    config: { setupFilesAfterEnv: SETUP },
    test: GLOBAL,
  },
  'jest.setMock': {
    test: viaModule('cross-fetch', "jest.setMock('cross-fetch', require('jest-fetch-mock'))"),
  },
  'jest.mock with a factory': {
    test: viaModule('cross-fetch', "jest.mock('cross-fetch', () => require('jest-fetch-mock'))"),
  },
  'a __mocks__ file': {
    test: viaModule('cross-fetch'),
    files: { '__mocks__/cross-fetch.js': "module.exports = require('jest-fetch-mock')" },
  },
  'node-fetch once enabled': { test: viaModule('node-fetch', ENABLE) },
  'cross-fetch once enabled': { test: viaModule('cross-fetch', ENABLE) },
  'jest.spyOn on top': {
    test: `${ENABLE}\n${GLOBAL}\nbeforeEach(() => void jest.spyOn(globalThis, 'fetch'))\nafterEach(() => fetch.mockRestore())`,
  },
  'methods as hooks': {
    test: `const { enableMocks, disableMocks, resetMocks } = require('jest-fetch-mock')
      beforeEach(enableMocks); beforeEach(resetMocks)\n${GLOBAL}\nafterEach(disableMocks)`,
  },
  'an import in setupFilesAfterEnv waits': {
    config: { setupFilesAfterEnv: ['jest-fetch-mock'] },
    test: "test('waits', () => { expect(fetch).not.toBe(fetchMock); expect(fetchMock).not.toHaveBeenCalled() })",
  },
  'matchers from setupFiles, before any use': {
    config: { setupFiles: ['jest-fetch-mock'] },
    test: "test('none yet', () => expect(fetchMock).not.toHaveFetched())",
  },
  'expect is an ordinary global again after setupFiles': {
    config: { setupFiles: ['jest-fetch-mock'] },
    test: `test('is plain', () => expect(Object.getOwnPropertyDescriptor(globalThis, 'expect'))
      .toEqual({ value: expect, writable: true, enumerable: true, configurable: true }))`,
  },
  'disabled again in setupFiles': {
    setup: `${ENABLE}.disableMocks()`,
    config: { setupFiles: SETUP },
    test: "test('leaves node-fetch', () => expect(require('node-fetch')).not.toBe(fetchMock))",
  },
  "a test's own mock of node-fetch": {
    config: { setupFiles: ['jest-fetch-mock'] },
    test: `jest.doMock('node-fetch', () => 'mine')
      test('stands', async () => (await fetch('/'), expect(require('node-fetch')).toBe('mine')))`,
  },
  'the classes are loaded on first use': {
    config: { setupFiles: ['jest-fetch-mock'] },
    test: `const loaded = (name) => Object.keys(require.cache).some((file) => file.includes(name))
      test('and whatwg-url not at all', async () => {
        expect(loaded('/node-fetch/')).toBe(false)
        await fetch('/')
        expect([loaded('/node-fetch/'), loaded('/whatwg-url/')]).toEqual([!fetchMock.usingNativeFetch, false])
      })`,
  },
  'code generation forbidden': {
    setup: `global.eval = function () { throw new EvalError('disallowed') }\n${ENABLE}`,
    config: { setupFiles: SETUP },
  },
  'globals that cannot be redefined': {
    setup: `${defineGlobals('writable: true', 'writable: true')}
      const before = [fetch, Response]
      require('jest-fetch-mock').enableMocks({ classes: 'cross-fetch' })
      if (Response === before[1]) throw new Error('not replaced')
      fetchMock.disableMocks()
      if (fetch !== before[0] || Response !== before[1]) throw new Error('not restored')
      fetchMock.enableMocks()`,
    config: { setupFilesAfterEnv: SETUP },
  },
  "/cross-fetch first, whatever the suite's own set-up does": {
    setup: `${ENABLE}\njest.resetModules()\nglobal.fetch = require('jest-fetch-mock')\n${ENABLE}`,
    config: { setupFiles: ['jest-fetch-mock/cross-fetch', ...SETUP] },
    test: `test('has the very classes', async () => {
      const response = await fetch('/')
      expect([response.constructor, response.bytes, 'textConverted' in response]).toEqual([Response, undefined, true])
    })`,
  },
  'a bare import with injectGlobals off': {
    config: { setupFiles: ['jest-fetch-mock'], injectGlobals: false },
    test: GLOBAL,
  },
  'read-only classes': {
    setup: `${defineGlobals('writable: true', 'writable: false')}\n${ENABLE}`,
    config: { setupFiles: SETUP },
  },
  'a read-only fetch is explained': {
    test: `${defineGlobals('writable: false', 'writable: true')}
      test('refuses', () => expect(() => ${ENABLE}).toThrow('The global fetch is read-only'))`,
  },
  'mocked core modules': {
    config: { setupFiles: ['jest-fetch-mock'] },
    test: `for (const name of ['fs', 'path', 'vm', 'util', 'crypto']) jest.doMock(name, () => ({}))\n${GLOBAL}${MATCHERS}`,
  },
  'a spy on the real fs': {
    config: { setupFiles: ['jest-fetch-mock'] },
    test: `beforeEach(() => void jest.spyOn(require('fs'), 'readFileSync').mockReturnValue('{}'))
      afterEach(() => jest.restoreAllMocks())\n${MATCHERS}`,
  },
  'a first call between two tests': {
    config: { setupFiles: ['jest-fetch-mock'] },
    test: `let call
      test('leaves a call behind', () => void (call = (async () => {
        for (;;) {
          await 0
          try { jest.useRealTimers() } catch { return fetchMock.once('late')('/') }
        }
      })()))
      test('which is answered', async () => expect(await (await call).text()).toBe('late'))`,
  },
}
for (const entry of ['', '/setup', '/setupJest', '/setupJest.js', '/native', '/cross-fetch']) {
  CASES[`setupFiles: jest-fetch-mock${entry}`] = {
    config: { setupFiles: [`jest-fetch-mock${entry}`] },
  }
}
for (const name of ['cross-fetch', 'node-fetch']) {
  for (const pattern of [`^${name}$`, name]) {
    const config = { moduleNameMapper: { [pattern]: 'jest-fetch-mock' } }
    CASES[`moduleNameMapper: ${pattern}`] = { config, test: viaModule(name) }
    CASES[`moduleNameMapper: ${pattern}, enabled`] = {
      config,
      test: viaModule(name, ENABLE) + MATCHERS,
    }
  }
}
for (const [name, config] of Object.entries(CONFIGURATIONS)) {
  for (const phase of ['setupFiles', 'setupFilesAfterEnv']) {
    CASES[`${name} from ${phase}`] = { setup: ENABLE, config: { ...config, [phase]: SETUP } }
  }
}

const runs = ['node', 'jsdom'].flatMap((environment) =>
  Object.entries(CASES)
    .map(([name, each], index) => ({
      name,
      environment,
      folder: `${environment}-${index}`,
      ...each,
    }))
    // Outside CI, the cases take turns in the two environments.
    .filter((_run, index) => IN_CI || (index % 2 === 0) === (environment === 'node')),
)

const project = createProject({
  ...Object.fromEntries(
    runs.flatMap(({ folder, test = GLOBAL + MATCHERS, setup = '', files }) =>
      Object.entries({ 'a.test.js': test, 'setup.js': setup, 'package.json': '{}', ...files }).map(
        ([name, text]) => [`${folder}/${name}`, text],
      ),
    ),
  ),
  'babel.config.js': "module.exports = { plugins: ['@babel/plugin-transform-modules-commonjs'] }",
  'esm/setup.mjs': "import 'jest-fetch-mock'",
  'esm/a.test.mjs': `
    import { createRequire } from 'module'
    import { jest } from '@jest/globals'
    import byDefault, * as all from 'jest-fetch-mock'
    import create, { createFetchMock } from 'jest-fetch-mock/factory'
    import { Headers, Request, Response } from 'node-fetch'
    test("stands in for node-fetch's classes", async () => {
      const request = new Request('/', { headers: new Headers({ a: '1' }) })
      expect([request instanceof Request, request.headers.get('a')]).toEqual([true, '1'])
      expect(await fetch(request)).toBeInstanceOf(Response)
    })
    test('is one instance', async () => {
      jest.resetModules()
      const required = createRequire(import.meta.url)('jest-fetch-mock')
      for (const each of [byDefault, all.fetchMock, all.enableMocks(), required, (await import('jest-fetch-mock')).default]) {
        expect(each).toBe(fetch)
      }
      expect(await (await fetchMock.once('x')('/')).text()).toBe('x')
      expect(await (await create(jest).once('y')('/')).text()).toBe('y')
      expect(create).toBe(createFetchMock)
    })`,
})

describe('CommonJS', () => {
  let results
  beforeAll(() => {
    const projects = runs.map(({ folder, environment, config = {} }) => ({
      rootDir: folder,
      testEnvironment: environment,
      ...config,
      transform:
        'transform' in config ? { 'setup\\.js$': ['babel-jest', { rootMode: 'upward' }] } : {},
    }))
    results = project.runJest({ projects }).report.testResults
  }, 300000)

  test.each(runs)('$name, in $environment', ({ folder }) => {
    const { status, message } = results.find(({ name }) => name.includes(`/${folder}/`))
    expect({ status, message }).toEqual({ status: 'passed', message: '' })
  })
})

testInEachEnvironment(
  'native ESM, in %s',
  (testEnvironment) => {
    const config = {
      rootDir: 'esm',
      testEnvironment,
      transform: {},
      setupFiles: ['./setup.mjs'],
      moduleNameMapper: { '^node-fetch$': 'jest-fetch-mock' },
    }
    const { output, status } = project.runJest(config, [], ['--experimental-vm-modules'])
    expect(output).toContain('2 passed')
    expect(status).toBe(0)
  },
  60000,
)
