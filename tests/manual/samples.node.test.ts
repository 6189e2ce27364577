// Type-checks and runs each code sample of the manual, in a project of its own. One that starts
// with `// jest.config.js` or `// jest.setup.js` is used as that file. Any other is a test, and where a
// `text` block follows it, it must fail with that message.
import { BLOCKS, isForTheStacks } from '../support/manual'
import { createProject } from '../support/project'

const isFile = (name, { code }) => code.startsWith(`// ${name}\n`)
const configOf = (config) => `module.exports = ${JSON.stringify(config)}`

const IS_ENABLED = `test('is enabled', async () => {
  fetchMock.once('x')
  expect(await (await fetch('/')).text()).toBe('x')
})`
const OFFLINE = `require('jest-fetch-mock').realFetch = () => Promise.reject(new Error('offline'))`

/** Loose statements become the body of one test. */
function asTest(code) {
  if (/^test[.(]/m.test(code)) return code
  const [head] = /^(?:(?:import|\/\*\*) .*\n)*/.exec(code)
  return `${head}test('sample', async () => {${code.slice(head.length)}})`
}

function filesFor(sample) {
  if (isFile('jest.setup.js', sample)) {
    const config = configOf({ setupFilesAfterEnv: ['./jest.setup.js'] })
    return { 'jest.config.js': config, 'jest.setup.js': sample.code, 'users.test.js': IS_ENABLED }
  }
  if (isFile('jest.config.js', sample)) {
    const setup = BLOCKS.find((each) => each.page === sample.page && isFile('jest.setup.js', each))
    const files = { 'jest.config.js': sample.code, 'users.test.js': IS_ENABLED }
    return setup ? { ...files, 'jest.setup.js': setup.code } : files
  }
  // Babel is slow to start for each sample, and most do not need it.
  const transform = /^import |jest\.mock\(/m.test(sample.code) ? undefined : {}
  return {
    'jest.config.js': configOf({ setupFiles: ['./offline.js'], transform }),
    'offline.js': OFFLINE,
    'users.test.js': asTest(sample.code),
  }
}

const samples = BLOCKS.filter((block) => block.language === 'js' && !isForTheStacks(block)).map(
  (sample) => ({
    ...sample,
    folder: sample.place.replace(/\W/g, '-'),
  }),
)

const SHARED = {
  'package.json': '{}',
  'babel.config.js': configOf({ plugins: ['@babel/plugin-transform-modules-commonjs'] }),
}

const project = createProject({
  ...Object.fromEntries(
    samples.flatMap((sample) =>
      Object.entries({ ...SHARED, ...filesFor(sample) }).map(([name, text]) => [
        `${sample.folder}/${name}`,
        text,
      ]),
    ),
  ),
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      target: 'es2022',
      module: 'node16',
      moduleDetection: 'force',
      types: ['node', 'jest', 'jest-fetch-mock'],
      checkJs: true,
      strict: true,
      skipLibCheck: true,
      noEmit: true,
    },
    include: ['*/users.test.js', '*/jest.setup.js'],
  }),
})

test('the samples type-check', () => {
  expect(project.runTsc()).toEqual({ stdout: '', status: 0 })
}, 120000)

describe('the sample', () => {
  let results
  beforeAll(() => {
    results = project.runJest({ projects: samples.map(({ folder }) => folder) }).report.testResults
  }, 300000)
  const resultOf = (folder) => results.find(({ name }) => name.includes(`/${folder}/`))

  test.each(samples.filter(({ output }) => !output))('at $place passes', ({ folder }) => {
    const { status, message } = resultOf(folder)
    expect({ status, message }).toEqual({ status: 'passed', message: '' })
  })

  test.each(samples.filter(({ output }) => output))('at $place fails as shown', (sample) => {
    const { failureMessages } = resultOf(sample.folder).assertionResults[0]
    const [, text] = /^(?:Error: )?([^]*?\n) {4}at /.exec(failureMessages[0])!
    // A sample shows either the error or the report under it.
    const parts = text
      .replaceAll(`${project.folder}/${sample.folder}/`, '')
      .split(/\n(?=fetch calls in this test)/)
    expect(parts.map((part) => part.trimEnd())).toContain(sample.output.trimEnd())
  })
})
