// Where a recording's entries go in a file. A line is written as "owner request reply".
import { mergeEntries } from '../../src/replay/record/merge'

const toSaved = (text) => {
  const name = text.split(' ')[0]
  return { text, entry: { _test: { file: 'f', name } } as never }
}
const requestOf = ({ text }) => text.split(' ')[1]
const texts = (lines) => lines.map(({ text }) => text)

function merge(file, recorded, { earlier = [], outdated = [], replaced = [], ...flags } = {}) {
  const lines = Object.freeze(file.map(toSaved)) as never
  const merged = mergeEntries(lines, {
    owner: { file: 'f', name: 'me' },
    recorded: recorded.map(toSaved),
    isEarlierWrite: ({ text }) => earlier.includes(text),
    isOutdated: ({ text }) => outdated.includes(text),
    replaced: replaced.map(toSaved),
    // A trailing * stands for a date, which does not count as a change.
    fingerprint: ({ text }) => text.replace('*', ''),
    replacesAll: false,
    isLastResort: false,
    ...flags,
  })
  return [texts(merged.lines), texts(merged.replaced)]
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
    'replace an earlier write, which is not an old line',
    ['me a 1', 'x a 1'],
    ['me a 1', 'me b 1'],
    { earlier: ['me a 1', 'x a 1'] },
    ['me a 1', 'me b 1', 'x a 1'],
    [],
  ],
  [
    'take the place of the first outdated line',
    ['x a 1', 'me a 1', 'y a 1', 'me b 1'],
    ['me c 1'],
    { outdated: ['me a 1', 'me b 1'], replacesAll: true },
    ['x a 1', 'me c 1', 'y a 1'],
    ['me a 1', 'me b 1'],
  ],
  [
    "still follow the owner's lines that stay",
    ['none a 1', 'me b 1', 'x a 1'],
    ['me a 2'],
    { outdated: ['none a 1'] },
    ['me b 1', 'me a 2', 'x a 1'],
    [],
  ],
  [
    'reuse an unchanged old line once, even from an earlier write',
    [],
    ['me a 1', 'me a 1', 'me b 2'],
    { replaced: ['me a 1*', 'me b 1*'] },
    ['me a 1*', 'me a 1', 'me b 2'],
    ['me a 1*', 'me b 1*'],
  ],
  ['are dropped as a last resort', ['me a 1'], ['me a 0'], { isLastResort: true }, ['me a 1'], []],
  ['are kept as a last resort if alone', [], ['me a 0'], { isLastResort: true }, ['me a 0'], []],
  [
    'only add to the old lines of a skipped test',
    ['me a 2'],
    ['me a 2', 'me c 1'],
    { earlier: ['me a 2'], replaced: ['me a 1', 'me b 1'], keepsOldRequests: requestOf },
    ['me a 1', 'me b 1', 'me c 1'],
    ['me a 1', 'me b 1'],
  ],
])('new lines %s', (_name, file, recorded, options, expected, replaced) => {
  expect(merge(file, recorded, options)).toEqual([expected, replaced])
})
