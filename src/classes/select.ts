// Selects the classes that a mock uses.
import { onAbort } from '../platform/abort'
import { hasGlobal, readGlobal } from '../platform/globals'
import { host, hostClasses, hostGlobal } from '../platform/host'
import { toTestRealm } from '../text/errors'
import type { FetchMockOptions } from '../types/options'
import { familyOf } from './body'
import { publicClass } from './constructors'
import { crossFetchClasses, FALLBACK_CLASSES } from './crossFetch'
import { CLASS_NAMES, classesMarkedOn, markFetch, type Classes, type ClassName } from './family'
import { classPrototypeOf } from './members'
import { prepare, prepareClass } from './prepare'
import { standardFamily } from './standard'

type FetchGlobals = Pick<Classes, ClassName | 'fetch'>

/** Returns the environment's classes if it has them all, and otherwise cross-fetch's. */
export function environmentClasses(): Classes {
  const fetch = readGlobal('fetch')
  if (typeof fetch !== 'function' || !CLASS_NAMES.every(hasGlobal)) return FALLBACK_CLASSES
  return (
    classesMarkedOn(fetch) ??
    classesOf(
      {
        fetch,
        Request: readGlobal('Request'),
        Response: readGlobal('Response'),
        Headers: readGlobal('Headers'),
      },
      true,
    )
  )
}

/** Returns the classes for a value of the option `classes`. */
export function selectClasses(choice: FetchMockOptions['classes'], environment: Classes): Classes {
  if (choice === 'cross-fetch') return crossFetchClasses(false)
  if (choice !== 'native') return environment
  if (readGlobal('AbortSignal') !== hostGlobal.AbortSignal) return bridgeToNode(environment)
  return environment.family === standardFamily
    ? { ...environment, isMixed: false }
    : classesOf(hostClasses(), false)
}

function classesOf({ fetch, Request, Response, Headers }: FetchGlobals, isMixed: boolean): Classes {
  for (const Class of [Request, Response]) {
    const prototype = Class?.prototype && classPrototypeOf(Object.create(Class.prototype) as object)
    if (prototype) prepareClass(prototype)
  }
  const family = familyOf(Response.prototype ?? {})
  return { family, isMixed, fetch: host.bindFetch(fetch), Request, Response, Headers }
}

/**
 * Returns Node's classes for a DOM environment,
 * with a fetch that accepts the DOM's bodies and signals.
 */
function bridgeToNode(environment: Classes): Classes {
  const fetch: Classes['fetch'] = async (input, init) => {
    const request = new Request(input, init)
    const controller = new hostGlobal.AbortController()
    onAbort(request.signal, (reason) => controller.abort(reason))
    const { referrer, referrerPolicy } = request
    try {
      return prepare(
        await hostGlobal.fetch(request, { signal: controller.signal, referrer, referrerPolicy }),
        {},
      )
    } catch (error) {
      throw toTestRealm(error)
    }
  }
  const classes = { ...classesOf(hostClasses(), false), isBridged: true, fetch }
  const Request = publicClass(classes, 'Request')
  markFetch(fetch, environment)
  return classes
}
