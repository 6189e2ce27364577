import fetchMock from 'jest-fetch-mock'
import { openStream, textOf, turn, underEachClasses } from '../support/platform'

const post = (body) => ({ method: 'POST', body, duplex: 'half' })
const stateOf = (promise) =>
  Promise.race([promise.then(() => 'resolved'), turn().then(() => 'pending')])

underEachClasses(() => {
  test('it resolves with the first matching call, made or to come, and uses no timer', async () => {
    jest.useFakeTimers()
    fetchMock.route('GET /a', 'answer')
    const coming = fetchMock.waitForCall('GET /a')
    await fetch('/other')
    expect(await stateOf(coming)).toBe('pending')
    expect([await textOf('/a?n=1'), await textOf('/a?n=2')]).toEqual(['answer', 'answer'])
    expect((await coming).url).toMatch(/n=1$/)
    expect((await fetchMock.waitForCall('GET /a')).url).toMatch(/n=1$/)
    expect((await fetchMock.waitForCall()).url).toMatch(/other$/)
    expect([jest.getTimerCount(), fetchMock.unusedMocks()]).toEqual([0, []])
  })

  test('it does not wait for the reply, and leaves the body to others', async () => {
    const hold = fetchMock.hold()
    fetch('/', post('sent'))
    expect(await (await fetchMock.waitForCall()).text()).toBe('sent')
    expect(await (await hold.request).text()).toBe('sent')
  })

  test('a body that takes longer to read still counts first', async () => {
    const waiting = fetchMock.waitForCall({ text: 'a' })
    fetch(new Request('http://localhost/first', post('a')))
    fetch('/second', post('a'))
    expect((await waiting).url).toMatch(/first$/)
  })

  test('a streamed upload matches at its end, and holds no later call up', async () => {
    const { stream, controller } = openStream('a')
    const [streamed, later] = ['a', 'b'].map((text) => fetchMock.waitForCall({ text }))
    fetch('/streamed', post(stream))
    fetch('/later', post('b'))
    expect([(await later).url, await stateOf(streamed)]).toEqual([
      expect.stringMatching(/later$/),
      'pending',
    ])
    controller.close()
    expect(await (await streamed).text()).toBe('a')
  })

  test.each([
    ['resetMocks', () => fetchMock.resetMocks()],
    ['mockClear', () => fetchMock.mockClear()],
    ['resetAllMocks', () => jest.resetAllMocks()],
  ])(
    'after %s, a pending wait never settles and earlier calls do not count',
    async (_name, reset) => {
      await fetch('/earlier')
      const pending = fetchMock.waitForCall('/a')
      reset()
      const fresh = fetchMock.waitForCall()
      await fetch('/a')
      expect([await stateOf(pending), (await fresh).url]).toEqual([
        'pending',
        expect.stringMatching(/a$/),
      ])
    },
  )

  test('a bad matcher throws, and one that throws rejects the wait but not the call', async () => {
    expect(() => fetchMock.waitForCall(7 as never)).toThrow('fetchMock.waitForCall: A matcher must')
    const waiting = fetchMock.waitForCall(() => JSON.parse('{'))
    expect((await fetch('/')).status).toBe(200)
    await expect(waiting).rejects.toThrow(SyntaxError)
  })
})
