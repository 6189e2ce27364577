import fetchMock from 'jest-fetch-mock'
import { missOf, useMock } from '../support/platform'

useMock()

const JSON_BODY = { query: 'query User { id }', variables: { id: 7 }, list: [1, { count: 2 }] }
const post = (url = '/a?page=2', body = JSON.stringify(JSON_BODY)) =>
  fetch(url, { method: 'POST', headers: { ETag: 'W/1' }, body })

test.each([
  [(fn) => ({ url: fn }), 'http://localhost/a?page=2'],
  [(fn) => ({ method: fn }), 'POST'],
  [(fn) => ({ query: fn }), { page: '2' }],
  [(fn) => ({ query: { page: fn } }), '2'],
  [(fn) => ({ headers: fn }), expect.objectContaining({ etag: 'W/1' })],
  [(fn) => ({ headers: { etag: fn } }), 'W/1'],
  [(fn) => ({ headers: { absent: fn } }), undefined],
  [(fn) => ({ json: fn }), JSON_BODY],
  [(fn) => ({ json: { ...JSON_BODY, list: [1, { count: fn }] } }), 2],
  [(fn) => ({ text: fn }), JSON.stringify(JSON_BODY)],
  [(fn) => ({ operation: fn }), 'User'],
  [(fn) => ({ variables: fn }), { id: 7 }],
  [(fn) => ({ variables: { id: fn } }), 7],
])('in %s, the function gets %j and decides', async (matcherWith, value) => {
  const [yes, no] = [jest.fn(() => true), jest.fn(() => false)]
  fetchMock.route(matcherWith(no), 'no').route(matcherWith(yes), 'yes')
  expect(await (await post()).text()).toBe('yes')
  expect(no.mock.calls).toEqual([[value]])
  expect(() => fetchMock.route(matcherWith(async () => true))).toThrow('returns a promise')
})

test('a field of a form may be one, and a repeated key needs one value that fits', async () => {
  await fetch('/', { method: 'POST', body: new URLSearchParams('tag=a&tag=bb') })
  expect(fetchMock).toHaveFetched({ form: { tag: (value) => value.length === 2 } })
  expect(fetchMock).not.toHaveFetched({ form: { tag: (value) => value.length === 3 } })
})

test('it need not expect a value that is missing, or the body of another address', async () => {
  await post('/other', '{}')
  await post()
  expect(fetchMock).not.toHaveFetched({ headers: { absent: (value) => value.startsWith('W/') } })
  expect(fetchMock).toHaveFetchedTimes(1, { url: 'POST /a', json: (body) => body.list.length > 1 })
})

test('one that returns a promise is no match, but an error', async () => {
  fetchMock.route({ json: (() => Promise.resolve(false)) as never })
  await expect(post()).rejects.toThrow('returns a promise')
})

test('a message names it', async () => {
  await post()
  const isStrong = (value) => !value.startsWith('W/')
  expect(missOf({ headers: { etag: isStrong } })).toContain(
    'header "etag": expected [Function: isStrong], received "W/1"',
  )
})

describe("inside one of Jest's matchers", () => {
  test.each([
    [(fn) => ({ json: expect.objectContaining({ variables: { id: fn } }) }), 7],
    [(fn) => ({ json: { ...JSON_BODY, list: expect.arrayContaining([{ count: fn }]) } }), 2],
    [(fn) => ({ json: { ...JSON_BODY, list: expect.arrayContaining([fn]) } }), 1],
    [(fn) => ({ headers: expect.objectContaining({ etag: fn }) }), 'W/1'],
    [(fn) => ({ query: expect.objectContaining({ page: fn }) }), '2'],
    [(fn) => ({ variables: expect.objectContaining({ id: fn }) }), 7],
  ])('in %s, the function is called and decides', async (matcherWith, value) => {
    await post()
    expect(fetchMock).toHaveFetched(matcherWith((sent) => sent === value))
    expect(fetchMock).not.toHaveFetched(matcherWith(() => false))
  })

  test('the matcher itself is not changed, and expect.any() still takes a class', async () => {
    await post()
    const sample = { query: expect.any(String), variables: ({ id }) => id === 7 }
    const json = expect.objectContaining(sample)
    expect(fetchMock).toHaveFetched({ json })
    expect(sample).toEqual(json)
  })
})
