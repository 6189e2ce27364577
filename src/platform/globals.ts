import { hostGlobal } from './host'
import type { Fields } from './objects'

type Globals = typeof globalThis

/** Whether a global exists. It runs no getter, which would load the classes behind it. */
export function hasGlobal(name: string): boolean {
  const own = Object.getOwnPropertyDescriptor(globalThis, name)
  return !!own?.get || (globalThis as Fields)[name] !== undefined
}

/**
 * Reads a global and leaves it writable.
 * In Jest 28 to 29.6, a plain read makes Node's globals read-only.
 */
export function readGlobal<Name extends keyof Globals>(name: Name): Globals[Name] {
  const own = Object.getOwnPropertyDescriptor(globalThis, name)
  const value = globalThis[name]
  if (own?.set && Object.getOwnPropertyDescriptor(globalThis, name)?.writable === false) {
    // The global object of a vm context loses the value unless the descriptor repeats it.
    Reflect.defineProperty(globalThis, name, { value, writable: true })
  }
  return value
}

/**
 * Returns the test's own class, or Node's if the environment omits it, as Jest 27's node
 * environment does.
 */
export function testClass<Name extends keyof Globals>(name: Name): Globals[Name] {
  return readGlobal(name) ?? hostGlobal[name]
}

let context: object | undefined

/**
 * Returns the object in which Node keeps a vm context's globals. A getter on the global object
 * receives it as `this`.
 */
export function contextObject(): object {
  if (context) return context
  const key = Symbol()
  Reflect.defineProperty(globalThis, key, {
    configurable: true,
    // The value is wrapped, because Node would otherwise substitute the global object.
    get(this: object) {
      return [this]
    },
  })
  context = (Reflect.get(globalThis, key) as [object] | undefined)?.[0] ?? globalThis
  Reflect.deleteProperty(globalThis, key)
  return context
}
