// Each of these is meant to fail. With the global WITHOUT, the option is off.
fetchMock.enableMocks({ concurrent: !globalThis.WITHOUT })
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))

let fromNoTest
beforeAll(() => void new Promise((resolve) => (fromNoTest = resolve)).then(() => fetch('/stray')))

for (const name of ['Ada', 'Bob']) {
  test.concurrent(name, async () => {
    fetchMock.route('GET /me', name)
    await pause(5)
    await fetch('/me')
    fromNoTest()
    await pause(5)
    throw new Error('meant')
  })
}
