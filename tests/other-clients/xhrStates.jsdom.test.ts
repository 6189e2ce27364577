// The states and events of XMLHttpRequest: https://xhr.spec.whatwg.org/
import fetchMock from 'jest-fetch-mock'
import { node, openStream, turn, useMock } from '../support/platform'

useMock({ xhr: true })

const TYPES = ['loadstart', 'progress', 'load', 'error', 'abort', 'timeout', 'loadend']

/** An opened request. A change of state is noted as its number, and an event of the upload with ^. */
function open(method = 'GET') {
  const xhr = new XMLHttpRequest()
  const events = []
  xhr.onreadystatechange = () => events.push(xhr.readyState)
  for (const type of TYPES) {
    xhr[`on${type}`] = () => events.push(type)
    xhr.upload[`on${type}`] = () => events.push(`^${type}`)
  }
  xhr.open(method, '/a')
  return { xhr, events }
}

async function loaded(reply, init?, responseType = '') {
  fetchMock.once(reply, init)
  const { xhr } = open()
  xhr.responseType = responseType as never
  xhr.send()
  await fetchMock.flush()
  return xhr
}

const ofType = (type) => ({ headers: { 'content-type': type } })

test.each([
  ['a GET', 'GET', () => fetchMock.once('a'), '1 loadstart 2 3 progress 4 load loadend'],
  [
    'a failed upload',
    'POST',
    () => fetchMock.mockRejectOnce(new Error()),
    '1 loadstart ^loadstart 4 ^error ^loadend error loadend',
  ],
  [
    'Response.error()',
    'GET',
    () => fetchMock.once(Response.error()),
    '1 loadstart 4 error loadend',
  ],
])('the events of %s', async (_name, method, setUp, expected) => {
  const logged = jest.spyOn(console, 'error')
  setUp()
  const { xhr, events } = open(method)
  xhr.send('body')
  await fetchMock.flush()
  expect([events.join(' '), logged.mock.calls]).toEqual([expected, []])
})

test.each([
  ['loadstart', 0, '1 loadstart 4 ^abort ^loadend abort loadend'],
  ['^loadstart', 0, '1 loadstart ^loadstart 4 ^abort ^loadend abort loadend'],
  [2, 1, '1 loadstart ^loadstart 2 4 ^abort ^loadend abort loadend'],
  [3, 1, '1 loadstart ^loadstart 2 ^progress ^load ^loadend 3 4 abort loadend'],
  ['progress', 1, '1 loadstart ^loadstart 2 ^progress ^load ^loadend 3 progress 4 abort loadend'],
])('an abort by the listener for %p', async (event, calls, expected) => {
  fetchMock.once('a')
  const { xhr, events } = open('POST')
  const abort = () => events.at(-1) === event && xhr.abort()
  for (const type of ['readystatechange', ...TYPES]) {
    for (const target of [xhr, xhr.upload]) target.addEventListener(type, abort)
  }
  xhr.send('body')
  await fetchMock.flush()
  expect([events.join(' '), xhr.readyState, fetchMock.mock.calls.length]).toEqual([
    expected,
    0,
    calls,
  ])
})

test("an abort holds though the user's own implementation answers", async () => {
  fetchMock.mockResolvedValueOnce(new Response('late'))
  const { xhr, events } = open()
  xhr.send()
  xhr.abort()
  await fetchMock.flush()
  expect([events.join(' '), xhr.status]).toEqual(['1 loadstart 4 abort loadend', 0])
})

test('before send(), neither abort() nor another open() fires anything', () => {
  const { xhr, events } = open()
  xhr.abort()
  xhr.open('GET', '/b')
  expect([events, xhr.readyState, xhr.getAllResponseHeaders(), xhr.withCredentials]).toEqual([
    [1],
    1,
    '',
    false,
  ])
})

test('a timeout that is set later counts from send()', () => {
  jest.useFakeTimers()
  fetchMock.hold()
  const { xhr, events } = open()
  xhr.send()
  jest.advanceTimersByTime(60)
  xhr.timeout = 100
  jest.advanceTimersByTime(39)
  expect([xhr.timeout, events.at(-1)]).toEqual([100, 'loadstart'])
  jest.advanceTimersByTime(1)
  expect(events.slice(-2)).toEqual(['timeout', 'loadend'])
})

test('readystatechange has no progress, and a length that is not known is not computable', async () => {
  const seen = []
  const { xhr } = open()
  xhr.onreadystatechange = xhr.onload = (event) => seen.push(event.lengthComputable)
  xhr.send()
  await fetchMock.flush()
  expect(seen).toEqual([undefined, undefined, false])
})

test('a handler property can be listed and redefined, as zone.js does', () => {
  expect(
    Object.getOwnPropertyDescriptor(XMLHttpRequest.prototype, 'onreadystatechange'),
  ).toMatchObject({ configurable: true, enumerable: true })
})

test('while the body arrives there is no JSON, and the MIME type is fixed', async () => {
  const xhr = await loaded(openStream('1').stream, {}, 'json')
  await turn()
  expect([xhr.readyState, xhr.response]).toEqual([3, null])
  expect(() => xhr.overrideMimeType('a/b')).toThrow('the body has already begun to arrive')
  xhr.abort()
})

test.each([
  [
    'a header after the end',
    (xhr) => xhr.setRequestHeader('a', 'b'),
    'XMLHttpRequest: call open() first.',
  ],
  [
    'responseText of JSON',
    (xhr) => xhr.responseText,
    "responseType is 'json', so read response instead.",
  ],
  ['a bad method', (xhr) => xhr.open('a b', '/'), '"a b" is not an HTTP method.'],
  ['a forbidden method', (xhr) => xhr.open('TRACE', '/'), 'The method TRACE is forbidden.'],
  [
    'a bad header',
    (xhr) => (xhr.open('GET', '/'), xhr.setRequestHeader('a b', '')),
    'The header "a b" has a bad name or value.',
  ],
  [
    'a synchronous request',
    (xhr) => xhr.open('GET', '/', false),
    'Leave out the third argument of open()',
  ],
])('%s is explained', async (_name, misuse, message) => {
  const xhr = await loaded('1', {}, 'json')
  expect(() => misuse(xhr)).toThrow(message)
})

test.each([
  ['', 'image/svg+xml', '<a/>', 'a'],
  ['', '', '<a/>', 'a'],
  ['', 'text/xml', '<a>', undefined],
  ['', 'text/html', '<a/>', undefined],
  ['', 'text/plain; a=b/xml', '<a/>', undefined],
  ['document', 'text/xml', '<a/>', 'a'],
  ['document', 'text/html', '<parsererror/>', 'html'],
  ['document', 'text/plain; a=text/html', '<a/>', undefined],
])('responseXML as %j of the type %j and the body %s', async (responseType, type, body, root) => {
  const xhr = await loaded(Buffer.from(body), type ? ofType(type) : {}, responseType)
  expect(xhr.responseXML?.documentElement.localName).toBe(root)
})

test.each([
  ['a UTF-8 mark', Buffer.from('\uFEFFé'), 'latin1'],
  ['a UTF-16BE mark', Buffer.from('\uFEFFé', 'utf16le').swap16(), 'latin1'],
  ['no mark', Buffer.from('é'), 'unknown'],
])('text with %s is decoded, whatever the charset', async (_name, bytes, charset) => {
  expect((await loaded(bytes, ofType(`text/plain;charset=${charset}`), 'text')).responseText).toBe(
    'é',
  )
})

test('response is the same object each time', async () => {
  const xhr = await loaded({}, {}, 'json')
  const first = xhr.response
  expect(xhr.response).toBe(first)
})

test('a Blob of a reply with no type has none', async () => {
  expect((await loaded(Buffer.from('a'), {}, 'blob')).response.type).toBe('')
})

test('a rejection with nothing is an error event', async () => {
  fetchMock.mockRejectOnce(undefined)
  const { xhr, events } = open()
  xhr.send()
  await fetchMock.flush()
  expect(events.at(-2)).toBe('error')
})

test('a relative URL passes through as the page would resolve it', async () => {
  fetchMock.dontMock()
  open().xhr.send()
  expect(fetchMock.realFetch).toHaveBeenCalledWith('http://localhost/a', expect.anything())
})

test('responseURL is that of the response', async () => {
  expect((await loaded('', { url: '/b' })).responseURL).toBe('http://localhost/b')
})

test('only cookies are hidden', async () => {
  const headers = { 'set-cookie2': '', 'x-set-cookie': '', 'set-cookies': '' }
  expect((await loaded(null, { headers })).getAllResponseHeaders()).toBe(
    'set-cookies: \r\nx-set-cookie: \r\n',
  )
})

test.each([
  ['with a Blob', () => new node.Response(new node.Blob(['é']))],
  [
    'that only has readers',
    () => ({ status: 200, headers: {}, arrayBuffer: async () => Buffer.from('é') }),
  ],
])("the user's own response %s is read", async (_name, make) => {
  fetchMock.mockResolvedValueOnce(make())
  const { xhr } = open()
  xhr.send()
  await new Promise((resolve) => xhr.addEventListener('loadend', resolve))
  expect([xhr.responseText, xhr.responseURL]).toEqual(['é', 'http://localhost/a'])
})

test('a Document keeps a content type that is set, and headers that only look forbidden are sent', () => {
  const { xhr } = open('POST')
  const headers = { 'content-type': 'a/b', 'x-date': '1', dates: '2' }
  for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value)
  xhr.send(new DOMParser().parseFromString('<?a?><b/>', 'text/xml'))
  expect(fetchMock.sent()).toMatchObject([{ headers, text: '<?a ?><b/>' }])
})

test("the upload of Node's Blob has its size", () => {
  const { xhr } = open('POST')
  const started = (xhr.upload.onloadstart = jest.fn())
  xhr.send(new node.Blob(['abc']))
  expect(started.mock.lastCall[0].total).toBe(3)
})

test('the classes have their standard names', () => {
  const { upload, constructor } = new XMLHttpRequest()
  const names = [constructor, upload.constructor, Object.getPrototypeOf(constructor)].map(
    ({ name }) => name,
  )
  expect(names).toEqual(['XMLHttpRequest', 'XMLHttpRequestUpload', 'XMLHttpRequestEventTarget'])
})
