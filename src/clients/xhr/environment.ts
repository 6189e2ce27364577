import { pick } from '../../platform/objects'

const NAMES = [
  'AbortController',
  'DOMException',
  'DOMParser',
  'Event',
  'EventTarget',
  'ProgressEvent',
  'XMLSerializer',
] as const

type Dom = Pick<typeof globalThis, (typeof NAMES)[number]> & Pick<EventTarget, 'dispatchEvent'>

let classes: Dom | undefined

/**
 * The DOM's classes, saved when XMLHttpRequest is first mocked because a test may stub them later.
 */
export function dom(): Dom {
  // The cast is needed because `pick` does not type its result by the names.
  classes ??= {
    ...pick(globalThis, NAMES),
    dispatchEvent: EventTarget.prototype.dispatchEvent,
  } as Dom
  return classes
}

/** The window closes with its test file, and an error thrown after that fails the next file. */
export function isWindowClosed(): boolean {
  return !globalThis.document
}
