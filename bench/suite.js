// Each test file of a profiled run: ten tests of one call each.
const { BODY, CALLS, fetchJson } = require('./calls')

beforeEach(() => void fetchMock.resetMocks())

test.each([...Object.keys(CALLS), ...Object.keys(CALLS)])('%s', async (name) => {
  const { args, reply = BODY } = CALLS[name]
  fetchMock.once(reply)
  await fetchJson(...args())
  expect(fetchMock).toHaveBeenCalledTimes(1)
})
