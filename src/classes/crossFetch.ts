// Loads cross-fetch's classes, which are node-fetch's, on first use.
import { toFormData } from '../body/decode'
import { toBuffer } from '../platform/blobs'
import { host, URL } from '../platform/host'
import { defineHidden } from '../platform/objects'
import { isJest, runningJest, type JestObject } from '../runners/jestObject'
import { markFetch, type Classes, type ClassName, type Message } from './family'
import { nodeFetchFamily } from './nodeFetch'
import { prepareClass } from './prepare'
import { addMissingStatics } from './statics'

type NodeFetch = typeof fetch & Pick<Classes, ClassName>

const hadDocument = !!globalThis.document

/**
 * Returns `jest` while it can still load modules.
 * Loading one after the window has closed fails the run.
 */
function liveJest(): JestObject | undefined {
  return isJest(runningJest) && !(hadDocument && !globalThis.document) ? runningJest : undefined
}

// node-fetch needs whatwg-url only on Node 6, and that module is most of its loading time.
const URL_POLYFILL = { URL }

// node-fetch requires these.
const BUILT_INS = ['stream', 'http', 'url', 'https', 'zlib']

/**
 * Loads node-fetch through Jest's registry, so that a test which imports it sees the same classes.
 * It gives up if a test's mock of the file system or of a module would affect them.
 */
function loadFromRegistry(jest: JestObject): unknown {
  const { worker } = host.node('node-fetch').modules
  const { nodeFetchFile, urlPolyfillFile = 'whatwg-url', hasEncodingPackage } = worker
  try {
    if (host.loadedModules()[nodeFetchFile]) return jest.requireActual(nodeFetchFile)
    const isUnmocked = (name: string): boolean => host.require(name) === worker.requireBuiltin(name)
    if (!worker.isDiskUnmocked() || !BUILT_INS.every(isUnmocked)) return undefined
    jest.doMock(urlPolyfillFile, () => URL_POLYFILL)
    // node-fetch also tries the optional package `encoding`, and Jest is slow to build the error
    // for a missing package.
    if (!hasEncodingPackage) jest.doMock('encoding', () => ({}), { virtual: true })
    try {
      return jest.requireActual(nodeFetchFile)
    } finally {
      jest.dontMock(urlPolyfillFile)
      if (!hasEncodingPackage) jest.dontMock('encoding')
    }
  } catch {
    // Jest 30 refuses to load modules between tests.
    return undefined
  }
}

let privateCopy: unknown

function loadPrivately(): unknown {
  const { createNodeRequire, evaluateFile, worker } = host.node("classes: 'cross-fetch'").modules
  const local = createNodeRequire(worker.nodeFetchFile)
  privateCopy ??= evaluateFile(worker.nodeFetchFile, {
    require: (name): unknown => (name === 'whatwg-url' ? URL_POLYFILL : local(name)),
  })
  return privateCopy
}

async function formData(this: Message): Promise<FormData> {
  return toFormData(toBuffer(await this.arrayBuffer()), this.headers.get('content-type') ?? '')
}

/**
 * Returns the real node-fetch: the test's own copy if that is safe to use, or else a private one.
 */
export function loadNodeFetch(): NodeFetch {
  const jest = liveJest()
  const found = jest && loadFromRegistry(jest)
  // `moduleNameMapper` may have returned any module, including this package.
  const isReal = typeof found === 'function' && 'isRedirect' in found && !('mock' in found)
  const nodeFetch = (isReal ? found : loadPrivately()) as NodeFetch
  addMissingStatics(nodeFetch.Response)
  for (const { prototype } of [nodeFetch.Request, nodeFetch.Response]) {
    if (!('formData' in prototype)) defineHidden(prototype, 'formData', formData)
    prepareClass(prototype)
  }
  return nodeFetch
}

/**
 * The classes are loaded on first use, and stay the same from then on, even after `resetModules()`.
 */
export function crossFetchClasses(isMixed: boolean): Classes {
  let nodeFetch: NodeFetch | undefined
  const waiting: (() => void)[] = []
  const load = (): NodeFetch => {
    nodeFetch ??= loadNodeFetch()
    while (waiting.length) waiting.shift()?.()
    return nodeFetch
  }
  const classes: Classes = {
    family: nodeFetchFamily,
    isMixed,
    whenLoaded: (callback) => (nodeFetch ? callback() : waiting.push(callback)),
    fetch(input, init) {
      // cross-fetch adds the same scheme to such a URL.
      const url = typeof input === 'string' && input.startsWith('//') ? `https:${input}` : input
      return load()(url, init)
    },
    get Request() {
      return load().Request
    },
    get Response() {
      return load().Response
    },
    get Headers() {
      return load().Headers
    },
  }
  markFetch(classes.fetch, isMixed ? classes : FALLBACK_CLASSES)
  return classes
}

/** The classes for an environment that has none. */
export const FALLBACK_CLASSES = crossFetchClasses(true)

// Suites for 3.0.3 replace the network by spying on cross-fetch's `fetch` export.
// See passThrough.test.ts.

type Send = (...args: unknown[]) => unknown

/** Matches a path such as `node_modules/cross-fetch/dist/node-ponyfill.js`. */
const CROSS_FETCH = /[\\/]cross-fetch[\\/]dist[\\/][\w-]+-ponyfill\.js$/

// Under the spy, cross-fetch calls `node-fetch`, which is the mock. This marker on `this` tells the
// mock that the call is its own pass-through.
export const OUTBOUND = Symbol.for('jest-fetch-mock.outbound')

export interface Outbound {
  [OUTBOUND]?: Send
}

/** Returns the test's spy on any copy of cross-fetch, or `realFetch` if there is none. */
export function throughSpy(realFetch: Send): Send {
  const modules = host.loadedModules()
  // Jest's cache is a Proxy, so Object.keys() would be slow: it queries each module in turn.
  for (const file of Object.getOwnPropertyNames(modules)) {
    if (!CROSS_FETCH.test(file)) continue
    const crossFetch = modules[file]?.exports as { fetch?: Send }
    const spy = crossFetch.fetch
    if (spy && spy !== crossFetch) return (...args) => spy.apply({ [OUTBOUND]: realFetch }, args)
  }
  return realFetch
}
