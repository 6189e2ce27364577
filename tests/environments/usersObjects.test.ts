// What the user has defined on a Request or Response always wins.
import fetchMock from 'jest-fetch-mock'
import { node, textOf, underEachClasses, webStream } from '../support/platform'

underEachClasses((isCrossFetch) => {
  test('a spy on a given Response answers, for its copies too', async () => {
    const [response, error] = [new Response('{}'), new Error('mine')]
    jest.spyOn(response, 'json').mockRejectedValue(error)
    fetchMock.mockResponse(response)
    for (let call = 0; call < 2; call++) await expect((await fetch('/')).json()).rejects.toBe(error)
  })

  test('a spy that calls through reads a streamed body', async () => {
    const response = new node.Response(webStream('[1]'))
    const spy = jest.spyOn(response, 'json')
    expect(await (await fetchMock.once(response)('/')).json()).toEqual([1])
    expect(spy).toHaveBeenCalledTimes(1)
  })

  test("a subclass's methods stand, with and without a fetch", async () => {
    class Mine extends Response {
      async json() {
        return { mine: await super.json() }
      }
    }
    expect(await new Mine('1').json()).toEqual({ mine: 1 })
    expect(await (await fetchMock.once(new Mine('2'))('/')).json()).toEqual({ mine: 2 })
  })

  test("a subclass's text() is not used for json()", async () => {
    class Mine extends Response {
      text = async () => 'mine'
    }
    const response = await fetchMock.once(new Mine('1'))('/')
    expect([await response.text(), await response.json()]).toEqual(['mine', 1])
  })

  test.each(['text', 'blob'] as const)("a spy on the class's %s() is seen", async (name) => {
    const spy = jest.spyOn(Response.prototype, name).mockResolvedValue('spied' as never)
    const result = await (await fetchMock.once('1')('/'))[name]()
    spy.mockRestore()
    expect(result).toBe('spied')
  })

  test('a clone of its own stands', async () => {
    const response = Object.assign(new Response(''), { clone: () => 'mine' })
    expect((await fetchMock.once(response)('/')).clone()).toBe('mine')
  })

  test('a body of its own stands, and is not touched', async () => {
    const body = { getReader: jest.fn() }
    const response = Object.defineProperty(new Response(), 'body', { value: body })
    fetchMock.mockResponse(response)
    expect([(await fetch('/')).body, (await fetch('/')).body]).toEqual([body, body])
    expect(body.getReader).not.toHaveBeenCalled()
  })

  test('a look-alike is served as it is', async () => {
    const given = { status: 200, text: async () => 'mine', clone: jest.fn() }
    expect(await fetchMock.mockResponse(given)('/')).toBe(given)
    expect(await textOf()).toBe('mine')
    expect(Reflect.ownKeys(given)).toEqual(['status', 'text', 'clone'])
  })

  test('a frozen Response is served', async () => {
    fetchMock.once(Object.freeze(new Response('cold')))
    expect(await textOf()).toBe('cold')
  })

  test("a spy on a caller's Request stands", async () => {
    const request = new Request('/', { method: 'POST', body: '1' })
    jest.spyOn(request, 'json').mockResolvedValue('mine')
    await fetch(request)
    expect(await request.json()).toBe('mine')
  })

  if (!isCrossFetch) {
    test("a Request made with no signal has one of the environment's", () => {
      expect(new Request('/').signal).toBeInstanceOf(AbortSignal)
    })
  }
})
