import { setFlagsFromString } from 'v8'
import { runInNewContext } from 'vm'
import { createFetchMock } from 'jest-fetch-mock/factory'
import { turn } from '../support/platform'
import { useServer } from '../support/server'
import { useHarFile } from './support'

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')
const [server, har] = [useServer(), useHarFile()]

test.each([
  ['recorded', (mock) => mock.replay(har.path, { record: true })],
  ['let through', (mock) => mock.dontMock()],
  ['mocked', (mock) => mock.mockResponse('a')],
])('a reset frees a call that was %s and flushed', async (_name, setUp) => {
  // The failure report keeps up to 100 calls until the test ends.
  const mock = setUp(createFetchMock(jest, { report: false }))
  const call = async () => {
    const response = await mock(server.url)
    await response.text()
    return new WeakRef(response)
  }
  const response = await call()
  await mock.flush()
  mock.resetMocks()

  for (let pass = 0; pass < 3; pass++) {
    await turn()
    collectGarbage()
  }
  expect(response.deref()).toBeUndefined()
})
