// A stub on a class reaches every instance, whoever made the stub and whoever made the instance.
import fetchMock from 'jest-fetch-mock'
import { inJsdom, node, underEachClasses, webStream } from '../support/platform'

/** Replaces a member as sinon does, with a function that has no `mock`. */
async function withStub(prototype, name, descriptor, work) {
  const original = Object.getOwnPropertyDescriptor(prototype, name)
  Object.defineProperty(prototype, name, { ...descriptor, configurable: true })
  try {
    return await work()
  } finally {
    if (original) Object.defineProperty(prototype, name, original)
    else delete prototype[name]
  }
}

const post = (body) => ({ method: 'POST', body, duplex: 'half' })

const MESSAGES = [
  ['a reply', () => fetchMock.once('1')('/')],
  ['a streamed reply', () => fetchMock.once(webStream('1'))('/')],
  ['a given Response', () => fetchMock.once(new Response('1'))('/')],
  ['a clone', async () => (await fetchMock.once('1')('/')).clone()],
  ['a new Response', () => new Response('1')],
  ['a new Request', () => new Request('http://a.test', post('1'))],
  ['a sent Request', async () => (await fetch('/', post('1')), fetchMock.requests()[0])],
] as const

underEachClasses((isCrossFetch) => {
  afterEach(() => void jest.restoreAllMocks())

  describe.each(MESSAGES)('%s', (kind, make) => {
    const classOf = () => (kind.includes('Request') ? Request : Response)

    test('obeys a plain stub of each reader, made before or after it', async () => {
      for (const name of ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text']) {
        const earlier = await make()
        const results = await withStub(
          classOf().prototype,
          name,
          { value: async () => 'mine' },
          async () => [await (await make())[name](), await earlier[name]()],
        )
        expect([name, ...results]).toEqual([name, 'mine', 'mine'])
      }
    })

    test('obeys a stub of clone', async () => {
      const fake = { json: jest.fn() }
      const message = await make()
      jest.spyOn(classOf().prototype, 'clone').mockReturnValue(fake as never)
      expect(message.clone()).toBe(fake)
      expect(Reflect.ownKeys(fake)).toEqual(['json'])
    })

    test.each(['url', 'body'])('obeys a stub of the getter %s', async (name) => {
      const message = await make()
      const seen = await withStub(
        classOf().prototype,
        name,
        { get: () => 'mine' },
        () => message[name],
      )
      expect(seen).toBe('mine')
    })

    test('is read by a spy that calls through', async () => {
      const spy = jest.spyOn(classOf().prototype, 'json')
      expect(await (await make()).json()).toBe(1)
      expect(spy).toHaveBeenCalledTimes(1)
    })

    test('has the global class as its constructor', async () => {
      const { constructor, headers } = await make()
      expect([constructor === classOf(), headers.constructor === Headers]).toEqual([true, true])
    })
  })

  test("the mock's own work does not go through a stub of clone", async () => {
    const spy = jest.spyOn(Request.prototype, 'clone').mockReturnValue({} as never)
    await fetch(new Request('http://a.test', post(isCrossFetch ? 'a' : webStream('a'))))
    expect(fetchMock).toHaveFetched({ text: 'a' })
    expect(spy).not.toHaveBeenCalled()
  })

  test('the constructor is the global class again once the mock is disabled', () => {
    fetchMock.disableMocks()
    expect(new Request('http://a.test').constructor).toBe(Request)
  })
})

test.each(['auto', 'native'] as const)(
  'super.text() reads a web stream under %s',
  async (classes) => {
    fetchMock.enableMocks({ classes })
    class Mine extends Response {
      text() {
        return super.text()
      }
    }
    const mine = new Mine(webStream('a'))
    expect([mine.constructor, await mine.text()]).toEqual([Mine, 'a'])
  },
)

test("no prototype gains a member that clients probe for, and Node's are not touched", async () => {
  await fetchMock.enableMocks({ classes: 'auto' })('/', { credentials: 'include' })
  expect('credentials' in Request.prototype).toBe(!inJsdom)
  expect(node.Response.prototype.json).toBeInstanceOf(node.Function)
})
