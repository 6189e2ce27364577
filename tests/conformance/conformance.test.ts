// Runs each scenario with Node's fetch against a real server, then with the mock, and compares.
import { Readable } from 'stream'
import { open } from '../other-clients/httpClient'
import { createFetchMock } from 'jest-fetch-mock/factory'
import fetchMock from 'jest-fetch-mock'
import { IN_CI } from '../support/effort'
import { inJsdom, never, node, useMock } from '../support/platform'
import { useServer } from '../support/server'
import { useHarFile } from '../replay/support'
import { DEPARTURES, hangingBody, SCENARIOS } from './scenarios'

const [first, other] = [useServer(), useServer()]

const ADDED_IN_TRANSPORT =
  /^(host|connection|date|keep-alive|user-agent|transfer-encoding|content-length|accept.*|sec-fetch-mode)$/
const ownHeaders = (headers) =>
  [...headers].filter(([name]) => !ADDED_IN_TRANSPORT.test(name)).sort()

const look = (response) => ({
  status: response.status,
  statusText: response.statusText,
  ok: response.ok,
  url: response.url,
  redirected: response.redirected,
  headers: ownHeaders(response.headers),
  cookies: response.headers.getSetCookie(),
  hasBody: response.body !== null,
  bodyUsed: response.bodyUsed,
})

const attempt = async (action) => {
  try {
    return { value: await action() }
  } catch (error) {
    return { error: error.name ?? error }
  }
}

/** Boundaries are random, so they become one fixed word wherever they show: as text or as bytes. */
function withoutBoundaries(outcome) {
  const asText = (_key, value) =>
    Array.isArray(value) &&
    value.length &&
    value.every((item) => item >= 0 && typeof item === 'number' && item < 256)
      ? Buffer.from(value).toString('latin1')
      : value
  return JSON.parse(JSON.stringify(outcome, asText).replace(/----formdata-[\w-]+/g, 'BOUNDARY'))
}

async function run({ replies = {}, act, ignoresRequests }, side) {
  let arrive
  const arrival = new Promise((resolve) => (arrive = resolve))
  const replyTo = (url) => {
    arrive()
    const reply = replies[new URL(url, first.url).pathname] ?? {}
    const pairs = Array.isArray(reply.headers) ? reply.headers : Object.entries(reply.headers ?? {})
    const headers = pairs.map(([name, value]) => [
      name,
      value.replace('OTHER', other.url).replace('FIRST', first.url),
    ])
    return { ...reply, headers }
  }
  const { fetch, kit, requests } = side(replyTo)
  const result = await attempt(() => act({ fetch, kit, url: first.url, look, attempt, arrival }))
  return withoutBoundaries({ result, requests: ignoresRequests ? [] : await requests() })
}

function realSide(replyTo) {
  const requests = []
  first.handle = other.handle = async ({ method, url, headers, body }, response) => {
    requests.push([
      method,
      `http://${headers.host}${url}`,
      ownHeaders(Object.entries(headers)),
      [...body],
    ])
    const reply = replyTo(url)
    if (reply.networkError) return response.destroy()
    if (reply.hangs) return reply.hangs === 'body' && response.write('start')
    // Node's own Response says which bytes and content type a body stands for.
    const content = new node.Response(reply.body?.(node), { headers: reply.headers })
    const bytes = Buffer.from(await content.arrayBuffer())
    response
      .writeHead(reply.status ?? 200, reply.statusText, [...content.headers].flat())
      .end(bytes)
  }
  return { fetch: node.fetch, kit: node, requests: () => requests }
}

function mockSide(replyTo) {
  fetchMock.mockResponse(({ url }) => {
    const reply = replyTo(url)
    if (reply.hangs) return reply.hangs === 'body' ? hangingBody() : never()
    return { ...reply, body: reply.body?.(globalThis) }
  })
  const show = async (request) => [
    request.method,
    request.url.split('#')[0],
    ownHeaders(request.headers),
    [...new Uint8Array(await request.arrayBuffer())],
  ]
  return { fetch, kit: globalThis, requests: () => Promise.all(fetchMock.requests().map(show)) }
}

describe.each(inJsdom ? ['auto', 'native'] : ['auto'])('classes: %s', (classes) => {
  useMock({ classes, followRedirects: true })

  const namedDepartures =
    inJsdom && classes === 'auto'
      ? DEPARTURES.flatMap(([, names]) => (Array.isArray(names) ? names : []))
      : []

  test.each(SCENARIOS)('%s', async (name, scenario) => {
    const real = await run(scenario, realSide)
    const mocked = await run(scenario, mockSide)
    if (namedDepartures.includes(name)) expect(mocked).not.toEqual(real)
    else expect(mocked).toEqual(real)
    // Two runs that fail alike through a mistake in the scenario would prove nothing.
    if (/^(sending|replying|status)/.test(name)) expect(real.result).toHaveProperty('value')
    if (name.startsWith('refusing'))
      expect(real).toEqual({ result: { error: 'TypeError' }, requests: [] })
  })

  const departures = DEPARTURES.filter(([, scenario]) => !Array.isArray(scenario))

  test.each(departures as [string, never][])('on purpose, %s', async (_reason, scenario) => {
    const [real, mocked] = [await run(scenario, realSide), await run(scenario, mockSide)]
    expect(mocked.result).toHaveProperty('value')
    expect(mocked.result).not.toEqual(real.result)
  })
})

// These two hardly depend on the environment.
const describeMore = inJsdom && !IN_CI ? describe.skip : describe

describeMore("through Node's http", () => {
  useMock({ http: true })

  /** Enough of fetch for the scenarios. Nothing listens on the port that it may be given. */
  const fetchOverHttp = (port?: number) => async (input, init) => {
    const request = new node.Request(input, init)
    const { method, signal, url, body } = request
    const options = {
      method,
      signal,
      headers: Object.fromEntries(request.headers),
      ...(port && { port }),
    }
    const message = await open(
      url,
      options,
      (outgoing) => void (body ? Readable.fromWeb(body).pipe(outgoing) : outgoing.end()),
    )
    const headers = Object.entries(message.headersDistinct).flatMap(([name, values]) =>
      values.map((value) => [name, value]),
    )
    const head = { status: message.statusCode, statusText: message.statusMessage }
    const response = new node.Response(Readable.toWeb(message), { headers })
    for (const [name, value] of Object.entries(head))
      Object.defineProperty(response, name, { value })
    return response
  }

  // The rest are about fetch's own classes.
  const applies = ([name]) => !/^(reading|refusing|cloning|the state)/.test(name)

  test.each(SCENARIOS.filter(applies as never))('%s', async (name, scenario) => {
    const real = await run(scenario, (replyTo) => ({
      ...realSide(replyTo),
      fetch: fetchOverHttp(),
    }))
    const mocked = await run(scenario, (replyTo) => ({
      ...mockSide(replyTo),
      fetch: fetchOverHttp(1),
      kit: node,
    }))
    expect(
      JSON.parse(JSON.stringify(mocked).replaceAll('"http://127.0.0.1:1/', `"${first.url}/`)),
    ).toEqual(real)
    if (/^(sending|replying|status)/.test(name)) expect(real.result).toHaveProperty('value')
  })
})

describeMore('recorded', () => {
  const har = useHarFile()
  useMock({ classes: inJsdom ? 'native' : 'auto' })

  // An aborted or failed call leaves no entry, and a cookie's value is redacted.
  const canBeRecorded = ([name]) => !/abort|timeout|failed connection|set-cookie/.test(name)

  test.each(SCENARIOS.filter(canBeRecorded as never))(
    '%s replays as it was live',
    async (_name, scenario) => {
      const play = async (record) => {
        const mock = createFetchMock(jest, { classes: inJsdom ? 'native' : 'auto' }).replay(
          har.path,
          { record },
        )
        const side = (replyTo) => ({ ...realSide(replyTo), fetch: mock, kit: globalThis })
        const { result } = await run(scenario, side)
        await mock.flush()
        return { result, hits: first.seen.length + other.seen.length }
      }
      const live = await play(true)
      expect(await play(false)).toEqual(live)
      expect(live.result).toEqual((await run(scenario, realSide)).result)
    },
  )
})
