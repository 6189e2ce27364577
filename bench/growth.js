// Everything that a call or a set-up can carry much of. Each takes a size, and returns the work.
const { URL } = require('./calls')

const list = (length, make) => Array.from({ length }, (_, index) => make(index))

/** Through a route and an assertion. */
const matched = (matcher, url, init) => async () => {
  await fetchMock.resetMocks().route(matcher, 'hit')(url, init)
  expect(fetchMock).toHaveFetched(matcher)
}
const posted = (matcher, body, headers) => matched(matcher, URL, { method: 'POST', body, headers })

const adding = (count, add) => () => {
  fetchMock.resetMocks()
  for (let index = 0; index < count; index++) add(index)
  return fetchMock(URL)
}

const GROWTH = {
  'a repeated query key': (n) => matched({ query: { a: '1' } }, `/?${'a=1&'.repeat(1500 * n)}`),
  'query keys': (n) => {
    const url = `/?${list(1000 * n, (i) => `a${i}=1`).join('&')}`
    return matched(url, `${url}#`)
  },
  headers: (n) => {
    const headers = Object.fromEntries(list(500 * n, (i) => [`a${i}`, '1']))
    return posted({ headers }, '', headers)
  },
  'spaces in a header': (n) =>
    posted({ headers: { b: undefined } }, '', { a: `a${' '.repeat(100_000 * n)}a` }),
  'form fields': (n) => {
    const form = new FormData()
    for (let field = 0; field < 300 * n; field++) form.append('a', '1')
    return posted({ form: { a: '1' } }, form)
  },
  'JSON, wide': (n) =>
    posted({ json: list(2000 * n, Number) }, JSON.stringify(list(2000 * n, Number))),
  'JSON, deep': (n) => {
    const text = '['.repeat(2000 * n) + ']'.repeat(2000 * n)
    return posted({ json: JSON.parse(text) }, text)
  },
  'a GraphQL document': (n) =>
    posted(
      { operation: 'A' },
      JSON.stringify({ query: `${'fragment F on T { a(b: "c") } '.repeat(500 * n)}query A { a }` }),
    ),
  'chunks of an upload': (n) => async () => {
    async function* chunks() {
      for (let chunk = 0; chunk < 2000 * n; chunk++) yield 'ab'
    }
    await posted({ text: 'ab'.repeat(2000 * n) }, chunks())()
  },
  'a path against wildcards': (n) => () =>
    fetchMock.resetMocks().route('GET /*/*/*/x')('/a'.repeat(5000 * n)),
  'a failure message': (n) => async () => {
    await fetchMock.resetMocks()(`/?${list(1000 * n, (i) => `token${i}=1`).join('&')}`)
    expect(() => expect(fetchMock).toHaveFetched('/?b')).toThrow()
  },
  'RegExp routes': (n) => adding(1000 * n, (i) => fetchMock.route(new RegExp(`/r${i}$`))),
  'overriding routes': (n) => adding(1000 * n, () => fetchMock.route(URL, '', { override: true })),
  'routes for one call each, all used': (n) => async () => {
    await adding(300 * n, () => fetchMock.routeOnce(URL))()
    for (let call = 1; call < 300 * n; call++) await fetchMock(URL)
  },
}

module.exports = { GROWTH }
