// The globals that the set-up line and a plain call read, add or replace. A suite can observe each
// of them, so a new one needs its reason here.
import { testInCi } from '../support/effort'
import { createProject } from '../support/project'

const STREAMS = 'Code that reads or writes a streamed body needs it. The manual lists these.'

const EVERYWHERE = {
  'replaces fetch': 'That is the job.',
  'adds fetchMock': 'Earlier releases add it too.',
  'adds expect': 'It is a setter, which tells when setupFiles are over. Jest then assigns it.',
  'adds Symbol(jest-fetch-mock.core)': 'It keeps one copy of the code across resetModules().',
  'adds Symbol(jest-fetch-mock.instance)': 'It keeps one mock across resetModules().',
  'reads global': 'The core takes the built-ins from it once, as each read of a global is slow.',
}

const FOOTPRINTS = {
  node: {
    ...EVERYWHERE,
    'reads fetch': 'It becomes realFetch.',
    'reads Request': "The environment's classes are the ones in use.",
    'reads Response': 'The same.',
    'reads Headers': 'The same.',
    'replaces Request': 'Its wrapper takes a relative URL, as 3.0.3 did.',
  },
  jsdom: {
    ...Object.fromEntries(
      Object.entries(EVERYWHERE).map(([what, why]) => [what.replace('replaces', 'adds'), why]),
    ),
    'adds Request': 'jsdom has none, and earlier releases add it too.',
    'adds Response': 'The same.',
    'adds Headers': 'The same. Where jsdom has its own, that does not go with this Request.',
    'reads Buffer': 'node-fetch reads it, as it does in earlier releases.',
    'adds ReadableStream': STREAMS,
    'adds WritableStream': STREAMS,
    'adds TransformStream': STREAMS,
    'adds ByteLengthQueuingStrategy': STREAMS,
    'adds CountQueuingStrategy': STREAMS,
    'adds DecompressionStream': STREAMS,
    'adds TextEncoder': STREAMS,
    'adds TextDecoder': STREAMS,
    'adds TextEncoderStream': STREAMS,
    'adds TextDecoderStream': STREAMS,
  },
}

// It puts a getter on each global that can take one, but for the language's own and jsdom's private ones.
const WATCH = `
const builtIns = require('vm').runInNewContext('Object.getOwnPropertyNames(globalThis)')
const describe = (name) => Object.getOwnPropertyDescriptor(globalThis, name)
const seen = new Set()
const isByTheMock = () => /node_modules.(jest-fetch-mock|cross-fetch|node-fetch)/.test(new Error().stack.split('\\n')[3])
for (const name of Object.getOwnPropertyNames(globalThis)) {
  const { configurable, enumerable, get, value } = describe(name) ?? {}
  if (!configurable || builtIns.includes(name) || name.startsWith('_')) continue
  const set = (value) => Object.defineProperty(globalThis, name, { value, writable: true })
  const watched = { enumerable, set, get() {
    if (isByTheMock()) seen.add('reads ' + name)
    const found = get ? get.call(globalThis) : value
    Object.defineProperty(globalThis, name, watched) // Jest's own getters give way to their values.
    return found
  } }
  Object.defineProperty(globalThis, name, watched)
}
const before = new Map(Reflect.ownKeys(globalThis).map((name) => [name, describe(name)]))
const noteChanges = () => {
  for (const name of Reflect.ownKeys(globalThis)) {
    const [old, now] = [before.get(name), describe(name)]
    if (!now) continue
    if (!old || old.get !== now.get || !Object.is(old.value, now.value)) seen.add((old ? 'replaces ' : 'adds ') + String(name))
    before.set(name, now)
  }
}
const forgetChanges = () => Reflect.ownKeys(globalThis).forEach((name) => before.set(name, describe(name)))
module.exports = { seen, noteChanges, forgetChanges }`

const RELEASES = ['jest-fetch-mock', 'jest-fetch-mock-3', 'jest-fetch-mock-4']

const project = createProject({
  'watch.js': WATCH,
  ...Object.fromEntries(
    RELEASES.map((name) => [
      `${name}.js`,
      `const { noteChanges } = require('./watch')\nrequire('${name}').enableMocks()\nnoteChanges()`,
    ]),
  ),
  'a.test.js': `const { seen, noteChanges, forgetChanges } = require('./watch')
    test('calls', async () => {
      forgetChanges()
      await (await fetchMock.once('1')('http://api.test/a')).json()
      noteChanges()
      require('fs').writeFileSync(__dirname + '/seen.json', JSON.stringify([...seen]))
    })`,
})

function footprintOf(release, testEnvironment) {
  const { output } = project.runJest({
    testEnvironment,
    transform: {},
    setupFiles: [`./${release}.js`],
  })
  expect(output).toContain('1 passed')
  const seen = JSON.parse(require('fs').readFileSync(`${project.folder}/seen.json`, 'utf8'))
  // A lazy global that the mock has added changes again when it is first read.
  return seen
    .filter(
      (what) => !(what.startsWith('replaces') && seen.includes(what.replace('replaces', 'adds'))),
    )
    .sort()
}

test.each(['node', 'jsdom'])(
  'in %s, each global that is touched has its reason',
  (environment) => {
    expect(footprintOf('jest-fetch-mock', environment)).toEqual(
      Object.keys(FOOTPRINTS[environment]).sort(),
    )
  },
  60000,
)

testInCi.each(RELEASES.slice(1))(
  'every global that %s adds in jsdom is added too',
  (release) => {
    const added = footprintOf(release, 'jsdom').filter((what) => what.startsWith('adds'))
    expect(added).toContain('adds fetchMock')
    expect(Object.keys(FOOTPRINTS.jsdom)).toEqual(expect.arrayContaining(added))
  },
  60000,
)
