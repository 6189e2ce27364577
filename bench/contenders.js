// Each function does what a set-up file would, and leaves a global fetch that answers with JSON.
// It may return the way to take that back.
const node = require('vm').runInThisContext('globalThis')
const { BODY, URL } = require('./calls')

const jestFetchMock = (name, options) => () => {
  const mock = require(name)
  mock.enableMocks(options)
  mock.mockResponse(BODY)
}

/** In jsdom, those that bring no classes get the ones that jest-fetch-mock uses there. */
function fillInClasses() {
  if (!globalThis.Response) require('cross-fetch/polyfill')
}

const CONTENDERS = {
  5: jestFetchMock('jest-fetch-mock'),
  '5 native': jestFetchMock('jest-fetch-mock', { classes: 'native' }),
  '4.2.0': jestFetchMock('jest-fetch-mock-4'),
  '3.0.3': jestFetchMock('jest-fetch-mock-3'),

  '@fetch-mock/jest'() {
    fillInClasses()
    for (const name of ['ReadableStream', 'TextEncoder']) globalThis[name] ??= node[name]
    const mock = require('@fetch-mock/jest').default
    mock.mockGlobal().route(URL, BODY)
  },

  msw() {
    const { http, HttpResponse } = require('msw')
    const server = require('msw/node').setupServer(
      http.get(URL.split('?')[0], () => new HttpResponse(BODY)),
    )
    server.listen({ onUnhandledRequest: 'error' })
    return () => server.close()
  },

  floor() {
    fillInClasses()
    const { Response } = globalThis
    globalThis.fetch = jest.fn(async () => new Response(BODY))
  },
}

/** Each leaves Node's http answering with JSON, and returns the way to take that back. */
const HTTP_CONTENDERS = {
  5() {
    const mock = require('jest-fetch-mock').enableMocks({ http: true }).route(URL, BODY)
    return mock.disableMocks
  },

  nock() {
    const nock = require('nock')
    const { origin, pathname, search } = new node.URL(URL)
    nock(origin)
      .persist()
      .get(pathname + search)
      .reply(200, BODY)
    return nock.restore
  },
}

module.exports = { CONTENDERS, HTTP_CONTENDERS, node }
