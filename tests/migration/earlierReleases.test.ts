// What existing suites lean on, though no manual promised it. Each must first hold on 3.0.3.
import fetchMock from 'jest-fetch-mock'
import { useMock } from '../support/platform'

const URL_A = 'http://api.test/a'
const oldest = require('jest-fetch-mock-3')

useMock({ classes: 'cross-fetch' })

describe.each([
  ['3.0.3', oldest],
  ['this release', fetchMock],
])('on %s', (_name, mock) => {
  beforeEach(() => void mock.resetMocks())

  test.each([
    undefined,
    { status: 404, headers: { 'X-Team': 'b' } },
    { url: '/moved', counter: 1 },
  ])('a reply with the init %j equals a Response made alike', async (init) => {
    const response = await mock.once('x', init)(URL_A)
    expect(response).toStrictEqual(new response.constructor('x', init))
  })

  test('headers.raw() has the names as they were typed', async () => {
    const headers = { 'X-Team': 'blue' }
    const echo = async (request) => ({ body: '', headers: request.headers })
    expect((await mock.once(echo)(URL_A, { headers })).headers.raw()).toEqual({
      'X-Team': ['blue'],
      'Content-Type': ['text/plain;charset=UTF-8'],
    })
  })

  test('a status that is no number is served as given', async () => {
    const response = await mock.once(async () => ({ status: { status: 404 } }))(URL_A)
    expect([response.status, response.ok]).toEqual([{ status: 404 }, false])
  })

  test('a rule without a matcher fails only if it is asked', async () => {
    await expect((async () => mock.doMockIf()(URL_A))()).rejects.toThrow(TypeError)
    expect(await (await mock.mockIf(/a/, 'ok')(URL_A)).text()).toBe('ok')
  })

  test.each([
    [undefined, ''],
    [{ url: '/mine' }, '/mine'],
  ])('with the init %j, the error of json() quotes the URL %j', async (init, url) => {
    await expect((await mock.once('no', init)(URL_A)).json()).rejects.toThrow(
      `invalid json response body at ${url} reason: `,
    )
  })

  test('a header keeps its trailing space', async () => {
    mock.once(async (request) => request.headers.get('authorization'))
    const response = await mock(URL_A, { headers: { authorization: 'bearer ' } })
    expect(await response.text()).toBe('bearer ')
  })

  test('a spy as the reply gets the request alone', async () => {
    const spy = jest.fn().mockResolvedValue('')
    await mock.once(spy)(URL_A)
    expect(spy.mock.calls[0]).toHaveLength(1)
  })

  test('an array of three in mockResponses serves its first', async () => {
    mock.mockResponses(['1', '2', '3'])
    expect([await (await mock(URL_A)).text(), await (await mock(URL_A)).text()]).toEqual(['1', ''])
  })

  test('once can be passed to forEach', async () => {
    Array.of('a', 'b').forEach(mock.once)
    expect([await (await mock(URL_A)).text(), await (await mock(URL_A)).text()]).toEqual(['a', 'b'])
  })

  test.each([200, false])('%j in place of an init serves a 200', async (init) => {
    expect((await mock.once('x', init)(URL_A)).status).toBe(200)
  })

  test.each([{ headers: false }, { headers: '' }, { method: '' }])(
    'a call with %j is a plain GET',
    async (init) => {
      const response = await mock.once(async (request) => request.method)(URL_A, init)
      expect(await response.text()).toBe('GET')
    },
  )

  test("a predicate and a reply function get the caller's Request when it has no body", async () => {
    const request = new mock.Request(URL_A)
    const [predicate, reply] = [jest.fn().mockReturnValue(true), jest.fn().mockResolvedValue('')]
    await mock.mockIf(predicate, reply)(request)
    expect(predicate.mock.calls[0][0]).toBe(request)
    expect(reply.mock.calls[0][0]).toBe(request)
  })
})

test('the path src/index is the mock', () => {
  expect(require('jest-fetch-mock/src/index')).toBe(fetchMock)
})
