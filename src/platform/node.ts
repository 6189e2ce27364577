// Node's own realm, outside Jest's sandbox. Every test file of a worker shares it: only read it.
import Module = require('module')

// Inside Jest, `module` is a subclass of the real one.
const parent = Object.getPrototypeOf(Module) as Partial<typeof Module>

/** Makes a `require` that no Jest mock, mapping or reset can reach. */
export const createNodeRequire = parent.createRequire ?? Module.createRequire
export const nodeRequire = createNodeRequire(__filename)

interface CoreModules {
  buffer: typeof import('buffer')
  crypto: typeof import('crypto')
  fs: typeof import('fs')
  http: typeof import('http')
  path: typeof import('path')
  querystring: typeof import('querystring')
  stream: typeof import('stream')
  timers: typeof import('timers')
  url: typeof import('url')
  util: typeof import('util')
  zlib: typeof import('zlib')
  vm: typeof import('vm')
}

export function core<Name extends keyof CoreModules>(name: Name): CoreModules[Name] {
  return nodeRequire(name) as CoreModules[Name]
}

export const nodeGlobal = core('vm').runInThisContext('globalThis') as typeof globalThis
export const { Buffer } = core('buffer')
export const { URL, URLSearchParams } = core('url')
export type URL = import('url').URL

const { setImmediate, setTimeout, clearTimeout } = core('timers')

/** The real time, whatever the test's clock says. */
export const now = nodeGlobal.Date.now

/** One real turn of the event loop, which fake timers do not hold up. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve))
}

/** Waits for the work, but for no more than so many real milliseconds. */
export function within(milliseconds: number, work: Promise<unknown>): Promise<unknown> {
  let timer: NodeJS.Timeout
  const timeUp = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)))
  return Promise.race([work, timeUp]).finally(() => clearTimeout(timer))
}
