// Runs cells of docs/other-mocks.md with one library, and prints what each step gave.
// It has a process to itself, as these libraries patch Node's own modules.
const { readFileSync } = require('node:fs')
const { expect } = require('expect')

const ORIGIN = 'https://api.test'

function startOurs() {
  const { fn } = require('jest-mock')
  const fetchMock = require('jest-fetch-mock/factory')({ fn, expect })
  return fetchMock
    .enableMocks({ allowNetwork: false })
    .defaultRoute('* /*', '', { networkError: true })
}

// Each gives the names that a cell may use, and a way to start afresh.
const LIBRARIES = {
  here() {
    const fetchMock = startOurs()
    const { route, routeOnce, resetMocks } = fetchMock
    return { names: () => ({ fetchMock, route, routeOnce, resetMocks }), reset: resetMocks }
  },
  nock() {
    const nock = require('nock')
    nock.disableNetConnect()
    return { names: () => ({ nock, api: nock(ORIGIN) }), reset: nock.cleanAll }
  },
  msw() {
    const msw = require('msw')
    const server = require('msw/node').setupServer()
    server.listen({ onUnhandledRequest: 'error' })
    return {
      names: () => ({ ...msw, server }),
      reset: () => server.resetHandlers(),
      use: (result) => result instanceof msw.RequestHandler && server.use(result),
    }
  },
  MockAgent() {
    const { MockAgent, setGlobalDispatcher } = require('undici')
    let agent
    return {
      names: () => ({ agent, api: agent.get(ORIGIN) }),
      reset() {
        agent = new MockAgent()
        agent.disableNetConnect()
        setGlobalDispatcher(agent)
      },
    }
  },
  'fetch-mock'() {
    const old = require('fetch-mock').default.mockGlobal()
    return { names: () => ({ old }), reset: () => old.removeRoutes().clearHistory() }
  },
}

async function call({ path, init }) {
  const response = await fetch(ORIGIN + path, init)
  return [response.status, await response.text(), response.headers.get('etag')].join(' ').trim()
}

async function main() {
  globalThis.expect = expect
  const { library, scenarios } = JSON.parse(readFileSync(0, 'utf8'))
  const { names, reset, use } = LIBRARIES[library]()
  const outcomes = []
  for (const steps of scenarios) {
    reset()
    const scope = names()
    const run = async ({ code }) => {
      const result = new Function(...Object.keys(scope), `return ${code}`)(...Object.values(scope))
      use?.(result)
      return 'runs'
    }
    // The wait is far shorter than the delay in a row, and its timer is set before that one.
    const isLate = async (step) => {
      const early = new Promise((resolve) => setTimeout(resolve, 5, 'late'))
      const answer = call(step)
      return `${await Promise.race([early, answer.then(() => 'at once')])}: ${await answer}`
    }
    const results = []
    for (const step of steps) {
      const action = step.code ? run : step.isTimed ? isLate : call
      results.push(
        await action(step).catch((error) =>
          step.showsCode ? (error.cause ?? error).code : 'fails',
        ),
      )
    }
    outcomes.push(results)
  }
  console.log(JSON.stringify(outcomes))
}

void main()
