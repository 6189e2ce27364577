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

/** The DOM's classes as they were when XMLHttpRequest was first mocked, since a test may stub any. */
export function dom(): Dom {
  // The cast is because `pick` does not type its result by the names.
  classes ??= {
    ...pick(globalThis, NAMES),
    dispatchEvent: EventTarget.prototype.dispatchEvent,
  } as Dom
  return classes
}

/** The window closes with its test file, and what is thrown after that fails the next file. */
export function isWindowClosed(): boolean {
  return !globalThis.document
}
