// Which entries a recording replaces, and where its own go. An entry is written as "owner path reply".
import { mergeEntries, NOTHING_WRITTEN } from '../../src/replay/record/merge'

// The source has no built worker.js to reach Node's own realm through.
jest.mock('../../src/platform/modules', () => ({
  worker: { realm: globalThis, requireBuiltin: jest.requireActual },
}))

const ME = { file: 'f', name: 'me' }

/** The reply 0 is a failed connection. A trailing * stands for a date, which is no change. */
function toSaved(text) {
  const [name, path, reply] = text.replace('*', '').split(' ')
  const response =
    reply === '0'
      ? { status: 0, _networkError: 'ECONNREFUSED' }
      : { status: 200, content: { text: reply } }
  const request = { method: 'GET', url: `https://a.test/${path}`, headers: [] }
  return {
    text,
    entry: { _test: name === 'none' ? undefined : { file: 'f', name }, request, response } as never,
  }
}
const texts = (saved) => saved.map(({ text }) => text)
const requestFor = (path) => ({
  method: 'GET',
  path: `/${path}`,
  query: {},
  text: '',
  files: [],
  headers: {},
})

function merge(
  file,
  recorded,
  { earlier = [], replaced = [], failed = [], target = undefined, record = 'missing', ...rest },
) {
  const no = () => false
  const merged = mergeEntries(Object.freeze(file.map(toSaved)) as never, {
    settings: { record, redactor: { isSecret: no }, isIgnored: no, listed: new Map() } as never,
    owner: ME,
    outcome: 'running',
    recorded: recorded.map((text) => ({ ...toSaved(text), target })),
    hasOnlyFailures: recorded.every((text) => text.endsWith(' 0')),
    written: { ...NOTHING_WRITTEN, texts: new Set(earlier), replaced: replaced.map(toSaved) },
    failedTexts: new Set(failed),
    originalTexts: new Map([['me a REDACTED', 'me a secret']]),
    ...rest,
  })
  return [texts(merged.saved), texts(merged.written.replaced)]
}

test.each([
  ['go to the end', ['x a 1'], ['me b 1'], {}, ['x a 1', 'me b 1'], []],
  [
    "follow the owner's others",
    ['me a 1', 'x a 1'],
    ['me b 1'],
    {},
    ['me a 1', 'me b 1', 'x a 1'],
    [],
  ],
  [
    'replace an earlier write, which is not an old entry',
    ['me a 1', 'x a 1'],
    ['me a 1', 'me b 1'],
    { earlier: ['me a 1', 'x a 1'] },
    ['me a 1', 'me b 1', 'x a 1'],
    [],
  ],
  [
    'replace an earlier write that was swept',
    ['me a REDACTED'],
    ['me a 2'],
    { earlier: ['me a secret'] },
    ['me a 2'],
    [],
  ],
  [
    'take the place of the first outdated entry',
    ['x a 1', 'me a 1', 'y a 1', 'me b 1'],
    ['me c 1'],
    { record: 'all' },
    ['x a 1', 'me c 1', 'y a 1'],
    ['me a 1', 'me b 1'],
  ],
  [
    "replace a failed attempt's",
    ['me a 1', 'me b 1'],
    ['me b 2'],
    { failed: ['me b 1'] },
    ['me a 1', 'me b 2'],
    ['me b 1'],
  ],
  [
    "still follow the owner's entries that stay",
    ['none a 1', 'me b 1', 'x a 1'],
    ['me a 2'],
    { target: { kind: 'unnamed', request: requestFor('a') } },
    ['me b 1', 'me a 2', 'x a 1'],
    [],
  ],
  [
    'replace an entry that was fetched again where it stands',
    ['me a 0', 'me b 1'],
    ['me a 1'],
    { target: { kind: 'own', request: requestFor('a'), entry: toSaved('me a 0').entry } },
    ['me a 1', 'me b 1'],
    [],
  ],
  [
    'reuse an unchanged old entry once, even from an earlier write',
    [],
    ['me a 1', 'me a 1', 'me b 2'],
    { replaced: ['me a 1*', 'me b 1*'] },
    ['me a 1*', 'me a 1', 'me b 2'],
    ['me a 1*', 'me b 1*'],
  ],
  [
    'are dropped if they and their test failed',
    ['me a 1'],
    ['me a 0'],
    { outcome: 'failed', record: 'all' },
    ['me a 1'],
    [],
  ],
  ['are kept if they failed and are alone', [], ['me a 0'], { outcome: 'failed' }, ['me a 0'], []],
  [
    'only add to the old entries of a skipped test',
    ['me a 2'],
    ['me a 2', 'me c 1'],
    { earlier: ['me a 2'], replaced: ['me a 1', 'me b 1'], outcome: 'skipped' },
    ['me a 1', 'me b 1', 'me c 1'],
    ['me a 1', 'me b 1'],
  ],
])('new entries %s', (_name, file, recorded, options, expected, replaced) => {
  expect(merge(file, recorded, options)).toEqual([expected, replaced])
})
