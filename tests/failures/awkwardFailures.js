// Each pair is a test that fails in an awkward way, and one after it that the report must not touch.
// reportIsHarmless.node.test.ts runs this file, and so do the stacks.
fetchMock.enableMocks({ report: !globalThis.NO_REPORT })
beforeEach(fetchMock.resetMocks)

let runs = 0
const counted = (result) => () => (runs++, expect(1).toBe(1), result)
const post = (body) => fetch('/a', { method: 'POST', body })

class Private extends Error {
  #inner = new Error('inner')
  get cause() {
    return this.#inner
  }
  toJSON() {
    return { inner: this.#inner.message }
  }
}

const FAILURES = {
  'a predicate that asserts': () => fetchMock.route(counted(false))('/a'),
  'a predicate that was not run': () => fetchMock.route(counted(true)).once('')('/a'),
  'a predicate that a reset removed': () => fetchMock.route(counted(true)).resetMocks()('/a'),
  'a predicate behind another route': () => fetchMock.route('/a').route(counted(true))('/a'),
  'a custom matcher': () => {
    const custom = { asymmetricMatch: counted(false) }
    fetchMock.route(custom).route({ json: expect.objectContaining({ a: custom }) })
    return post('{"a":1}')
  },
  'a toJSON in a matcher': () => (fetchMock.route({ json: { toJSON: counted(2) } }), post('1')),
  'a thenable': () => fetchMock.mockReturnValueOnce({ then: counted() })('/a') && 0,
  'a hollow Response': () =>
    fetchMock.mockResolvedValueOnce(Object.create(Response.prototype))('/a'),
  'a rejection that cannot be read': () => {
    const error = Object.defineProperty({}, 'message', { get: () => error.no.such })
    return fetchMock
      .mockRejectOnce(error)('/a')
      .catch(() => {})
  },
  'an error with private fields': () => fetch('/a').then(() => Promise.reject(new Private('no'))),
  'a frozen error': () => fetch('/a').then(() => Promise.reject(Object.freeze(new Error('no')))),
  'an error with no prototype': () =>
    fetch('/a').then(() => Promise.reject(Object.assign(Object.create(null), { message: 'no' }))),
}

describe.each(Object.keys(FAILURES))('%s', (name) => {
  let runsAtEnd
  afterEach(() => void (runsAtEnd ??= runs))

  test('fails', async () => {
    await FAILURES[name]()
    throw new Error('meant')
  })

  test('passes', async () => {
    expect.assertions(1)
    await new Promise((resolve) => setTimeout(resolve, 1))
    expect(runs).toBe(runsAtEnd)
  })
})
