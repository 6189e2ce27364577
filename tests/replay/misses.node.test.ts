import { createFetchMock } from 'jest-fetch-mock/factory'
import fetchMock from 'jest-fetch-mock'
import { send } from '../other-clients/httpClient'
import { rejectionOf, useMock } from '../support/platform'
import { entry, post, useHarFile } from './support'

const har = useHarFile()
useMock({ http: true })

async function missFor(path, body) {
  const request = {
    url: 'http://127.0.0.1:1/a?at=1',
    postData: { text: '{"a":{"sent at":[1]},"b":1}' },
  }
  const mock = createFetchMock(jest).replay(har.write(entry('POST /a', '', {}, request)))
  return (await rejectionOf(mock(`http://127.0.0.1:2${path}`, post(body)))).message
}

test.each([
  ['/a?at=2', '{"a":{"sent at":[1]},"b":1}'],
  ['/a?at=1', '{"a":{"sent at":[2]},"b":2}'],
])(
  'a miss of %s with %s suggests ignore first, and does not blame the port',
  async (path, body) => {
    const message = await missFor(path, body)
    expect(message.split('To record it')[0]).toContain('{ ignore: ')
    expect(message).not.toMatch(/origin:|own process/)
  },
)

test("a miss of http on this machine names the rule for the test's own servers", async () => {
  fetchMock.replay(har.write())
  const RULE = "a server in the test's own process is never recorded"
  await expect(send('http://127.0.0.1:2/')).rejects.toThrow(RULE)
  await expect(send('http://api.test/')).rejects.not.toThrow(RULE)
})
