import { publicClass } from '../classes/constructors'
import { FALLBACK_CLASSES } from '../classes/crossFetch'
import { CLASS_NAMES, type Classes } from '../classes/family'
import { showAsConstructor } from '../classes/prepare'
import { hasGlobal, readGlobal } from '../platform/globals'
import { isJsdomClass } from '../platform/jsdom'
import { hostGlobal } from '../platform/host'
import { defineHidden, defineLazily, restoreProperty, type Fields } from '../platform/objects'

// Code that reads or writes a streamed body needs these, and jsdom lacks them.
const STREAM_GLOBALS = [
  'ReadableStream',
  'WritableStream',
  'TransformStream',
  'ByteLengthQueuingStrategy',
  'CountQueuingStrategy',
  'DecompressionStream',
  'TextEncoder',
  'TextDecoder',
  'TextEncoderStream',
  'TextDecoderStream',
]

// A client that finds this global compresses its requests, which a suite for an earlier release
// cannot read. See footprint.node.test.ts.
const NATIVE_ONLY_GLOBALS = ['CompressionStream']

/**
 * A global is not configurable in an edge runtime,
 * or after a polyfill's bare `Object.defineProperty`.
 */
function isConfigurable(name: string): boolean {
  return Object.getOwnPropertyDescriptor(globalThis, name)?.configurable !== false
}

function isFixed(name: string): boolean {
  const own = Object.getOwnPropertyDescriptor(globalThis, name)
  return !!own && !own.configurable && !own.writable && !own.set
}

/**
 * Adds cross-fetch's `fetch` and classes where the environment has none, without loading them yet.
 */
export function fillInMissingGlobals(): void {
  const classes = FALLBACK_CLASSES
  if (!hasGlobal('fetch')) globalThis.fetch = classes.fetch
  const missing = CLASS_NAMES.filter((name) => !hasGlobal(name))
  // jsdom has its own Headers, which does not work with cross-fetch's Request.
  const replacesJsdomHeaders =
    missing.includes('Request') && isJsdomClass('Headers', globalThis.Headers)
  for (const name of replacesJsdomHeaders ? [...missing, 'Headers' as const] : missing) {
    defineLazily(globalThis, name, () => classes[name])
  }
}

function valueOfGlobal(property: PropertyDescriptor | undefined): unknown {
  return property?.get ? property.get.call(globalThis) : property?.value
}

interface Change {
  original?: PropertyDescriptor
  value?: unknown
}

/** Makes changes to the globals, and can undo them. */
export class GlobalChanges {
  private readonly changes = new Map<string, Change>()
  private readonly undoSteps: (() => void)[] = []

  set(name: string, value: unknown): void {
    if (isFixed(name)) {
      throw new TypeError(
        `The global ${name} is read-only. Where it is defined, add writable: true.`,
      )
    }
    this.track(name).value = value
    if (isConfigurable(name)) defineHidden(globalThis, name, value)
    else Reflect.set(globalThis, name, value)
  }

  /**
   * Installs the classes as globals.
   * Without `replacesAny`, a class that the user has installed stays.
   */
  setClasses(classes: Classes, replacesAny: boolean): void {
    for (const name of CLASS_NAMES) {
      const current = Object.getOwnPropertyDescriptor(globalThis, name)
      const staysAsItIs = !current || isFixed(name) || !classes.family.needsWrapper(name, classes)
      if (!replacesAny && staysAsItIs) continue
      this.setLazily(name, () => {
        const Class = replacesAny ? classes[name] : valueOfGlobal(current)
        if (Class !== classes[name]) return Class
        const wrapper = publicClass(classes, name)
        if (wrapper !== Class) {
          this.undoSteps.push(showAsConstructor(classes[name], wrapper, classes.family))
        }
        return wrapper
      })
    }
    // An instance's `constructor` must be the wrapper even if the test has not read the global yet.
    const readAll = (): void => {
      for (const name of CLASS_NAMES) if (this.changes.has(name)) readGlobal(name)
    }
    if (classes.whenLoaded) classes.whenLoaded(readAll)
    else readAll()
  }

  addStreamGlobals(isNative: boolean): void {
    for (const name of isNative ? [...STREAM_GLOBALS, ...NATIVE_ONLY_GLOBALS] : STREAM_GLOBALS) {
      if (!hasGlobal(name)) this.setLazily(name, () => (hostGlobal as Fields)[name])
    }
  }

  /** Keeps any global that the user has replaced since, except `fetch`. */
  undo(): void {
    for (const [name, { original, value }] of this.changes) {
      const isOurs = Object.getOwnPropertyDescriptor(globalThis, name)?.value === value
      if (!isOurs && name !== 'fetch') continue
      restoreProperty(globalThis, name, original)
    }
    for (const step of this.undoSteps.splice(0)) step()
    this.changes.clear()
  }

  private setLazily(name: string, load: () => unknown): void {
    if (!isConfigurable(name)) return this.set(name, load())
    const change = this.track(name)
    defineLazily(globalThis, name, () => {
      change.value = load()
      return change.value
    })
  }

  private track(name: string): Change {
    const change = this.changes.get(name) ?? {
      original: Object.getOwnPropertyDescriptor(globalThis, name),
    }
    this.changes.set(name, change)
    return change
  }
}
