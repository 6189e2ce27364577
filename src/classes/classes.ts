import { define } from '../platform/objects'
import type { Family } from './family'

export interface Classes {
  readonly family: Family
  /** Under `classes: 'auto'`, where they gain what the other generation of classes has. */
  readonly isMixed: boolean
  readonly fetch: typeof fetch
  readonly Request: typeof Request
  readonly Response: typeof Response
  readonly Headers: typeof Headers
}

export const CLASS_NAMES = ['Request', 'Response', 'Headers'] as const
export type ClassName = (typeof CLASS_NAMES)[number]

const CLASSES = Symbol.for('jest-fetch-mock.classes')

/** Marks a function that we may put in the global `fetch` with the classes that it stands for. */
export function markFetch(fetch: object, classes: Classes): void {
  define(fetch, CLASSES, classes)
}

export function classesMarkedOn(fetch: unknown): Classes | undefined {
  return (fetch as { [CLASSES]?: Classes } | undefined)?.[CLASSES]
}
