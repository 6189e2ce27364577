// The globals that XMLHttpRequest needs, as they were when it was enabled. A test may stub any.
export const {
  AbortController,
  DOMException,
  DOMParser,
  Event,
  EventTarget,
  ProgressEvent,
  XMLSerializer,
} = globalThis

/** The window closes with its test file, and what is thrown after that fails the next file. */
export function isWindowClosed(): boolean {
  return !globalThis.document
}
