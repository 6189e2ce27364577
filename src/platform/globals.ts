import { nodeGlobal } from './node'
import type { Fields } from './objects'

type Globals = typeof globalThis

/** Whether a global exists. It runs no getter, which would load the classes behind it. */
export function hasGlobal(name: string): boolean {
  const own = Object.getOwnPropertyDescriptor(globalThis, name)
  return !!own?.get || (globalThis as Fields)[name] !== undefined
}

/** Reads a global and leaves it writable. In Jest 29.6.2, a plain read makes Node's read-only. */
export function readGlobal<Name extends keyof Globals>(name: Name): Globals[Name] {
  const own = Object.getOwnPropertyDescriptor(globalThis, name)
  const value = globalThis[name]
  if (own?.set && Object.getOwnPropertyDescriptor(globalThis, name)?.writable === false) {
    Reflect.defineProperty(globalThis, name, { writable: true })
  }
  return value
}

/** The test's own class, or Node's where the environment leaves it out, as Jest 27's node does. */
export function testClass<Name extends keyof Globals>(name: Name): Globals[Name] {
  return readGlobal(name) ?? nodeGlobal[name]
}
