import { createServer } from 'http'

/** A real server on 127.0.0.1 for the tests of a file. By default it answers "server". */
export function useServer() {
  const answerPlainly = (_request, response) => response.end('server')
  const state = { url: '', seen: [], handle: answerPlainly as (...args) => unknown }
  const server = createServer(async (request, response) => {
    const chunks = []
    try {
      for await (const chunk of request) chunks.push(chunk)
    } catch {
      return // the client gave up
    }
    const { method, url, headers } = request
    const seen = { method, url, headers: { ...headers }, body: Buffer.concat(chunks) }
    state.seen.push(seen)
    state.handle(seen, response)
  })
  beforeAll(async () => {
    await new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(server)))
    state.url = `http://127.0.0.1:${server.address()['port']}`
  })
  beforeEach(() => {
    state.seen = []
    state.handle = answerPlainly
  })
  afterAll(() => {
    server.closeAllConnections()
    return new Promise((resolve) => server.close(resolve))
  })
  return state
}
