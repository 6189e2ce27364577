// An assertion never passes wrongly. Where it cannot tell, it throws a TypeError either way.
import fc from 'fast-check'
import fetchMock from 'jest-fetch-mock'
import { seeded } from '../support/effort'
import { openStream, textOf, useMock } from '../support/platform'

useMock()

expect.extend({
  toBeAdmin: (value) => ({ pass: value.toLowerCase() === 'admin', message: () => '' }),
  toBePair: (value) => ({ pass: Array.isArray(value) && value.length === 2, message: () => '' }),
})
const custom = expect as never as Record<string, () => never> & { not: Record<string, () => never> }

function passes(assertion) {
  try {
    assertion()
    return true
  } catch (error) {
    if (!error.matcherResult) throw error
    return false
  }
}

/** It also checks that `.not` and a count of 0 say the opposite. */
function isFetched(matcher) {
  const verdict = passes(() => expect(fetchMock).toHaveFetched(matcher))
  const opposites = [
    () => expect(fetchMock).not.toHaveFetched(matcher),
    () => expect(fetchMock).toHaveFetchedTimes(0, matcher),
  ]
  expect(opposites.map(passes)).toEqual([!verdict, !verdict])
  return verdict
}

function expectRefused(matcher, message) {
  for (const assertion of [
    () => expect(fetchMock).toHaveFetched(matcher),
    () => expect(fetchMock).not.toHaveFetched(matcher),
    () => expect(fetchMock).toHaveFetchedTimes(0, matcher),
    () => expect(fetchMock).not.toHaveLastFetched(matcher),
    () => fetchMock.requests(matcher),
  ]) {
    expect(assertion).toThrow(TypeError)
    expect(assertion).toThrow(message)
  }
}

test.each([
  ['role=admin', custom.toBeAdmin(), true],
  ['role=admin', custom.not.toBeAdmin(), false],
  ['role=read&role=admin', custom.toBeAdmin(), true],
  ['role=read&role=admin', custom.not.toBeAdmin(), false],
  ['role=read&role=write', custom.not.toBeAdmin(), true],
  ['role=a&role=b', custom.toBePair(), true],
  ['role=a&role=b', custom.not.toBePair(), false],
  ['role=admin&role=read', expect.not.stringContaining('admin'), false],
  ['role=write&role=read', expect.not.stringContaining('admin'), true],
  ['role=admin', expect.not.arrayContaining(['admin']), false],
  ['role=admin', expect.any(Array), true],
])('after %s, %p gives %s', async (text, role, verdict) => {
  await fetch(`/a?${text}`, { method: 'POST', body: new URLSearchParams(text) })
  expect([isFetched({ query: { role } }), isFetched({ form: { role } })]).toEqual([
    verdict,
    verdict,
  ])
})

test('objectContaining sees each value of a repeated key', async () => {
  await fetch('/a?role=admin&role=read')
  const verdicts = [
    expect.not.objectContaining({ role: 'admin' }),
    expect.objectContaining({ role: expect.not.stringContaining('admin') }),
    expect.objectContaining({ role: ['admin', 'read'] }),
  ].map((query) => isFetched({ query }))
  expect(verdicts).toEqual([false, false, true])
})

test("a list of a header's values may hold matchers", async () => {
  await fetch('/a', {
    headers: [
      ['a', '1'],
      ['a', '2'],
    ],
  })
  expect(
    [['1', expect.any(String)], [expect.any(String)]].map((a) => isFetched({ headers: { a } })),
  ).toEqual([true, false])
})

test.each([
  [expect.objectContaining({ method: 'GET' }), 'a plain object such as'],
  [expect.not.objectContaining({ method: 'GET' }), 'a plain object such as'],
  [expect.any(Object), 'a plain object such as'],
  [{ url: expect.objectContaining({ pathname: '/a' }) }, 'url must be'],
  [{ method: expect.arrayContaining(['GET']) }, 'method must be'],
  [{ text: expect.objectContaining({ a: 1 }) }, 'text must be'],
  ['GET {scheme}://api.test/a', "pattern's origin"],
  ['GET https://{}.test/a', "pattern's origin"],
])('%p can match no call, and is refused', async (matcher, message) => {
  await fetch('/a')
  expectRefused(matcher, message)
})

test('a pattern without its method cannot show that there was no such call', async () => {
  await fetch('/users/7')
  expect(() => expect(fetchMock).not.toHaveFetched('/users/:id')).toThrow(
    'A pattern starts with a method',
  )
  expect(() => expect(fetchMock).toHaveFetchedTimes(0, { url: '/users/:id' })).toThrow(TypeError)
  expect(fetchMock).not.toHaveFetched('/teams/:id')
})

describe('while an upload is still streaming', () => {
  let controller
  beforeEach(() => {
    const upload = openStream('private')
    controller = upload.controller
    return fetch('/a', { method: 'POST', body: upload.stream, duplex: 'half' } as never)
  })

  test.each([{ text: 'private' }, { json: 1 }, { form: {} }, { operation: 'A' }])(
    '%j cannot be checked',
    (matcher) => {
      expectRefused(matcher, 'The body of POST /a has not been read to its end')
    },
  )

  test('a verdict that does not depend on it stands', async () => {
    await fetch('/b', { method: 'POST', body: 'private' })
    expect(isFetched({ url: '/c', text: 'private' })).toBe(false)
    expect(fetchMock).toHaveFetched({ text: 'private' })
    expect(fetchMock).not.toHaveFetchedTimes(3, { text: 'private' })
    expect(() => expect(fetchMock).toHaveFetchedTimes(1, { text: 'private' })).toThrow(
      'cannot be checked',
    )
    controller.close()
    await fetchMock.flush()
    expect(fetchMock).toHaveFetchedTimes(2, { text: 'private' })
  })
})

test.each([
  ['GET //api.test/a', true],
  ['GET //api.test:443/a', true],
  ['GET *://api.test/a', true],
  ['GET http*://api.test/a', true],
  ['GET https://{sub}.test/a', true],
  ['GET //other.test/a', false],
  ['GET //api.test:80/a', false],
  ['GET ws*://api.test/a', false],
  ['GET https://{host}/a', false],
])('after https://api.test/a, %s gives %s', async (pattern, verdict) => {
  await fetch('https://api.test/a')
  expect(isFetched(pattern)).toBe(verdict)
})

test("a host's parameter is among the params", async () => {
  fetchMock.route('GET https://*.{tenantId}.test/:id', (_request, { params }) => ({ body: params }))
  expect(JSON.parse(await textOf('https://a.b.acme.test/7'))).toEqual({ tenantId: 'acme', id: '7' })
})

test.each(['documentId', 'doc_id', 'id'])(
  'variables match a persisted document that has only %s',
  async (name) => {
    await fetch('/graphql', {
      method: 'POST',
      body: JSON.stringify({ [name]: 'sha256:1', variables: { a: 1 } }),
    })
    expect([isFetched({ variables: { a: 1 } }), isFetched({ variables: { a: 2 } })]).toEqual([
      true,
      false,
    ])
  },
)

test.each([[[undefined]], [[expect.not.stringContaining('a')]]])(
  'an empty list is not %p',
  async (ids) => {
    await fetch('/a', { method: 'POST', body: '{"ids":[]}' })
    expect(isFetched({ json: { ids } })).toBe(false)
  },
)

describe("with Jest's toEqual as the oracle", () => {
  // The one difference: toEqual takes [undefined] for [], and json does not.
  expect.addEqualityTesters([
    (a, b) => (Array.isArray(a) && Array.isArray(b) && a.length !== b.length ? false : undefined),
  ])
  const text = fc.constantFrom('', 'a', 'admin', 'ab', '1', 'é')
  const textMatcher = fc.oneof(
    text.map((sample) => expect.stringContaining(sample)),
    text.map((sample) => expect.not.stringContaining(sample)),
    fc.constantFrom(
      expect.anything(),
      expect.any(String),
      expect.any(Number),
      expect.stringMatching(/^a/),
      expect.not.stringMatching(/^a/),
    ),
  )
  const treeOf = (leaf, wrap = (tree) => fc.oneof(tree)) =>
    fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 3 },
        leaf,
        wrap(fc.array(tie('tree'), { maxLength: 2 })),
        wrap(
          fc.dictionary(fc.constantFrom('a', 'b', '0'), tie('tree'), {
            maxKeys: 2,
            noNullPrototype: true,
          }),
        ),
      ),
    })).tree
  const scalar = fc.constantFrom(null, true, 0, 1, 'a', '')
  const containing = (value) =>
    Array.isArray(value) ? expect.arrayContaining(value) : expect.objectContaining(value)
  const wish = treeOf(fc.oneof(scalar, fc.constantFrom(undefined, -0), textMatcher), (tree) =>
    fc.oneof(tree, tree, tree.map(containing)),
  )

  test('json agrees', async () => {
    // Half the bodies are made from the expected value, so that many come close.
    const asData = (json) =>
      JSON.stringify([json], (_key, value) =>
        value?.asymmetricMatch ? (value.sample ?? 'a') : value,
      ).slice(1, -1)
    const cases = wish.chain((json) =>
      fc.tuple(
        fc.constant(json),
        fc.oneof(
          treeOf(scalar).map((tree) => JSON.stringify(tree)),
          fc.constantFrom(asData(json), asData(json).replace(/,?null\]/g, ']')),
        ),
      ),
    )
    const verdicts = new Set()
    const property = fc.asyncProperty(cases, async ([json, body]) => {
      fc.pre(json !== undefined)
      await fetchMock.resetMocks()('/', { method: 'POST', body })
      const verdict = passes(() => expect(JSON.parse(body)).toEqual(json))
      verdicts.add(verdict)
      expect(fetchMock.requests({ json })).toHaveLength(+verdict)
    })
    await fc.assert(property, seeded(3000))
    expect(verdicts.size).toBe(2)
  }, 60000)

  test('a single value of query, form and headers agrees', async () => {
    const wishes = fc.oneof(
      text,
      textMatcher,
      fc.constantFrom(undefined, custom.toBePair(), custom.not.toBePair()),
    )
    const property = fc.asyncProperty(
      fc.option(text, { nil: undefined }),
      wishes,
      async (value, a) => {
        const fields = new URLSearchParams(value === undefined ? { b: '' } : { a: value })
        await fetchMock.resetMocks()(`/?${fields}`, {
          method: 'POST',
          body: fields,
          headers: [...fields],
        })
        const count = +passes(() => expect(value).toEqual(a))
        expect(
          ['query', 'form', 'headers'].map(
            (field) => fetchMock.requests({ [field]: { a } }).length,
          ),
        ).toEqual([count, count, count])
      },
    )
    await fc.assert(property, seeded(1000))
  }, 60000)
})

describe('small verdicts', () => {
  beforeEach(() => void fetchMock.resetMocks())

  test.each(['*', '*1'])('the absence of %p proves nothing after a call', async (url) => {
    await fetchMock('/users/1')
    expect(() => expect(fetchMock).not.toHaveFetched(url)).toThrow(`"* ${url}"`)
    expect(fetchMock).toHaveFetched(`* ${url}`)
  })

  test('mockImplementation() without a function leaves the queue as it is', async () => {
    fetchMock.once('a').mockImplementation()
    expect(() => expect(fetchMock).toHaveUsedAllMocks()).toThrow('1 queued reply was')
    expect(await (await fetchMock('/')).text()).toBe('a')
    expect(fetchMock).toHaveUsedAllMocks()
  })
})
