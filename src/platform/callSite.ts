// Reads the call stack through V8's `captureStackTrace`.

/** V8 formats the stack only when it is read. */
export interface CallSite {
  stack?: string
}

// This is read at load, because a test may remove it to imitate another browser.
const { captureStackTrace } = Error as Partial<ErrorConstructor>

/** Captures the one stack frame from which `entry` was called. */
export function callSite(entry: (...args: never[]) => unknown): CallSite {
  const site = {}
  const { stackTraceLimit } = Error
  Reflect.set(Error, 'stackTraceLimit', 1)
  captureStackTrace?.(site, entry)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  return site
}

/** Whether the running code was called by this function. If it was not, V8 captures no frame. */
export function isOnCallStack(entry: (...args: never[]) => unknown): boolean {
  return String(callSite(entry).stack).includes('\n    at ')
}
