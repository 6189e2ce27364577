// Each function does what a set-up file would, and leaves a global fetch that answers with JSON.
const node = require('vm').runInThisContext('globalThis')

const URL = 'http://api.test/users/1'
const BODY = '{"id":1,"name":"Ada"}'

const jestFetchMock = (name, options) => () => {
  const mock = require(name)
  mock.enableMocks(options)
  mock.mockResponse(BODY)
  return () => mock.mockClear() && mock.isMocking.mockClear?.()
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
    return () => mock.mockClear()
  },

  msw() {
    const { http, HttpResponse } = require('msw')
    const server = require('msw/node').setupServer(http.get(URL, () => new HttpResponse(BODY)))
    server.listen({ onUnhandledRequest: 'error' })
    return (isLast) => isLast && server.close()
  },

  floor() {
    fillInClasses()
    const { Response } = globalThis
    const mock = (globalThis.fetch = jest.fn(async () => new Response(BODY)))
    return () => mock.mockClear()
  },
}

module.exports = { BODY, CONTENDERS, node, URL }
