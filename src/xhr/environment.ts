function readDom(): Pick<
  typeof globalThis,
  | 'AbortController'
  | 'DOMException'
  | 'DOMParser'
  | 'Event'
  | 'EventTarget'
  | 'ProgressEvent'
  | 'XMLSerializer'
> &
  Pick<EventTarget, 'dispatchEvent'> {
  const {
    AbortController,
    DOMException,
    DOMParser,
    Event,
    EventTarget,
    ProgressEvent,
    XMLSerializer,
  } = globalThis
  const { dispatchEvent } = EventTarget.prototype
  return {
    dispatchEvent,
    AbortController,
    DOMException,
    DOMParser,
    Event,
    EventTarget,
    ProgressEvent,
    XMLSerializer,
  }
}

let classes: ReturnType<typeof readDom> | undefined

/** The DOM's classes as they were when XMLHttpRequest was first mocked, since a test may stub any. */
export function dom(): ReturnType<typeof readDom> {
  return (classes ??= readDom())
}

/** The window closes with its test file, and what is thrown after that fails the next file. */
export function isWindowClosed(): boolean {
  return !globalThis.document
}
