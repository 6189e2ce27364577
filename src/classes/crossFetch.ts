// cross-fetch's classes, which are node-fetch's, loaded on first use.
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

/** Gives Jest while it can still load modules. After the window has closed, a load fails the run. */
function liveJest(): JestObject | undefined {
  return isJest(runningJest) && !(hadDocument && !globalThis.document) ? runningJest : undefined
}

// node-fetch loads whatwg-url for Node 6 alone, and that is most of what it costs to load.
const URL_POLYFILL = { URL }

// node-fetch requires these.
const BUILT_INS = ['stream', 'http', 'url', 'https', 'zlib']

/**
 * Loads node-fetch through Jest's registry, so that a test which imports the same file sees the same
 * classes. It gives up where a test's mock of the disk or of a module would reach them.
 */
function loadFromRegistry(jest: JestObject): unknown {
  const { worker } = host.node('node-fetch').modules
  const { nodeFetchFile, urlPolyfillFile = 'whatwg-url', hasEncodingPackage } = worker
  try {
    if (host.loadedModules()[nodeFetchFile]) return jest.requireActual(nodeFetchFile)
    const isUnmocked = (name: string): boolean => host.require(name) === worker.requireBuiltin(name)
    if (!worker.isDiskUnmocked() || !BUILT_INS.every(isUnmocked)) return undefined
    jest.doMock(urlPolyfillFile, () => URL_POLYFILL)
    // node-fetch also tries the optional package `encoding`, and Jest is slow to word the error for a missing one.
    if (!hasEncodingPackage) jest.doMock('encoding', () => ({}), { virtual: true })
    try {
      return jest.requireActual(nodeFetchFile)
    } finally {
      jest.dontMock(urlPolyfillFile)
      if (!hasEncodingPackage) jest.dontMock('encoding')
    }
  } catch {
    // Jest 30 refuses to load between two tests.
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

export function loadNodeFetch(): NodeFetch {
  const jest = liveJest()
  const found = jest && loadFromRegistry(jest)
  // `moduleNameMapper` may have answered with anything, this package included.
  const isReal = typeof found === 'function' && 'isRedirect' in found && !('mock' in found)
  const nodeFetch = (isReal ? found : loadPrivately()) as NodeFetch
  addMissingStatics(nodeFetch.Response)
  for (const { prototype } of [nodeFetch.Request, nodeFetch.Response]) {
    if (!('formData' in prototype)) defineHidden(prototype, 'formData', formData)
    prepareClass(prototype)
  }
  return nodeFetch
}

/** The classes are loaded on first use, and stay the same from then on, even after `resetModules()`. */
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
      // cross-fetch gives such a URL this scheme too.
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

// Suites for 3.0.3 stand in for the network by spying on cross-fetch's `fetch` export.
// See passThrough.test.ts.

type Send = (...args: unknown[]) => unknown

const CROSS_FETCH = /[\\/]cross-fetch[\\/]dist[\\/][\w-]+-ponyfill\.js$/

// Under the spy, cross-fetch calls `node-fetch`, which is the mock. This mark on `this` tells
// the mock that the call is its own, on the way to the network.
export const OUTBOUND = Symbol.for('jest-fetch-mock.outbound')

export interface Outbound {
  [OUTBOUND]?: Send
}

/** `realFetch`, behind the spy if the test has put one on any copy of cross-fetch. */
export function throughSpy(realFetch: Send): Send {
  const modules = host.loadedModules()
  // Jest's cache is a Proxy, which Object.keys() would ask about each module in turn.
  for (const file of Object.getOwnPropertyNames(modules)) {
    if (!CROSS_FETCH.test(file)) continue
    const crossFetch = modules[file]?.exports as { fetch?: Send }
    const spy = crossFetch.fetch
    if (spy && spy !== crossFetch) return (...args) => spy.apply({ [OUTBOUND]: realFetch }, args)
  }
  return realFetch
}
