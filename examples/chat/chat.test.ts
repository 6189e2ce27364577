import { ask } from './chat'

test('yields each word before the next is sent', async () => {
  let sendRest = () => {}
  const restWanted = new Promise<void>((resolve) => (sendRest = resolve))
  async function* events() {
    yield { data: { word: 'Hello' } }
    await restWanted
    yield { data: { word: 'Ada' } }
  }
  fetchMock.route({ url: 'POST /ask', text: 'Hi' }, fetchMock.sse(events()))

  const words = ask('Hi')
  expect((await words.next()).value).toBe('Hello')
  sendRest()
  expect((await words.next()).value).toBe('Ada')
  expect((await words.next()).done).toBe(true)
})
