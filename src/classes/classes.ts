import { nodeGlobal } from '../platform/node'
import { define } from '../platform/objects'

/**
 * What a set of classes can hold as a body. Node's take web streams and node-fetch's take Node
 * streams. The others, such as whatwg-fetch's and happy-dom's, are trusted with text alone.
 */
export type Family = 'node' | 'node-fetch' | 'other'

export interface Classes {
  readonly family: Family
  readonly fetch: typeof fetch
  readonly Request: typeof Request
  readonly Response: typeof Response
  readonly Headers: typeof Headers
}

export const CLASS_NAMES = ['Request', 'Response', 'Headers'] as const

export function familyOf(responsePrototype: object): Family {
  if ('textConverted' in responsePrototype) return 'node-fetch'
  const node = nodeGlobal.Response.prototype
  return responsePrototype === node || responsePrototype instanceof nodeGlobal.Response
    ? 'node'
    : 'other'
}

const CLASSES = Symbol.for('jest-fetch-mock.classes')

/** Marks a function that we may put in the global `fetch` with the classes that it stands for. */
export function markFetch(fetch: object, classes: Classes): void {
  define(fetch, CLASSES, classes)
}

export function classesMarkedOn(fetch: unknown): Classes | undefined {
  return (fetch as { [CLASSES]?: Classes } | undefined)?.[CLASSES]
}
