// Secrets that are short, nested, echoed or in a binary body. None may reach the disk, and the call
// must still replay.
import { gunzipSync, gzipSync } from 'zlib'
import { createFetchMock } from 'jest-fetch-mock/factory'
import { formOf, node } from '../support/platform'
import { post, useHarFile } from './support'

const har = useHarFile()
const API = 'https://api.test/a'

/** Records a call, replays it, and returns the entry and the replayed body. */
async function roundTrip(init, reply: unknown = 'ok', options = {}, type = 'text/plain') {
  const mock = createFetchMock(jest, { classes: 'native' }).replay(har.path, {
    record: true,
    ...options,
  })
  mock.realFetch = async () => new node.Response(reply, { headers: { 'content-type': type } })
  await mock(API, init)
  await mock.flush()
  const replayed = await mock.resetMocks().replay(har.path, { record: false, ...options })(
    API,
    init,
  )
  return { entry: har.entries()[0], body: Buffer.from(await replayed.arrayBuffer()) }
}

test.each([
  ['{"cvv":737,"otp":4821,"amount":5}', '{"cvv":"REDACTED","otp":"REDACTED","amount":5}'],
  ['{"pass":{"old":"hunter2!x","new":"x"}}', '{"pass":{"old":"REDACTED","new":"REDACTED"}}'],
  ['{"otp":[1,2]}', '{"otp":["REDACTED","REDACTED"]}'],
  ['card[cvc]=737&card[brand]=visa', 'card[cvc]=REDACTED&card[brand]=visa'],
])('the request %s is saved as %s', async (sent, saved) => {
  expect((await roundTrip(post(sent))).entry.request.postData.text).toBe(saved)
})

test('keep still covers such a name', async () => {
  const { entry } = await roundTrip(post('{"otp":4821}'), 'ok', { keep: ['otp'] })
  expect(entry.request.postData.text).toBe('{"otp":4821}')
})

test.each([
  ['a nested password', post('{"pass":{"old":"ab:hunter2!x"}}')],
  [
    'a Basic password with a colon',
    { headers: { authorization: `Basic ${btoa('ada:ab:hunter2!x')}` } },
  ],
])('the echo of %s is redacted', async (_name, init) => {
  expect(`${(await roundTrip(init, 'got ab:hunter2!x.')).body}`).toBe('got REDACTED.')
})

describe('a listed value in a binary body', () => {
  const SECRET = 'tenant-é-00042'
  const OPTIONS = { redact: [SECRET] }
  const message = (text, ...more) =>
    Buffer.concat([Buffer.from([...more, 10, 15]), Buffer.from(`${text}8`)])
  const [sent, saved] = [SECRET, 'REDACTED_______'].map((text) => message(text, 0xff))

  test.each(['application/x-protobuf', 'application/msgpack', 'image/png'])(
    'keeps its size in %s',
    async (type) => {
      const { entry, body } = await roundTrip(
        post(sent, { 'content-type': type }),
        sent,
        OPTIONS,
        type,
      )
      expect([Buffer.from(entry.request.postData.text, 'base64'), body]).toEqual([saved, saved])
    },
  )

  test('keeps its size in protobuf that happens to be text', async () => {
    const { body } = await roundTrip({}, `\n ${SECRET}`, OPTIONS, 'application/x-protobuf')
    expect(`${body}`).toBe('\n REDACTED_______')
  })

  test('is overwritten in a compressed request', async () => {
    const { entry } = await roundTrip(
      post(gzipSync(sent), { 'content-encoding': 'gzip' }),
      'ok',
      OPTIONS,
    )
    expect([...gunzipSync(Buffer.from(entry.request.postData.text, 'base64'))]).toEqual([...saved])
  })

  test("is overwritten in a form's file", async () => {
    const { entry } = await roundTrip(post(formOf({ file: new Blob([sent]) })), 'ok', OPTIONS)
    expect(entry.request.postData.params[0].value).toBe(saved.toString('base64'))
  })
})
