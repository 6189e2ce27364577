// Each test file of a whole run.
const { BODY, CALLS, fetchJson } = require('./calls')

beforeEach(() => void fetchMock.resetMocks())

test.each(Object.keys(CALLS))('%s', async (name) => {
  const { args, reply = BODY } = CALLS[name]
  for (let call = 0; call < 4; call++) {
    fetchMock.once(reply)
    await fetchJson(...args())
  }
  expect(fetchMock).toHaveBeenCalledTimes(4)
})
