import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'fs'
import { join } from 'path'
import { gzipSync } from 'zlib'
import { createFetchMock } from 'jest-fetch-mock/factory'
import { bytesOf, formOf, rejectionOf, turn } from '../support/platform'
import { useServer } from '../support/server'
import { entry, post, useHarFile } from './support'

const [server, har] = [useServer(), useHarFile()]
const SECRET = 'hunter2'

afterEach(() => void delete process.env.FETCH_MOCK_RECORD)

describe.each(['auto', 'native', 'cross-fetch'] as const)('classes: %s', (classes) => {
  let mock
  const start = (options?, path = har.path) =>
    (mock = createFetchMock(jest, { classes }).replay(path, options))
  const get = async (path, init?) => (await mock(server.url + path, init)).text()
  const texts = () => har.entries().map(({ response }) => response.content.text)
  const count = () =>
    void (server.handle = (_request, response) => response.end(String(server.seen.length)))

  test.each([
    ['record: true', { record: true }, undefined],
    ['FETCH_MOCK_RECORD=1', undefined, '1'],
  ])('%s adds the calls that the file lacks', async (_name, options, variable) => {
    if (variable) process.env.FETCH_MOCK_RECORD = variable
    har.write(entry('GET /old', 'old', {}, { url: `${server.url}/old` }))
    count()
    start(options)
    expect([await get('/old'), await get('/new'), await get('/new')]).toEqual(['old', '1', '2'])
    expect(texts()).toEqual(['old', '1', '2'])
  })

  test.each([
    ["record: 'all'", { record: 'all' }, undefined],
    ['FETCH_MOCK_RECORD=all', { record: true }, 'all'],
  ])("%s replaces a request's entries, and no others", async (_name, options, variable) => {
    if (variable) process.env.FETCH_MOCK_RECORD = variable
    const old = entry('GET /a', 'old', {}, { url: `${server.url}/a` })
    har.write(old, entry('GET /other', 'other'), old)
    start(options)
    expect(await get('/a')).toBe('server')
    expect(texts()).toEqual(['server', 'other'])
  })

  test.each([
    ['record: false', { record: false }, 'all'],
    ['FETCH_MOCK_RECORD=0', undefined, '0'],
  ])('%s records nothing', async (_name, options, variable) => {
    process.env.FETCH_MOCK_RECORD = variable
    start(options)
    await expect(get('/a')).rejects.toThrow('does not exist')
    expect(server.seen).toEqual([])
  })

  test('any other value of the variable is an error', () => {
    process.env.FETCH_MOCK_RECORD = 'yes'
    expect(start).toThrow('FETCH_MOCK_RECORD must be 0, 1 or all')
  })

  test('it obeys allowNetwork at each hop, and says so', async () => {
    server.handle = (_request, response) => response.writeHead(302, { location: '/b' }).end()
    mock = createFetchMock(jest, { classes, allowNetwork: [/\/a$/] }).replay(har.path, {
      record: true,
    })
    await expect(get('/a')).rejects.toThrow(
      '/b was about to be recorded, and allowNetwork does not list it',
    )
    mock.defaultRoute(/\/b$/, 'default')
    expect(await get('/b')).toBe('default')
    expect(server.seen).toHaveLength(1)
  })

  test('the caller gets the response as it streams, and flush waits for the entry', async () => {
    let real
    server.handle = (_request, response) => (real = response).write('first')
    const { body } = await start({ record: true })(server.url)
    const { value } = await body[Symbol.asyncIterator]().next()
    expect([Buffer.from(value).toString(), existsSync(har.path)]).toEqual(['first', false])
    setTimeout(() => real.end(' last'), 30)
    await mock.flush()
    expect(texts()).toEqual(['first last'])
  })

  test.each([
    ['leaves alone', () => {}],
    ['cancels', ({ body }) => (body.cancel ? body.cancel() : body.destroy())],
  ])('a body that the caller %s is written', async (_name, use) => {
    server.handle = (_request, response) => response.end('a'.repeat(1e6))
    await use(await start({ record: true })(server.url))
    await mock.flush()
    expect(texts()[0]).toHaveLength(1e6)
  })

  test('an aborted body is saved as far as it had come, and on replay stays open until the abort', async () => {
    server.handle = (_request, response) => response.write('first')
    const run = async (options?) => {
      const controller = new AbortController()
      const { body } = await start(options)(server.url, { signal: controller.signal })
      const chunks = body[Symbol.asyncIterator]()
      const first = Buffer.from((await chunks.next()).value).toString()
      const next = rejectionOf(chunks.next())
      controller.abort()
      await mock.flush()
      return [first, (await next).name]
    }
    expect([await run({ record: true }), await run()]).toEqual(
      Array(2).fill(['first', 'AbortError']),
    )
    expect(await (await start()(server.url)).text()).toBe('first')
  })

  test('a body that breaks off does so on replay too, and the retry succeeds', async () => {
    server.handle = (_request, response) =>
      server.seen.length > 1
        ? response.end('whole')
        : response.write('first', () => response.destroy())
    const run = async (options?) => {
      start(options)
      const results = [await get('/a').catch(() => 'broke'), await get('/a')]
      await mock.flush()
      return results
    }
    expect([await run({ record: true }), await run()]).toEqual(Array(2).fill(['broke', 'whole']))
    expect(texts()).toEqual(['first', 'whole'])
  })

  test('a loop that breaks saves what it has had, and closes the connection', async () => {
    const closed = new Promise((resolve) => {
      server.handle = (_request, response) => response.on('close', resolve).write('first')
    })
    for await (const chunk of (await start({ record: true })(server.url)).body) if (chunk) break
    await turn()
    expect(texts()).toEqual(['first'])
    if (classes === 'native') await closed
  })

  test('bodies are stored decoded, in a valid HAR file', async () => {
    server.handle = ({ url }, response) =>
      url === '/text'
        ? response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('é'))
        : response.end(Buffer.from([255, 0]))
    start({ record: true })
    await get('/text', post(formOf({ a: '1', f: new Blob([new Uint8Array([255])]) })))
    await get('/bytes?a=1', post(new Uint8Array([255])))
    expect(har.entries().map(({ response }) => response.content)).toMatchObject([
      { text: 'é' },
      { text: '/wA=', encoding: 'base64' },
    ])
    await expect(require('har-validator').har(JSON.parse(har.text()))).resolves.toBeTruthy()
    expect(await bytesOf(await start()('/bytes?a=1', post(new Uint8Array([255]))))).toEqual([
      255, 0,
    ])
  })

  test('the same traffic again leaves the file byte for byte', async () => {
    server.handle = ({ url }, response) => {
      const varying = String(server.seen.length)
      const headers = {
        date: varying,
        'x-request-id': varying,
        'set-cookie': `a=${varying}; Expires=${varying}`,
      }
      response.writeHead(200, headers).end(url.split('?')[0])
    }
    const run = async () => {
      start({ record: 'all', ignore: ['at'] })
      for (const path of ['/a', '/b', '/a', '/c', '/b'])
        await get(`${path}?at=${Math.random()}`, post(formOf({ a: '1' })))
      return har.text()
    }
    expect(await run()).toBe(await run())
  })

  test('a changed header is a real change', async () => {
    server.handle = (_request, response) =>
      response.writeHead(200, { etag: server.seen.length }).end()
    for (let run = 0; run < 2; run++) await start({ record: 'all' })(server.url).then(mock.flush)
    expect(har.entries()).toMatchObject([
      { response: { headers: expect.arrayContaining([{ name: 'etag', value: '2' }]) } },
    ])
  })

  test('calls for one request keep their order, whichever ends first', async () => {
    const held = []
    server.handle = ({ headers }, response) => {
      held[headers['x-n']] = () => response.end(headers['x-n'])
      if (server.seen.length === 2) held[2]()
    }
    start({ record: true })
    const [first, second] = ['1', '2'].map((n) => get('/a', { headers: { 'x-n': n } }))
    await second
    held[1]()
    await first
    expect(texts()).toEqual(['1', '2'])
  })

  test('secrets reach the caller but not the disk, and do not count in a match', async () => {
    const reply = `{ "id": 9007199254740993, "auth": { "a": ["${SECRET}${SECRET}${SECRET}", 1] }, "card_pin": 1234, "total_tokens": 5 }`
    server.handle = (_request, response) => {
      response
        .setHeader('set-cookie', `sid=${SECRET}; Path=/`)
        .setHeader('link', `</b?token=${SECRET}>`)
      response.setHeader('x-csrf-token', SECRET).end(reply)
    }
    const send = async (secret) => {
      const headers = {
        Authorization: secret,
        cookie: `a=${secret}; b=${secret}`,
        'Card-Pin': secret,
      }
      const fields = { password: secret, a: `{"secret":"${secret}"}` }
      const bodies = [JSON.stringify([fields]), new URLSearchParams(fields), formOf(fields)]
      return Promise.all(
        bodies.map((body, i) => get(`/${i}?apiKey=${secret}`, post(body, headers))),
      )
    }
    start({ record: true, redact: ['cardPin'] })
    expect(await send(SECRET)).toEqual([reply, reply, reply])
    expect(har.text()).not.toMatch(/hunter2|1234\b/)
    expect(har.text()).toMatch(/"a=REDACTED; b=REDACTED".*"sid=REDACTED; Path=\/"/s)

    start({ redact: ['cardPin'] })
    const [replayed] = await send('another')
    expect(replayed).toBe(
      '{ "id": 9007199254740993, "auth": { "a": ["REDACTED", 1] }, "card_pin": "REDACTED", "total_tokens": 5 }',
    )
    expect(har.entries()[0].response.headers).toContainEqual({
      name: 'content-length',
      value: String(replayed.length),
    })
  })

  test('what we did not write stays letter for letter', async () => {
    const [before, after] = [
      '{"a":{"entries":[]},"log":{"pages":[{"entries":[]}],"entries":[ {"_id":12345678901234567890,"_a":"\\u005d\\"]"} ,\t[1.0]',
      ' ],"z":1}}',
    ]
    writeFileSync(har.path, before + after)
    start({ record: 'all' })
    await get('/a')
    expect([
      har.text().startsWith(before.replace('}],"entries"', '}],"_format": 5,"entries"')),
      har.text().endsWith(after),
      har.entries().length,
    ]).toEqual([true, true, 3])
  })

  test('folders are made, and nothing else is left in them', async () => {
    start({ record: true }, join(har.folder, 'a/b/c.har'))
    await get('/a')
    expect(readdirSync(join(har.folder, 'a/b'))).toEqual(['c.har'])
  })

  test('a link stays a link, and a lock that was left behind is broken', async () => {
    const link = join(har.folder, 'link.har')
    symlinkSync(har.write(), link)
    mkdirSync(`${har.path}.lock`)
    utimesSync(`${har.path}.lock`, 1, 1)
    start({ record: true }, link)
    await get('/a')
    expect([lstatSync(link).isSymbolicLink(), texts()]).toEqual([true, ['server']])
  })

  test('a failed write rejects flush', async () => {
    start({ record: true }, join(har.write(), 'under-a-file.har'))
    expect(await get('/a')).toBe('server')
    await expect(mock.flush()).rejects.toThrow(
      /GET \S+\/a could not be recorded in \S+under-a-file.har: E/,
    )
  })

  test('a body past the limit is refused at once', async () => {
    server.handle = (_request, response) =>
      response.writeHead(200, { 'content-length': 65 * 2 ** 20 }).write('a')
    await start({ record: true })(server.url)
    await expect(mock.flush()).rejects.toThrow('over the limit of 64 MB')
  })
})
