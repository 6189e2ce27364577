// Runs each row of docs/other-mocks.md with the other library and with ours.
import { spawnSync } from 'child_process'
import { join } from 'path'
import { PAGES } from '../support/manual'

const get = (path = '/users', headers = {}) => ({ path, init: { headers } })
const post = (json, path = '/users') => ({
  path,
  init: {
    method: 'POST',
    body: JSON.stringify(json),
    headers: { 'content-type': 'application/json' },
  },
})
const postText = (body) => ({ path: '/users', init: { method: 'POST', body } })
const query = (name) => post({ query: `query ${name} { id }` }, '/graphql')

const ROW = 'this row'
const LIST = '200 [1]'

// For each row's first cell: the steps, each with what it must give. A string runs that row's code.
const SCENARIOS = {
  'Answer one call': [
    [ROW, 'runs'],
    [get(), LIST],
    [get(), 'fails'],
  ],
  'Answer two calls': [
    [ROW, 'runs'],
    [get(), LIST],
    [get(), LIST],
    [get(), 'fails'],
  ],
  'Answer every call': [
    [ROW, 'runs'],
    [get(), LIST],
    [get(), LIST],
    [get(), LIST],
    [post({}), 'fails'],
  ],
  'Set status and headers': [
    [ROW, 'runs'],
    [get(), '404 no a'],
  ],
  'Set a status alone': [
    [ROW, 'runs'],
    [get(), '404'],
  ],
  'Match a query': [
    [ROW, 'runs'],
    [get('/users?page=1'), 'fails'],
    [get('/users?page=2'), LIST],
  ],
  'Match a header': [
    [ROW, 'runs'],
    [get(), 'fails'],
    [get('/users', { 'x-team': 'blue' }), LIST],
  ],
  'Match a JSON body': [
    [ROW, 'runs'],
    [post({ name: 'Bo' }), 'fails'],
    [post({ name: 'Ada' }), LIST],
  ],
  'Read the body': [
    [ROW, 'runs'],
    [post({ id: 7 }), '200 {"id":7}'],
  ],
  'Read a path parameter': [
    [ROW, 'runs'],
    [get('/users/7'), '200 7'],
  ],
  'Answer a GraphQL query': [
    [ROW, 'runs'],
    [query('Team'), 'fails'],
    [query('User'), '200 {"data":{}}'],
  ],
  'Compute the status': [
    [ROW, 'runs'],
    [get(), '404 no'],
  ],
  'Match a text body': [
    [ROW, 'runs'],
    [postText('Bo'), 'fails'],
    [postText('Ada'), LIST],
  ],
  'Fail with an error code': [
    [ROW, 'runs'],
    [{ ...get(), showsCode: true }, 'ECONNRESET'],
  ],
  "Use a base URL's path": [
    [ROW, 'runs'],
    [get(), 'fails'],
    [get('/v1/users'), LIST],
  ],
  'Check one scope': [
    ['Answer one call', 'runs'],
    [ROW, 'fails'],
    [get(), LIST],
    [ROW, 'runs'],
  ],
  'Read a cookie': [
    [ROW, 'runs'],
    [get('/users', { cookie: 'a=1; session=s1' }), '200 s1'],
  ],
  'Answer late': [
    [ROW, 'runs'],
    [{ ...get(), isTimed: true }, `late: ${LIST}`],
  ],
  'Answer all other calls': [
    ['Answer every call', 'runs'],
    [ROW, 'runs'],
    [get(), LIST],
    [get('/a/b'), '404'],
  ],
  'Replace an earlier mock': [
    ['Answer every call', 'runs'],
    [ROW, 'runs'],
    [get(), '200 [2]'],
  ],
  'Remove the mocks': [
    ['Answer every call', 'runs'],
    [ROW, 'runs'],
    [get(), 'fails'],
  ],
  'Check for a call': [
    ['Answer every call', 'runs'],
    [ROW, 'fails'],
    [get(), LIST],
    [ROW, 'runs'],
  ],
  'Check that all were used': [
    ['Answer one call', 'runs'],
    [ROW, 'fails'],
    [get(), LIST],
    [ROW, 'runs'],
  ],
  // A miss fails too, so a working mock stands ready for the call in case the row does not take it.
  'Fail to connect': [
    [ROW, 'runs'],
    ['Answer every call', 'runs'],
    [get(), 'fails'],
  ],
}
// With msw the later handler goes first.
const FAIL_IN_MSW = [
  ['Answer every call', 'runs'],
  [ROW, 'runs'],
  [get(), 'fails'],
]

function rowsOf(library) {
  const section = PAGES['docs/other-mocks.md']
    .split(/^## /m)
    .find((each) => each.startsWith(`From ${library}\n`))!
  return [...section.matchAll(/^\| (.*?) +\| `(.*?)`.*?\| `(.*?)`/gm)].map(
    ([, name, theirs, ours]) => ({ name, theirs, ours }),
  )
}

describe.each(['nock', 'msw', 'MockAgent', 'fetch-mock'])('from %s', (library) => {
  const rows = rowsOf(library)

  describe.each([
    [library, 'theirs'],
    ['here', 'ours'],
  ])('%s', (runsWith, side) => {
    const stepsOf = (name) =>
      runsWith === 'msw' && name === 'Fail to connect' ? FAIL_IN_MSW : SCENARIOS[name]
    const codeOf = (name) => ({ code: rows.find((row) => row.name === name)![side] })
    let outcomes

    beforeAll(() => {
      const scenarios = rows.map(({ name }) =>
        stepsOf(name).map(([step]) =>
          typeof step === 'string' ? codeOf(step === ROW ? name : step) : step,
        ),
      )
      const input = JSON.stringify({ library: runsWith, scenarios })
      const { stdout, stderr } = spawnSync(process.execPath, [join(__dirname, 'runRows.cjs')], {
        input,
        encoding: 'utf8',
      })
      if (!stdout) throw new Error(stderr)
      outcomes = JSON.parse(stdout)
    }, 60000)

    test.each(rows.map(({ name }, index) => [name, index]))('%s', (name, index) => {
      expect(outcomes[index]).toEqual(stepsOf(name).map(([, outcome]) => outcome))
    })
  })
})
