// Keeps the manual's links, commands and tables in step with the project.
import { execFileSync } from 'child_process'
import { existsSync, readFileSync } from 'fs'
import { dirname, join } from 'path'
import fetchMock from 'jest-fetch-mock'
import { BLOCKS, PAGES, quotedExample } from '../support/manual'
import { ROOT } from '../support/project'

const read = (path) => readFileSync(join(ROOT, path), 'utf8')
const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1])
const MANUAL = Object.values(PAGES).join('\n')

test('every block is a command or a sample that is run', () => {
  expect(new Set(BLOCKS.map(({ language }) => language))).toEqual(
    new Set(['js', 'sh', 'ts', 'text']),
  )
})

test('output that stands alone is that of a sample', () => {
  const outputs = BLOCKS.map(({ output }) => output)
  const alone = BLOCKS.filter(({ language }) => language === 'text')
  expect(alone.filter(({ code }) => !outputs.includes(code))).toEqual([])
})

test('the files that the architecture names exist', () => {
  const paths = captures(
    PAGES['docs/architecture.md'],
    /`(?:src\/)?((?:(?!tests)\w+\/)+(?:\w+\.ts)?)`/g,
  )
  expect(paths.filter((path) => path !== 'src/' && !existsSync(join(ROOT, 'src', path)))).toEqual(
    [],
  )
})

test('a TypeScript block quotes the example that the compiler checks', () => {
  const lines = BLOCKS.filter(({ language }) => language === 'ts').flatMap(({ code }) =>
    code.split('\n'),
  )
  const example = read('examples/openapi/users.test.ts')
  expect(lines.filter((line) => !example.includes(line))).toEqual([])
})

test.each(BLOCKS.filter(quotedExample))(
  'the block at $place is the file that it names',
  (block) => {
    expect(block.code).toBe(`// ${quotedExample(block)}\n${read(quotedExample(block))}`)
  },
)

// npm adds the README and the licence to every package.
const PACKED = [...JSON.parse(read('package.json')).files, 'README.md', 'LICENSE']

test.each(Object.keys(PAGES))('the links in %s lead somewhere in the package', (page) => {
  const broken = captures(PAGES[page], /\]\(([^)]+)\)/g).filter((link) => {
    if (link.startsWith('http')) return false
    const [file, anchor] = link.split('#')
    const target = file ? join(dirname(page), file) : page
    if (!PACKED.includes(target.split('/')[0])) return true
    if (!anchor) return !existsSync(join(ROOT, target))
    return !captures(PAGES[target], /^#+ (.*)/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      )
      .includes(anchor)
  })
  expect(broken).toEqual([])
})

test('the examples and tests that it names exist', () => {
  const paths = captures(MANUAL, /`((?:examples|tests)\/[\w./-]*)`/g)
  expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([])
})

test('no row of a table is over 200 characters', () => {
  expect(MANUAL.match(/^\|.{200,}/gm)).toBeNull()
})

test('every script that it names exists', () => {
  const { scripts } = JSON.parse(read('package.json'))
  expect(Object.keys(scripts)).toEqual(
    expect.arrayContaining(captures(MANUAL, /npm run ([\w:]+)/g)),
  )
})

test('every member of the mock and every exported type is in it', () => {
  const members = Object.getOwnPropertyNames(fetchMock).filter(
    (name) => !(name in jest.fn()) && name !== '__esModule',
  )
  const types = captures(read('src/entries/index.ts'), /export type (\w+)/g)
  const named = captures(MANUAL, /`(?:fetchMock\.)?(\w+)/g)
  expect([...members, ...types].filter((name) => !named.includes(name))).toEqual([])
})

test('the supported versions are those that test:compat runs', () => {
  const script =
    "import('./tests/compat/stacks.mjs').then((m) => console.log(JSON.stringify(m.STACKS)))"
  const stacks = JSON.parse(
    execFileSync(process.execPath, ['-e', script], { cwd: ROOT, encoding: 'utf8' }),
  )
  const isScaffolding = (name) =>
    /^(@babel\/|@swc\/core|@types\/node|@testing-library|@angular\/(?!core)|react(-dom)?@|rxjs|jsdom|jest-environment-jsdom)/.test(
      name,
    )
  const run = stacks.map(({ name, packages }) => [
    name,
    packages.filter((each) => !isScaffolding(each)).map((each) => each.replace(/\.\d+$/, '')),
  ])

  const list = PAGES['docs/contributing.md'].split('## Supported versions')[1]
  const listed = [...list.matchAll(/^- \*\*(.*?)\*\* \(([^)]*)\)/gm)].map(([, name, packages]) => [
    name,
    captures(packages, /`(.*?)`/g),
  ])
  expect(Object.fromEntries(listed)).toEqual(Object.fromEntries(run))
})
