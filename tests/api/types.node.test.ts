// The types, as the compiler and an editor see them.
import { readFileSync } from 'fs'
import fetchMock from 'jest-fetch-mock'
import ts from 'typescript'
import { createProject, ROOT } from '../support/project'

const METHODS = Object.keys(fetchMock)
  .filter(
    (name) => /^[a-z]/.test(name) && typeof fetchMock[name] === 'function' && !(name in jest.fn()),
  )
  .filter(
    (name) => !['default', 'fetchMock', 'createFetchMock', 'isMocking', 'realFetch'].includes(name),
  )

const EDITED = `import fetchMock, { enableMocks } from 'jest-fetch-mock'
enableMocks()
${METHODS.map((name) => `fetchMock.${name}()`).join('\n')}`

const project = createProject({
  'replies.ts': `import 'jest-fetch-mock'\n${readFileSync(`${ROOT}/tests/compat/fixtures/replyTypes.ts`, 'utf8')}`,
  'edited.ts': EDITED,
  'data.ts': `import 'jest-fetch-mock'
    declare const user: { id: number }
    fetchMock.route('GET /u', () => user)
    fetchMock.route('GET /u', async () => user)
    fetchMock.once(({ url }) => ({ id: url }))`,
})

test('a reply function is refused only if its result is a mistake', () => {
  const options =
    '--declaration --noEmit --strict --skipLibCheck --module node16 --target es2022 --types jest replies.ts'
  expect(project.runTsc(options.split(' '))).toEqual({ stdout: '', status: 0 })
}, 60000)

test('the error for a function that returns its data says to put it under body', () => {
  const { stdout } = project.runTsc(
    '--noEmit --strict --skipLibCheck --module node16 data.ts'.split(' '),
  )
  const errors = stdout.split(/^data\.ts/m).slice(1)
  expect(errors).toEqual(
    Array(3).fill(expect.stringContaining('to send data, return { body: data }')),
  )
}, 60000)

test('an editor says what each method does, on its name and among its arguments', () => {
  const file = `${project.folder}/edited.ts`
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({ module: ts.ModuleKind.Node16, types: [] }),
    getScriptFileNames: () => [file],
    getScriptVersion: () => '1',
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ''),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  })
  const shown = ['\nenableMocks', ...METHODS.map((name) => `.${name}`)].map((name) => {
    const end = EDITED.indexOf(`${name}(`) + name.length
    const hover = service.getQuickInfoAtPosition(file, end - 1)
    const { items } = service.getSignatureHelpItems(file, end + 1, undefined)
    const texts = [hover, ...items].map(({ documentation }) =>
      ts.displayPartsToString(documentation),
    )
    return {
      name: name.slice(1),
      texts,
      hasExample: !!items[0].tags?.some((tag) => tag.name === 'example'),
    }
  })
  expect(shown.length).toBeGreaterThan(40)
  expect(
    shown.filter(({ texts }) => texts.some((text) => text.length < 15 || /^An alias/.test(text))),
  ).toEqual([])
  expect(shown.filter(({ hasExample }) => hasExample).map(({ name }) => name)).toEqual(
    expect.arrayContaining(['enableMocks', 'mockIf', 'mockResponse', 'once', 'route']),
  )
}, 60000)
