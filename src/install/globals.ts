import { acceptingRelativeUrls } from '../classes/baseUrl'
import { CLASS_NAMES, type Classes } from '../classes/classes'
import { crossFetchClasses } from '../classes/crossFetch'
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

/** Changes to the globals that can be taken back. */
export class GlobalChanges {
  private readonly originals = new Map<string, PropertyDescriptor | undefined>()

  set(name: string, value: unknown): void {
    this.remember(name)
    define(globalThis, name, value)
  }

  setClasses(classes: Classes): void {
    for (const name of CLASS_NAMES) {
      this.remember(name)
      defineLazyGlobal(name, () => classes[name])
    }
  }

  addStreamGlobals(): void {
    for (const name of STREAM_GLOBALS.filter((name) => !hasGlobal(name))) {
      this.remember(name)
      defineLazyGlobal(name, () => (nodeGlobal as Fields)[name])
    }
  }

  allowRelativeUrls(): void {
    this.set('Request', acceptingRelativeUrls(globalThis.Request))
  }

  undo(): void {
    for (const [name, original] of this.originals) {
      if (original) Object.defineProperty(globalThis, name, original)
      else Reflect.deleteProperty(globalThis, name)
    }
    this.originals.clear()
  }

  private remember(name: string): void {
    if (this.originals.has(name)) return
    this.originals.set(name, Object.getOwnPropertyDescriptor(globalThis, name))
  }
}
