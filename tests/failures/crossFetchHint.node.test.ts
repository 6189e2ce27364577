// Each symptom in migration.md must get the hint, and the hint's fix must cure it.
import { createProject } from '../support/project'

const SYMPTOMS = {
  'body.pipe': `(await fetchMock.once(require('stream').Readable.from('a'))('/')).body.pipe(new (require('stream').PassThrough)())`,
  'a body compared with a Buffer': `await fetch(new Request('http://a.test/', { method: 'POST', body: 'a' }))
    expect(fetchMock.mock.calls[0][0].body).toEqual(Buffer.from('a'))`,
  'a body used as a Buffer': `Buffer.from((await fetchMock.once('a')('/')).body)`,
  'a relative request.url': `let url
    await fetchMock.once((request) => (url = request.url))('/users?a=1')
    expect(url).toBe('/users?a=1')`,
  'invalid json': `await expect((await fetchMock.once('x')('/')).json()).rejects.toThrow('invalid json')`,
  'a FetchError': `expect((await (await fetchMock.once('x')('/')).json().catch((error) => error)).name).toBe('FetchError')`,
  'a bad mode': `await fetch('/', { mode: 'wrong' })`,
  'a bad mode that the code catches': `expect(await fetch('/', { mode: 'wrong' }).catch(() => {})).toBeDefined()`,
  'credentials in a URL': `await fetch('http://ada:pw@a.test/')`,
  'a hand-made statusText': `fetchMock.mockResolvedValueOnce(new Response('', { status: 404 }))
    expect('Failed: ' + (await fetch('/')).statusText).toBe('Failed: Not Found')`,
}

const UNRELATED = {
  'a wrong body': `expect(await (await fetchMock.once('a')('/')).text()).toBe('b')`,
  'a wrong statusText': `expect((await fetch('/')).statusText).toBe('Not Found')`,
  'an empty JSON body': `await (await fetch('/')).json()`,
  'a failed assertion on a relative URL': `await fetch('/a'); expect(fetchMock).not.toHaveFetched('/a')`,
  'a route miss with the real node-fetch': `fetchMock.enableMocks({ http: true }).route('/other', {})
    await fetch('/')
    await (await jest.requireActual('node-fetch')('http://api.test/')).json()`,
}

const asTests = (cases) =>
  Object.entries(cases)
    .map(([name, code]) => `test('${name}', async () => { fetchMock.resetMocks(); ${code} })`)
    .join('\n')

const project = createProject({
  'symptoms.test.js': asTests(SYMPTOMS),
  'unrelated.test.js': asTests(UNRELATED),
})

function run(file, setup) {
  const { report } = project.runJest({ setupFiles: [setup], transform: {} }, [file, '--colors'])
  return report.testResults[0].assertionResults.map(({ title, status, failureMessages }) => [
    title,
    status,
    failureMessages.join().includes("put 'jest-fetch-mock/cross-fetch' first"),
  ])
}

test.each([
  ['each symptom gets the hint', 'symptoms', 'jest-fetch-mock', SYMPTOMS, 'failed', true],
  ['the fix cures each', 'symptoms', 'jest-fetch-mock/cross-fetch', SYMPTOMS, 'passed', false],
  ['other failures get no hint', 'unrelated', 'jest-fetch-mock', UNRELATED, 'failed', false],
])(
  '%s',
  (_name, file, setup, cases, status, hasHint) => {
    expect(run(file, setup)).toEqual(Object.keys(cases).map((title) => [title, status, hasHint]))
  },
  60000,
)
