// cross-fetch's classes, which are node-fetch's, loaded on first use.
import { loadPrivately } from '../../platform/modules'
import { createNodeRequire, nodeRequire, URL } from '../../platform/node'
import { define } from '../../platform/objects'
import { isJest, runningJest, type JestObject } from '../../runner/jest'
import { markFetch, type Classes, type ClassName } from '../classes'
import { readForm } from '../formData'
import { addMissingStatics } from '../statics'
import { nodeFetchFamily } from './family'

type NodeFetch = typeof fetch & Pick<Classes, ClassName>

const hadDocument = !!globalThis.document
let nodeFetch: NodeFetch | undefined

/** Jest, while it can load modules. A closed window has lost its document, and a load then fails the run. */
function liveJest(): JestObject | undefined {
  return isJest(runningJest) && !(hadDocument && !globalThis.document) ? runningJest : undefined
}

/** From Jest's registry, so that a test which imports the same file sees the same classes. */
function fromRegistry(file: string): unknown {
  try {
    return liveJest()?.requireActual(file)
  } catch {
    return undefined // Jest 30 refuses to load between two tests
  }
}

/** node-fetch loads whatwg-url for Node 6 alone, and that is most of what it costs to load. */
function withoutUrlPolyfill(nodeFetchFile: string, load: () => unknown): unknown {
  const polyfill = createNodeRequire(nodeFetchFile).resolve('whatwg-url')
  liveJest()?.doMock(polyfill, () => ({ URL }))
  const loaded = load()
  liveJest()?.dontMock(polyfill)
  return loaded
}

export function loadNodeFetch(): NodeFetch {
  if (!nodeFetch) {
    const file = createNodeRequire(nodeRequire.resolve('cross-fetch')).resolve('node-fetch')
    const found = withoutUrlPolyfill(file, () => fromRegistry(file))
    // `moduleNameMapper` may have answered with anything, this package included.
    const isReal = typeof found === 'function' && 'isRedirect' in found && !('mock' in found)
    nodeFetch = (isReal ? found : loadPrivately(file)) as NodeFetch
    addMissingStatics(nodeFetch.Response)
    for (const { prototype } of [nodeFetch.Request, nodeFetch.Response]) {
      define(prototype, 'formData', function (this: Request) {
        return readForm(this)
      })
    }
  }
  return nodeFetch
}

function realFetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  // As cross-fetch does.
  const url = typeof input === 'string' && input.startsWith('//') ? `https:${input}` : input
  return loadNodeFetch()(url, init)
}

export function crossFetchClasses(isMixed: boolean): Classes {
  return {
    family: nodeFetchFamily,
    isMixed,
    fetch: realFetch,
    get Request() {
      return loadNodeFetch().Request
    },
    get Response() {
      return loadNodeFetch().Response
    },
    get Headers() {
      return loadNodeFetch().Headers
    },
  }
}

markFetch(realFetch, crossFetchClasses(true))
