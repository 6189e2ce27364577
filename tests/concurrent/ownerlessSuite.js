// The two concurrent tests are meant to fail, because either may have caused the refused call.
fetchMock.enableMocks({ concurrent: true, strict: true })

let wake, call
beforeAll(() => {
  call = new Promise((resolve) => (wake = resolve)).then(() => fetch('/stray')).catch(() => {})
})

let started = 0
test.concurrent.each(['Ada', 'Bob'])('%s', async () => {
  if (++started === 2) wake()
  await call
})

describe('later', () => {
  test('a plain test is not blamed', () => {})
})
