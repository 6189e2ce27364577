// Each scenario says what a server replies and what a client does. None says what should come of
// it: that is whatever Node's own fetch sees against a real server.
import { Readable } from 'stream'
import { blobBytes, formOf, node, turn, webStream } from '../support/platform'

const BYTES = [0, 255, 128, 13, 10]
const BOM = '\uFEFF'

/** `kit` has the classes that go with the fetch in use. */
const BODIES = {
  'empty text': () => '',
  text: () => 'plain',
  'non-ASCII text': () => 'é 日本 🎉',
  'a lone surrogate': () => 'a\ud800b',
  'text with a byte-order mark': () => `${BOM}{"a":1}`,
  'UTF-16 bytes': () => Buffer.from(`${BOM}é`, 'utf16le'),
  null: () => null,
  'a Buffer': () => Buffer.from(BYTES),
  'part of a typed array': () => new Uint16Array([1, 2, 3, 4]).subarray(1, 3),
  'a DataView': () => new DataView(new Uint8Array(BYTES).buffer, 1),
  'an ArrayBuffer': () => new Uint8Array(BYTES).buffer,
  'a Blob': (kit) => new kit.Blob(['a', new Uint8Array(BYTES)], { type: 'image/png' }),
  'a Blob without a type': (kit) => new kit.Blob(['a']),
  'a File': (kit) => new kit.File(['a'], 'a.txt', { type: 'text/plain' }),
  URLSearchParams: (kit) => new kit.URLSearchParams({ a: 'é b', 'c&': '=' }),
  FormData: (kit) =>
    formOf(
      {
        'a"\n': 'one\ntwo',
        é: new kit.File([new Uint8Array(BYTES)], 'é".bin'),
        b: new kit.Blob(['b'], { type: 'a/b' }),
      },
      kit.FormData,
    ),
  'a web stream': () => webStream('a', [195], [169]),
  'a Node stream': () => Readable.from([Buffer.from('a'), Buffer.from('b')]),
  'an async iterable': async function* () {
    yield Buffer.from('a')
    yield Buffer.from('b')
  },
  'a number': () => 5,
}

const bytes = async (response) => [...new Uint8Array(await response.arrayBuffer())]

async function showBlob(blob, kit) {
  return {
    isOwn: blob instanceof kit.Blob,
    name: blob.name,
    type: blob.type,
    bytes: await blobBytes(blob),
  }
}

const READERS = {
  text: (response) => response.text(),
  json: (response) => response.json(),
  arrayBuffer: bytes,
  bytes: async (response) => [...(await response.bytes())],
  blob: async (response, kit) => showBlob(await response.blob(), kit),
  async formData(response, kit) {
    const form = await response.formData()
    const show = async ([name, value]) => [
      name,
      typeof value === 'string' ? value : await showBlob(value, kit),
    ]
    return [form instanceof kit.FormData, await Promise.all([...form].map(show))]
  },
  async 'the stream'(response) {
    const all = []
    for await (const chunk of response.body) all.push(...chunk)
    return all
  },
}

const typed = (body, type) => ({ body: () => body, headers: { 'content-type': type } })
const READABLE = {
  JSON: typed(`${BOM}{"é":[1,null]}`, 'application/json'),
  'broken UTF-8': typed(Buffer.from([34, 233, 34]), 'text/plain;charset=latin1'),
  'a multipart form': { body: BODIES.FormData },
  'a URL-encoded form': { body: BODIES.URLSearchParams },
}

const text = (value = 'body') => ({ body: () => value })
const redirect = (status, location) => ({
  ...text('moved'),
  status,
  headers: location ? { location } : {},
})
const post = (body, more = {}) => ({ method: 'POST', body, duplex: 'half', ...more })

/** Sends one request to `/` and reads the response as bytes. */
const sending = (init, replies: object = { '/': text() }, path = '/') => ({
  replies,
  act: async ({ fetch, url, kit, look }) => {
    const response = await fetch(url + path, init?.(kit))
    return [look(response), await bytes(response)]
  },
})

const replying = (reply, method = 'GET') => sending(() => ({ method }), { '/': reply })

const using = (use, reply: object = text()) => ({
  replies: { '/': reply },
  act: async ({ fetch, url, kit, attempt }) => use(await fetch(url), attempt, kit),
})

const aborting = (reply, act) => ({
  replies: { '/': reply },
  act: ({ fetch, url, kit, ...tools }) => {
    const controller = new kit.AbortController()
    const send = (init) => fetch(url, { ...init, signal: controller.signal })
    return act({ send, controller, fetch, url, kit, ...tools })
  },
  ignoresRequests: true,
})

const each = (table, make) => Object.entries(table).map(([name, value]) => make(name, value))

const SECRETS = { authorization: 'a', cookie: 'b', 'proxy-authorization': 'c', 'x-kept': 'd' }
const chain = (hops) =>
  Object.fromEntries(
    Array.from({ length: hops + 1 }, (_, i) => [
      `/${i}`,
      i < hops ? redirect(302, `/${i + 1}`) : text(),
    ]),
  )

export const SCENARIOS = [
  ...each(BODIES, (name, body) => [
    `replying with ${name}`,
    replying({ body, status: name === 'null' ? 204 : 200 }),
  ]),
  ...each(BODIES, (name, body) => [`sending ${name}`, sending((kit) => post(body(kit)))]),
  ...each(BODIES, (name, body) => [
    `sending ${name} in a Request`,
    {
      replies: { '/': text() },
      act: async ({ fetch, url, kit }) =>
        (await fetch(new kit.Request(url, post(body(kit))))).text(),
    },
  ]),
  ['sending a plain object', sending(() => post({ a: 1 }))],
  [
    'sending a content type of its own',
    sending((kit) => post(BODIES['a Blob'](kit), { headers: { 'Content-Type': 'a/b' } })),
  ],
  [
    'sending repeated and padded headers',
    sending(() => ({
      headers: [
        ['X-A', ' 1 '],
        ['x-a', 'é'],
        ['x-b', ''],
      ],
    })),
  ],
  ['sending a lower-case method', sending(() => ({ method: 'delete' }))],
  [
    'sending to a non-ASCII URL with a fragment',
    sending(undefined, { '/%C3%A9%20b': text() }, '/x/../é b?é=" "#top'),
  ],

  ...each(READABLE, (kind, reply) =>
    each(READERS, (name, read) => [
      `reading ${kind} with ${name}`,
      using((response, _, kit) => read(response, kit), reply),
    ]),
  ).flat(),
  ...each(READERS, (name, read) => [
    `reading a second time with ${name}`,
    using(async (response, attempt, kit) => [
      await response.text(),
      response.bodyUsed,
      response.body.locked,
      await attempt(() => read(response, kit)),
    ]),
  ]),
  [
    'the state of the body after json',
    using(
      async (response, attempt) => [
        await response.json(),
        response.bodyUsed,
        response.body.locked,
        await attempt(() => response.clone()),
      ],
      text('1'),
    ),
  ],
  [
    'cloning',
    using(
      async (response) => [await response.clone().json(), response.bodyUsed, await response.json()],
      text('1'),
    ),
  ],
  [
    'reading a locked body',
    using((response) => response.body.getReader() && response.json(), text('1')),
  ],
  [
    'reading a cancelled body',
    using((response) => response.body.cancel().then(() => response.json()), text('1')),
  ],

  ...[201, 204, 205, 304, 404, 418, 500].map((status) => [
    `status ${status}`,
    replying({ ...text(''), status }),
  ]),
  ['status 999', replying({ ...text(), status: 999, statusText: 'Denied' })],
  ['a status text of its own', replying({ ...text(), status: 400, statusText: 'No Good' })],
  ['HEAD', replying({ ...text(), headers: { 'x-a': '1' } }, 'HEAD')],
  [
    'repeated headers',
    replying({
      ...text(),
      headers: [
        ['X-A', '1'],
        ['x-a', '2'],
      ],
    }),
  ],
  [
    'set-cookie',
    replying({
      ...text(),
      headers: [
        ['set-cookie', 'a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT'],
        ['set-cookie', 'b=2'],
      ],
    }),
  ],
  ['a Latin-1 header', replying({ ...text(), headers: { 'x-a': 'é' } })],
  ['a failed connection', replying({ networkError: true })],

  ...[301, 302, 303, 307, 308].flatMap((status) =>
    ['POST', 'PUT', 'HEAD'].map((method) => [
      `${status} after ${method}`,
      sending(
        () => ({
          method,
          body: method === 'HEAD' ? null : 'x',
          headers: { 'content-language': 'en', ...SECRETS },
        }),
        { '/': redirect(status, 'b?c#d'), '/b': text() },
      ),
    ]),
  ),
  ...['manual', 'error'].flatMap((mode) => [
    [`redirect: ${mode}`, sending(() => ({ redirect: mode }), { '/': redirect(302, '/b') })],
    [
      `redirect: ${mode} without a Location`,
      sending(() => ({ redirect: mode }), { '/': redirect(302, '') }),
    ],
  ]),
  ['a redirect without a Location', replying(redirect(302, ''))],
  ['300, which is no redirect', replying(redirect(300, '/b'))],
  ['a redirect to another scheme', replying(redirect(302, 'data:,a'))],
  ['a redirect to no URL', replying(redirect(302, 'http://'))],
  [
    'a redirect in UTF-8',
    sending(undefined, {
      '/': redirect(302, Buffer.from('/é').toString('latin1')),
      '/%C3%A9': text(),
    }),
  ],
  [
    'a redirect across origins and back',
    sending(() => ({ headers: SECRETS }), {
      '/': redirect(302, 'OTHER/b'),
      '/b': redirect(302, 'FIRST/c'),
      '/c': text(),
    }),
  ],
  ['20 redirects', sending(undefined, chain(20), '/0')],
  ['21 redirects', sending(undefined, chain(21), '/0')],
  ...[302, 303, 307].flatMap((status) =>
    ['a web stream', 'a Blob'].map((name) => [
      `${status} after sending ${name}`,
      sending((kit) => post(BODIES[name](kit)), { '/': redirect(status, '/b'), '/b': text() }),
    ]),
  ),

  ...each({ 'no reason': undefined, 'a reason': 'mine' }, (name, reason) => [
    [
      `an abort with ${name} before the call`,
      aborting(text(), ({ send, controller }) => (controller.abort(reason), send())),
    ],
    [
      `an abort with ${name} in the same tick`,
      aborting(text(), ({ send, controller }) => [send(), controller.abort(reason)][0]),
    ],
    [
      `an abort with ${name} in the same tick, of code that is already waiting`,
      aborting(text(), ({ send, controller }) => {
        const loading = (async () => (await send()).text())()
        controller.abort(reason)
        return loading
      }),
    ],
    [
      `an abort with ${name} before the headers`,
      aborting({ hangs: 'head' }, async ({ send, controller, arrival }) => {
        const call = send()
        await arrival
        controller.abort(reason)
        return call
      }),
    ],
    [
      `an abort with ${name} during text()`,
      aborting({ hangs: 'body' }, async ({ send, controller }) => {
        const read = (await send()).text()
        await turn()
        controller.abort(reason)
        return read
      }),
    ],
    [
      `an abort with ${name} between two reads`,
      aborting({ hangs: 'body' }, async ({ send, controller, attempt }) => {
        const reader = (await send()).body.getReader()
        const first = [...(await reader.read()).value]
        controller.abort(reason)
        return [first, await attempt(() => reader.read())]
      }),
    ],
  ]).flat(),
  [
    'an abort after the body is read',
    aborting(text(), async ({ send, controller }) => [
      await (await send()).text(),
      controller.abort(),
    ]),
  ],
  [
    'an abort through a Request',
    aborting(
      { hangs: 'head' },
      ({ fetch, url, kit, controller }) =>
        [fetch(new kit.Request(url, { signal: controller.signal })), controller.abort('mine')][0],
    ),
  ],
  [
    'a timeout',
    aborting({ hangs: 'head' }, ({ fetch, url, kit }) =>
      fetch(url, { signal: kit.AbortSignal.timeout(5) }),
    ),
  ],

  ...each(
    {
      'a body on GET': () => ({ body: 'x' }),
      'an empty body on HEAD': () => ({ method: 'head', body: '' }),
      'a method with a space': () => ({ method: 'A B' }),
      TRACE: () => ({ method: 'TRACE' }),
      'a bad header name': () => ({ headers: { 'a:': 'b' } }),
      'a line break in a header': () => ({ headers: { a: 'b\r\nc: d' } }),
      'a header beyond Latin-1': () => ({ headers: { a: '日本' } }),
      'a header pair of three': () => ({ headers: [['a', 'b', 'c']] }),
      'a stream without duplex': () => ({ method: 'POST', body: webStream('a') }),
      'a locked stream': () =>
        post(
          Object.assign(webStream('a'), {
            lock() {
              return this.getReader() && this
            },
          }).lock(),
        ),
      'an unknown mode': () => ({ mode: 'x' }),
      'mode: navigate': () => ({ mode: 'navigate' }),
      'PUT without CORS': () => ({ method: 'PUT', mode: 'no-cors' }),
      'a stream with keepalive': () => post(webStream('a'), { keepalive: true }),
      'an unknown redirect mode': () => ({ redirect: 'x' }),
      'a signal that is none': () => ({ signal: 'x' }),
    },
    (name, init) => [`refusing ${name}`, sending(init)],
  ),
  ['refusing a bad URL', { act: ({ fetch }) => fetch('http://') }],
  [
    'refusing credentials in the URL',
    { act: ({ fetch, url }) => fetch(url.replace('//', '//a:b@')) },
  ],
  [
    'refusing a used Request',
    {
      async act({ fetch, url, kit }) {
        const request = new kit.Request(url, post('x'))
        await request.text()
        return fetch(request)
      },
    },
  ],
]

/**
 * Where the mock differs on purpose. The suite checks that each of these still differs. Those
 * that name scenarios hold only for cross-fetch's classes, which are the default in jsdom.
 */
export const DEPARTURES = [
  [
    'response.type is "default": it is made by the constructor, as in earlier releases',
    using((response) => String(response.type)),
  ],
  [
    'response headers can be changed, for the same reason',
    using((response) => response.headers.set('a', 'b') ?? 'changed'),
  ],
  [
    'a null reply has a null body with any status, as in earlier releases',
    using((response) => response.body === null, text(null)),
  ],
  [
    'there is no transport, so none of its headers, such as date',
    using((response) => response.headers.has('date')),
  ],
  [
    'a body on a 204 stays readable, because existing suites read it',
    using((response) => response.text(), { ...text(), status: 204 }),
  ],
  [
    'a Request is not used up, because existing suites read it from mock.calls',
    {
      replies: { '/': text() },
      async act({ fetch, url, kit }) {
        const request = new kit.Request(url, post('x'))
        await (await fetch(request)).text()
        return request.bodyUsed
      },
    },
  ],
  [
    'a body that is not streamed has arrived whole, so an abort leaves it readable, as in earlier releases',
    aborting(text(), async ({ send, controller }) => {
      const response = await send()
      controller.abort()
      return response.text()
    }),
  ],
  [
    'a plain abort has the message that existing suites assert on',
    aborting(
      text(),
      ({ send, controller }) => (controller.abort(), send().catch((error) => error.message)),
    ),
  ],
  [
    'a Node stream is sent without duplex, because code written for node-fetch does so',
    sending(() => ({ method: 'POST', body: BODIES['a Node stream']() })),
  ],
  [
    'any scheme can be mocked, as in earlier releases',
    { act: async ({ fetch }) => (await fetch('app:/settings')).status },
  ],
  ['text() keeps a byte-order mark, as in earlier releases', ['reading JSON with text']],
  [
    "errors are node-fetch's, whose messages existing suites assert on",
    ['reading a URL-encoded form with json', 'reading a multipart form with json'],
  ],
  [
    'requests that node-fetch sends are not refused, because existing suites send them',
    [
      'refusing a stream without duplex',
      'refusing an unknown mode',
      'refusing mode: navigate',
      'refusing an unknown redirect mode',
      'refusing credentials in the URL',
      'refusing PUT without CORS',
      'refusing a stream with keepalive',
    ],
  ],
  [
    'a header keeps the spaces at its ends, as in earlier releases',
    ['sending repeated and padded headers'],
  ],
  ['iterating headers joins set-cookie, as in earlier releases', ['set-cookie']],
]

export const hangingBody = () =>
  new node.ReadableStream({ start: (controller) => controller.enqueue(Buffer.from('start')) })
