// Takes the same steps on a real server's response and on fetchMock.stream(), and compares what each
// client has seen after each step.
import { EventEmitter, once } from 'events'
import { get } from 'http'
import fetchMock from 'jest-fetch-mock'
import { inJsdom, node, useMock } from '../support/platform'
import { useServer } from '../support/server'

const RealXhr = globalThis.XMLHttpRequest
const server = useServer()
useMock({ http: true, xhr: true, classes: 'native' })

/** Each client reports what it sees, and returns a function that aborts its call. */
const CLIENTS = {
  fetch(url, see, isReal) {
    const controller = new node.AbortController()
    const read = async () => {
      const response = await (isReal ? node.fetch : fetch)(url, { signal: controller.signal })
      for await (const chunk of response.body) see(`${Buffer.from(chunk)}`)
      see('end')
    }
    read().catch(({ name, message, cause }) =>
      see(cause ? `${name} ${message} ${cause.code}` : message),
    )
    return () => controller.abort(new Error('aborted'))
  },
  http(url, see, isReal) {
    const request = get(isReal ? url : 'http://127.0.0.1:2/', (message) => {
      message.on('data', (chunk) => see(`${chunk}`)).on('end', () => see('end'))
      message.on('error', (error) => see(`${error['code']} ${error.message}`))
    })
    return () => request.destroy()
  },
  ...(inJsdom && {
    XMLHttpRequest(url, see, isReal) {
      const xhr = new (isReal ? RealXhr : XMLHttpRequest)()
      let shown = 0
      // jsdom repeats the last progress event as the request ends.
      xhr.onprogress = ({ loaded, total }) =>
        loaded > shown && see(`${(shown = loaded)} of ${total}`)
      xhr.onload = xhr.onerror = xhr.onabort = ({ type }) => see(`${type} ${xhr.status}`)
      xhr.open('GET', url)
      xhr.send()
      return () => xhr.abort()
    },
  }),
}

const ENDINGS = ['end', 'fail', 'abort']

async function runForReal(client, headers, ending) {
  const [events, seen, log] = [new EventEmitter(), [], []]
  const arrival = new Promise((resolve) => (server.handle = (_seen, given) => resolve(given)))
  const abort = client(server.url, (text) => (seen.push(text), events.emit('seen')), true)
  const response = (await arrival) as never as import('http').ServerResponse
  response.writeHead(200, { ...headers, 'access-control-allow-origin': '*' })
  const last = { end: () => response.end(), fail: () => response.socket.end(), abort }[ending]
  for (const step of [() => response.write('ab'), () => response.write('cd'), last]) {
    await Promise.all([once(events, 'seen'), step()])
    log.push([...seen])
  }
  return log
}

async function runMocked(client, headers, ending) {
  const [stream, seen, log] = [fetchMock.stream(), [], []]
  fetchMock.once(stream, { headers })
  const abort = client(server.url, (text) => seen.push(text), false)
  const last = { ...stream, abort: () => (abort(), fetchMock.stream().end()) }[ending]
  for (const step of [() => stream.write('ab'), () => stream.write('cd'), last]) {
    await step()
    log.push([...seen])
  }
  expect(stream.cancelled).toBe(ending === 'abort')
  return log
}

describe.each(Object.entries(CLIENTS))('%s', (name, client) => {
  test.each([...ENDINGS.map((ending) => [ending, {}]), ['fail', { 'content-length': '10' }]])(
    'sees the same steps up to %s, with the headers %j',
    async (ending, headers) => {
      // jsdom's own class never notices a dropped connection, where the standard fires `error`.
      const isUnnoticed = name === 'XMLHttpRequest' && ending === 'fail'
      const real = await runForReal(client, headers, isUnnoticed ? 'abort' : ending)
      if (isUnnoticed) real[2][2] = 'error 0'
      expect(await runMocked(client, headers, ending)).toEqual(real)
    },
  )
})

test.each([[[]], [['ab']]])(
  "the argument of fail() reaches http's reader after %j",
  async (chunks) => {
    const [stream, seen] = [fetchMock.stream(), []]
    fetchMock.once(stream)
    CLIENTS.http('', (text) => seen.push(text), false)
    for (const chunk of chunks) await stream.write(chunk)
    await stream.fail(Object.assign(new Error('mine'), { code: 'MINE' }))
    expect(seen).toEqual([...chunks, 'MINE mine'])
  },
)
