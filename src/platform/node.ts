// Node's own realm, outside Jest's sandbox. Every test file of a worker shares it: only read it.
import { worker } from './modules'

interface Builtins {
  async_hooks: typeof import('async_hooks')
  buffer: typeof import('buffer')
  crypto: typeof import('crypto')
  diagnostics_channel: typeof import('diagnostics_channel')
  fs: typeof import('fs')
  http: typeof import('http')
  https: typeof import('https')
  net: typeof import('net')
  os: typeof import('os')
  path: typeof import('path')
  querystring: typeof import('querystring')
  stream: typeof import('stream')
  timers: typeof import('timers')
  tls: typeof import('tls')
  url: typeof import('url')
  util: typeof import('util')
  zlib: typeof import('zlib')
}

const { AsyncResource } = worker.requireBuiltin('async_hooks') as Builtins['async_hooks']

// Node loads its modules and classes on first use. Inside a test, some would keep that test's async
// context for good, and with it the environment, which `--detectLeaks` reports. So they are loaded in
// this one. It is marked as done at once, or `--detectOpenHandles` would list it.
const outsideTests = new AsyncResource('jest-fetch-mock').emitDestroy()

/** Makes a function run in the async context of now, whoever calls it. */
export function keepingContext<Argument>(
  run: (given: Argument) => void,
): (given: Argument) => void {
  const context = new AsyncResource('jest-fetch-mock').emitDestroy()
  return (given) => context.runInAsyncScope(run, undefined, given)
}

const builtins: Partial<Builtins> = {}

export function nodeBuiltin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return (builtins[name] ??= outsideTests.runInAsyncScope(
    () => worker.requireBuiltin(name) as Builtins[Name],
  ))
}

export const nodeGlobal = worker.realm
export const { Buffer } = nodeBuiltin('buffer')
export const { URL, URLSearchParams } = nodeBuiltin('url')
export type URL = import('url').URL

let hasLoadedClasses = false

export function nodeClasses(): Pick<
  typeof globalThis,
  'fetch' | 'Request' | 'Response' | 'Headers'
> {
  if (!hasLoadedClasses) outsideTests.runInAsyncScope(() => nodeGlobal.Response)
  hasLoadedClasses = true
  return nodeGlobal
}

const { setImmediate, setTimeout, clearTimeout } = nodeBuiltin('timers')

/** They are taken now, as Vitest's fake timers also replace those of the module. */
export const realTimers = { setImmediate, setTimeout, clearTimeout }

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

/** Tells, without a handler, that a native promise is pending or how its rejection prints. */
export function peekAt(promise: object): 'pending' | { printedError: string } | undefined {
  const options = { depth: 0, customInspect: false, breakLength: Infinity }
  const [, state, rest = ''] =
    /^\w+ (?:\[\w+\] )?\{\s+<(pending|rejected)> ?(.*)/.exec(
      nodeBuiltin('util').inspect(promise, options),
    ) ?? []
  if (state === 'rejected') return { printedError: rest.replace(/(, \[?Symbol\(.*| \})$/, '') }
  return state ? 'pending' : undefined
}

const NAMES = [
  'existsSync',
  'mkdirSync',
  'readdirSync',
  'readFileSync',
  'realpathSync',
  'renameSync',
  'rmdirSync',
  'rmSync',
  'statSync',
  'writeFileSync',
] as const

const fs = nodeBuiltin('fs')

/** These are taken now, as a test may have put a spy on one by the time that it is needed. */
export const disk = Object.fromEntries(NAMES.map((name) => [name, fs[name]])) as Pick<
  typeof fs,
  (typeof NAMES)[number]
>
