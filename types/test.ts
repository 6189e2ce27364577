import fetchMock, { createFetchMock, enableFetchMocks } from 'jest-fetch-mock'
import type {
  FetchMock,
  GlobalWithFetchMock,
  MockResponseInit,
  MockResponseInitFunction,
} from 'jest-fetch-mock'
import create from 'jest-fetch-mock/factory'
import type { UrlOrPredicate } from 'jest-fetch-mock/types'

fetchMock.once('a', { status: 201 }).dontMock().mockClear() // $ExpectType FetchMock
enableFetchMocks({ classes: 'native', allowNetwork: [/a/] }).doMock() // $ExpectType FetchMock
createFetchMock({ fn() {} }) // $ExpectType FetchMock
create({ fn() {} }, { strict: true }) // $ExpectType FetchMock
fetchMock('/a') // $ExpectType Promise<Response>
fetchMock.isMocking('/a') // $ExpectType boolean
fetchMock.requests() // $ExpectType Request[]
fetchMock.hold().request // $ExpectType Promise<Request>
fetchMock.mock.calls[0][1] // $ExpectType RequestInit | undefined
new fetchMock.Response('a') // $ExpectType Response
;(fetch as FetchMock).mockResponses('a', ['b', { status: 404 }], [[1, 2]]) // $ExpectType FetchMock
;(globalThis as GlobalWithFetchMock).fetch.mockAbort() // $ExpectType FetchMock
globalThis.fetch = fetchMock

fetchMock.route('GET /:id', (request, { params }) => {
  request // $ExpectType Request
  params.id // $ExpectType string
  return { body: { id: params.id }, status: 200 }
})
fetchMock.mockResponses([async (request) => request.url, { status: 200 }])
fetchMock.mockImplementation(async (input, init) => {
  input // $ExpectType FetchInput
  return new Response(init?.body)
})

// As suites for earlier releases spell them.
const described: MockResponseInit = { body: 'a', init: { headers: [['a', 'b']] } }
const reply: MockResponseInitFunction = async () => described
reply(new Request('/'))
const matcher: UrlOrPredicate = (request) => request.url === '/'
fetchMock
  .mockIf(matcher, reply)
  .mockImplementation(async (input?: string | Request) => new Response(String(input)))

// @ts-expect-error a status is a number
fetchMock.once('a', { status: 'ok' })
// @ts-expect-error there is no such option
fetchMock.enableMocks({ stric: true })
// @ts-expect-error the If methods cannot see a body
fetchMock.mockIf({ json: {} })
// @ts-expect-error a predicate is synchronous
fetchMock.route(async () => true)
