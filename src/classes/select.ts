import { hasGlobal, readGlobal } from '../platform/globals'
import { nodeClasses, nodeGlobal } from '../platform/node'
import type { FetchMockOptions } from '../types'
import { CLASS_NAMES, classesMarkedOn, type Classes } from './classes'
import { familyOf } from './familyOf'
import { bridgeToNode } from './node/bridge'
import { nodeFamily } from './node/family'
import { crossFetchClasses, FALLBACK_CLASSES } from './nodeFetch/crossFetch'

/** The environment's classes if it has them all, else cross-fetch's. */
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

export function selectClasses(choice: FetchMockOptions['classes'], environment: Classes): Classes {
  if (choice === 'cross-fetch') return crossFetchClasses(false)
  if (choice !== 'native') return environment
  if (readGlobal('AbortSignal') !== nodeGlobal.AbortSignal) return bridgeToNode(environment)
  return environment.family === nodeFamily
    ? { ...environment, isMixed: false }
    : classesOf(nodeClasses(), false)
}

function classesOf(
  { fetch, Request, Response, Headers }: ReturnType<typeof nodeClasses>,
  isMixed: boolean,
): Classes {
  return { family: familyOf(Response.prototype ?? {}), isMixed, fetch, Request, Response, Headers }
}
