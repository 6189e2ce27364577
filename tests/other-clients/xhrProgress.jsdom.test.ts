import fetchMock from 'jest-fetch-mock'
import { rejectionOf, useMock, webStream } from '../support/platform'

function send(body: string | null = '0123456789', url = '/') {
  const xhr = new XMLHttpRequest()
  const events = []
  for (const type of ['progress', 'load', 'abort', 'error', 'loadend']) {
    for (const [name, target] of Object.entries({ upload: xhr.upload, xhr })) {
      target.addEventListener(type, ({ loaded, total }: ProgressEvent) =>
        events.push(`${name} ${type} ${loaded}/${total}`),
      )
    }
  }
  xhr.open('POST', url)
  xhr.send(body)
  return { xhr, take: () => events.splice(0) }
}

const each = (name, types, sizes) => types.map((type) => `${name} ${type} ${sizes}`)
const WHOLE = ['progress', 'load', 'loadend']

describe.each(['auto', 'native'])('classes: %s', (classes) => {
  useMock({ classes, xhr: true, followRedirects: true })

  test('uploadProgress waits for the call, and the upload ends once, before the reply', async () => {
    jest.useFakeTimers()
    const hold = fetchMock.hold()
    const step = hold.uploadProgress(0.3)
    const { xhr, take } = send()
    await step
    expect(take()).toEqual(['upload progress 3/10'])
    await hold.uploadProgress(1)
    await hold.uploadProgress(1)
    expect([take(), xhr.readyState]).toEqual([each('upload', WHOLE, '10/10'), xhr.OPENED])
    hold.respond('', { status: 204 })
    await fetchMock.flush()
    expect(take()).toEqual(each('xhr', ['load', 'loadend'], '0/0'))
  })

  test('a reply ends an upload that is half sent', async () => {
    const hold = fetchMock.hold()
    const { take } = send()
    await hold.uploadProgress(0.5)
    hold.respond('')
    await fetchMock.flush()
    expect(take().slice(0, 4)).toEqual(['upload progress 5/10', ...each('upload', WHOLE, '10/10')])
  })

  test('after an abort it does nothing', async () => {
    const hold = fetchMock.hold()
    const { xhr, take } = send()
    xhr.abort()
    take()
    await hold.uploadProgress(1)
    expect(take()).toEqual([])
  })

  test('it reaches the client through a redirect', async () => {
    const hold = fetchMock
      .route('/old', '', { status: 307, headers: { location: '/new' } })
      .hold('/new')
    const { take } = send(undefined, '/old')
    await hold.uploadProgress(0.5)
    expect(take()).toEqual(['upload progress 5/10'])
  })

  test.each([
    ...[-0.1, 50, NaN, '0.5'].map((share) => [share, send, 'share must be a number from 0 to 1']),
    [0.5, () => send(null), 'POST / has no body to upload'],
    [0.5, () => fetch('/', { method: 'POST', body: 'a' }), 'the only client that reports'],
  ] as [number, () => void, string][])(
    '%p is refused with a reason',
    async (share, call, reason) => {
      const hold = fetchMock.hold()
      call()
      const error = await rejectionOf(hold.uploadProgress(share))
      expect(error).toBeInstanceOf(TypeError)
      expect(error.message).toContain(reason)
    },
  )

  test.each([
    ['text', () => 'café', 5],
    ['a Blob', () => new Blob(['café']), 5],
    ['a Response', () => new Response('café'), 5],
    ['a stream', () => webStream('café'), 0],
  ])('the progress of a reply of %s has its total, and no header', async (_name, reply, total) => {
    fetchMock.once(reply())
    const { xhr, take } = send(null)
    await fetchMock.flush()
    expect(take()).toEqual(each('xhr', WHOLE, `5/${total}`))
    expect(xhr.getResponseHeader('content-length')).toBeNull()
  })

  test('it cannot go backwards', async () => {
    const hold = fetchMock.hold()
    send()
    await hold.uploadProgress(0.5)
    await expect(hold.uploadProgress(0.4)).rejects.toThrow('an upload cannot go backwards')
  })
})
