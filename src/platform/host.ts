// The only interface to the host, which is Node or a browser. For browsers, the build replaces
// nodeHost.ts with browserHost.ts.
import { host } from './nodeHost'
import type { Builtins, NodeServices } from './hostTypes'

export { host }
export const { Buffer, URL, URLSearchParams, realm: hostGlobal, timers: realTimers } = host
export type URL = import('url').URL

/** Returns the host's own fetch and its classes, loading them if necessary. */
export function hostClasses(): Pick<
  typeof globalThis,
  'fetch' | 'Request' | 'Response' | 'Headers'
> {
  host.loadClasses()
  return hostGlobal
}

/** Returns one of Node's modules, bypassing a test's module mocks. Throws in a browser. */
export function nodeBuiltin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return host.node(name).builtin(name)
}

/** Returns the functions of `fs` as they were before any test could spy on them. */
export function disk(): NodeServices['disk'] {
  return host.node('The disk').disk
}

/** The real time, whatever the test's clock says. */
export const now = hostGlobal.Date.now

/** Waits one real turn of the event loop, even under fake timers. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => realTimers.setImmediate(resolve))
}

/** Waits for the work, but no longer than the given real milliseconds. */
export function within(milliseconds: number, work: Promise<unknown>): Promise<unknown> {
  let timer: NodeJS.Timeout
  const timeUp = new Promise((resolve) => {
    timer = realTimers.setTimeout(resolve, milliseconds)
  })
  return Promise.race([work, timeUp]).finally(() => realTimers.clearTimeout(timer))
}
