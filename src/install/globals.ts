import { CLASS_NAMES, type Classes } from '../classes/classes'
import { crossFetchClasses } from '../classes/nodeFetch/crossFetch'
import { nodeGlobal } from '../platform/node'
import { define, defineGetter, type Fields } from '../platform/objects'

// What code that reads or writes a streamed body needs, and jsdom lacks.
const STREAM_GLOBALS = [
  'ReadableStream',
  'WritableStream',
  'TransformStream',
  'ByteLengthQueuingStrategy',
  'CountQueuingStrategy',
  'CompressionStream',
  'DecompressionStream',
  'TextEncoder',
  'TextDecoder',
  'TextEncoderStream',
  'TextDecoderStream',
]

/** Without running a getter, which would load the classes behind it. */
function hasGlobal(name: string): boolean {
  const own = Object.getOwnPropertyDescriptor(globalThis, name)
  return !!own?.get || (globalThis as Fields)[name] !== undefined
}

/** Not so in an edge runtime, or after a polyfill's bare `Object.defineProperty`. */
function isConfigurable(name: string): boolean {
  return Object.getOwnPropertyDescriptor(globalThis, name)?.configurable !== false
}

export function isFixed(name: string): boolean {
  const own = Object.getOwnPropertyDescriptor(globalThis, name)
  return !!own && !own.configurable && !own.writable && !own.set
}

/** A getter that gives way to its value, since reading a global is slow enough in Jest. */
function defineLazyGlobal(name: string, load: () => unknown): void {
  defineGetter(globalThis, name, () => {
    const value = load()
    define(globalThis, name, value)
    return value
  })
}

export function fillInMissingGlobals(): void {
  if (!hasGlobal('fetch')) globalThis.fetch = crossFetchClasses.fetch
  for (const name of CLASS_NAMES) {
    if (!hasGlobal(name)) defineLazyGlobal(name, () => crossFetchClasses[name])
  }
}

interface Change {
  original?: PropertyDescriptor
  value?: unknown
}

/** Changes to the globals that can be taken back. */
export class GlobalChanges {
  private readonly changes = new Map<string, Change>()

  set(name: string, value: unknown): void {
    if (isFixed(name)) {
      throw new TypeError(
        `The global ${name} is read-only. Where it is defined, add writable: true.`,
      )
    }
    this.track(name).value = value
    if (isConfigurable(name)) define(globalThis, name, value)
    else Reflect.set(globalThis, name, value)
  }

  setClasses(classes: Classes): void {
    for (const name of CLASS_NAMES) this.setLazily(name, () => classes[name])
  }

  addStreamGlobals(): void {
    for (const name of STREAM_GLOBALS) {
      if (!hasGlobal(name)) this.setLazily(name, () => (nodeGlobal as Fields)[name])
    }
  }

  /** Leaves alone what the user has replaced since, but for `fetch`. */
  undo(): void {
    for (const [name, { original, value }] of this.changes) {
      const isOurs = Object.getOwnPropertyDescriptor(globalThis, name)?.value === value
      if (!isOurs && name !== 'fetch') continue
      if (original) Object.defineProperty(globalThis, name, original)
      else Reflect.deleteProperty(globalThis, name)
    }
    this.changes.clear()
  }

  private setLazily(name: string, load: () => unknown): void {
    if (!isConfigurable(name)) return this.set(name, load())
    const change = this.track(name)
    defineLazyGlobal(name, () => (change.value = load()))
  }

  private track(name: string): Change {
    const change = this.changes.get(name) ?? {
      original: Object.getOwnPropertyDescriptor(globalThis, name),
    }
    this.changes.set(name, change)
    return change
  }
}
