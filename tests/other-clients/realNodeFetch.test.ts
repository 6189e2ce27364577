import { PassThrough } from 'stream'
import { text } from 'stream/consumers'
import fetchMock from 'jest-fetch-mock'

fetchMock.enableMocks({ http: true })
jest.dontMock('node-fetch')
const nodeFetch = require('node-fetch')

test('after jest.dontMock(), node-fetch is its own, and the mock answers it through http', async () => {
  fetchMock.once('piped')
  const { body } = await nodeFetch('https://127.0.0.1:2/')
  expect(await text(body.pipe(new PassThrough()))).toBe('piped')

  fetchMock.hold()
  await expect(nodeFetch('https://127.0.0.1:2/', { timeout: 20 })).rejects.toMatchObject({
    type: 'request-timeout',
  })
})
