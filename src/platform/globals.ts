import type { Fields } from './objects'

/** Without running a getter, which would load the classes behind it. */
export function hasGlobal(name: string): boolean {
  const own = Object.getOwnPropertyDescriptor(globalThis, name)
  return !!own?.get || (globalThis as Fields)[name] !== undefined
}
