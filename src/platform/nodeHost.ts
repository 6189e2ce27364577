// The host implementation for Node. It uses Node's own realm, outside Jest's sandbox.
import type { AsyncResource } from 'async_hooks'
import type { Builtins, Host, NodeServices } from './hostTypes'
import { createNodeRequire, evaluateFile, worker } from './modules'

const asyncHooks = worker.requireBuiltin('async_hooks') as Builtins['async_hooks']

function currentContext(): AsyncResource {
  const context = new asyncHooks.AsyncResource('jest-fetch-mock')
  // The resource is destroyed at once, because `--detectOpenHandles` would otherwise list it.
  context.emitDestroy?.()
  return context
}

// Node loads its modules and classes on first use. Inside a test, some would permanently retain
// that test's async context and its environment, which `--detectLeaks` reports. So they are loaded
// in this context instead.
const outsideTests = currentContext()

const builtins: Partial<Builtins> = {}

function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  builtins[name] ??= outsideTests.runInAsyncScope(
    () => worker.requireBuiltin(name) as Builtins[Name],
  )
  return builtins[name] as Builtins[Name]
}

const fs = builtin('fs')
const { writeSync } = fs
const { Readable } = builtin('stream')
// These are saved now, because Vitest's fake timers also replace the module's exports.
const { setImmediate, setTimeout, clearTimeout } = builtin('timers')

const services: NodeServices = {
  builtin,
  disk: {
    existsSync: fs.existsSync,
    mkdirSync: fs.mkdirSync,
    readdirSync: fs.readdirSync,
    readFileSync: fs.readFileSync,
    realpathSync: fs.realpathSync,
    renameSync: fs.renameSync,
    rmdirSync: fs.rmdirSync,
    rmSync: fs.rmSync,
    statSync: fs.statSync,
    writeFileSync: fs.writeFileSync,
  },
  bindToContext(run) {
    const context = currentContext()
    return (given) => context.runInAsyncScope(run, undefined, given)
  },
  modules: { createNodeRequire, evaluateFile, worker },
}

/** Matches `at fn (/app/a.test.js:12:5)`, and captures the path and the line. */
const FRAME = /^\s*at (?:.*? \()?((?:file:|\/|[a-z]:\\).*?):(\d+):\d+(?:\)|$)/im
/** Matches how Node prints `Promise { <pending> }` and `Promise { <rejected> Error: …`. */
const UNFULFILLED = /^\w+ (?:\[\w+\] )?\{\s+<(pending|rejected)> ?(.*)/

function inspect(value: unknown, depth = -1): string {
  return builtin('util').inspect(value, { depth, breakLength: Infinity, customInspect: false })
}

let hasLoadedClasses = false

// Matches what Node prints after a promise's error: ", [Symbol(async_id_symbol)]: 1 }" or " }".
const END_OF_PROMISE = /(, \[?Symbol\(.*| \})$/

export const host: Host = {
  realm: worker.realm,
  Buffer: builtin('buffer').Buffer,
  URL: builtin('url').URL,
  URLSearchParams: builtin('url').URLSearchParams,
  timers: { setImmediate, setTimeout, clearTimeout },
  showsRedirects: true,
  keepsStreamErrors: true,
  loadClasses() {
    if (!hasLoadedClasses) outsideTests.runInAsyncScope(() => worker.realm.Response)
    hasLoadedClasses = true
  },
  bindFetch: (realFetch) => realFetch,
  resolveBlobUrl(url) {
    // The cast is needed because Node's types declare a Blob class of their own.
    const blob = builtin('buffer').resolveObjectURL(url) as Blob | undefined
    if (blob) return Promise.resolve(blob)
    return url.startsWith('blob:nodedata:') ? Promise.reject(new Error('revoked')) : undefined
  },
  // Node 18 has no global for this class, and Node's types omit it here.
  fileClass: () => (builtin('buffer') as unknown as typeof globalThis).File,
  decode: (bytes, charset) => new (builtin('util').TextDecoder)(charset).decode(bytes),
  randomId: () => builtin('crypto').randomUUID(),
  warn(text) {
    try {
      writeSync(2, `jest-fetch-mock: ${text}\n`)
    } catch {
      // A full or closed pipe must not fail the test.
    }
  },
  reasonPhrase: (status) => builtin('http').STATUS_CODES[status],
  normalizeMimeType: (type) => String(new (builtin('util').MIMEType)(type)),
  // The cast is needed because Node's types omit web streams here.
  isDisturbed: (stream) => Readable.isDisturbed?.(stream as never) ?? false,
  inspect,
  peekAt(promise) {
    const [, state, rest = ''] = UNFULFILLED.exec(inspect(promise, 0)) ?? []
    if (state === 'rejected') return { printedError: rest.replace(END_OF_PROMISE, '') }
    return state ? 'pending' : undefined
  },
  placeOf(stack, testFile) {
    const [, file, line] = FRAME.exec(stack) ?? []
    if (!file || /node_modules/.test(file)) return undefined
    const { dirname, relative } = builtin('path')
    const path = file.startsWith('file:') ? builtin('url').fileURLToPath(file) : file
    return `${relative(dirname(testFile ?? `${process.cwd()}/.`), path)}:${line}`
  },
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- this is the runner's own require
  require: (name): unknown => require(name),
  loadedModules: () => require.cache ?? {},
  name: 'Node',
  node: () => services,
}
