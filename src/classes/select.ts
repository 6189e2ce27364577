import { nodeGlobal } from '../platform/node'
import type { FetchMockOptions } from '../types'
import { CLASS_NAMES, classesMarkedOn, type Classes } from './classes'
import { familyOf } from './familyOf'
import { bridgeToNode } from './node/bridge'
import { nodeFamily } from './node/family'
import { crossFetchClasses } from './nodeFetch/crossFetch'

/** The environment's classes if it has them all, else cross-fetch's. */
export function environmentClasses(): Classes {
  const marked = classesMarkedOn(globalThis.fetch)
  if (marked) return marked
  const isComplete =
    typeof globalThis.fetch === 'function' && CLASS_NAMES.every((name) => globalThis[name])
  return isComplete ? classesOf(globalThis) : crossFetchClasses
}

export function selectClasses(choice: FetchMockOptions['classes'], environment: Classes): Classes {
  if (choice === 'cross-fetch') return crossFetchClasses
  if (choice !== 'native') return environment
  if (globalThis.AbortSignal !== nodeGlobal.AbortSignal) return bridgeToNode(environment)
  return environment.family === nodeFamily ? environment : classesOf(nodeGlobal)
}

function classesOf({ fetch, Request, Response, Headers }: typeof globalThis): Classes {
  return { family: familyOf(Response.prototype ?? {}), fetch, Request, Response, Headers }
}
