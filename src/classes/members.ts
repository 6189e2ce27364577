// Replaces methods and getters of Request and Response with ours, without hiding a test's stubs.
//
// A "member" is one such replacement, such as our `json()`. It works from the message's `Extras`,
// which are stored under a symbol. Where a member is installed depends on the class:
//
// - node-fetch is loaded again for each test file, so the members go on its prototypes. A test's
//   stub then simply replaces one.
// - Node's classes are shared by all the test files of a worker, and must not be changed. So the
//   members go on each instance, and each checks whether the prototype has been stubbed. If it has,
//   the stub runs.
//
// Members are not enumerable, so equality checks and snapshots do not see them.
import { defineHidden } from '../platform/objects'
import type { Extras, Family, Message } from './family'

const EXTRAS = Symbol('jest-fetch-mock')

type Method = (this: Message, ...args: unknown[]) => unknown

export interface Member {
  name: string
  /** Our implementation, used for a message that has extras. */
  run: (message: Message, extras: Extras) => unknown
  /** The property descriptor for an instance. */
  descriptor: PropertyDescriptor
}

export interface KnownClass {
  family: Family
  /** The class's methods and getters from before any stub. */
  originals: Map<string, Method>
  /** The names of our members on the class's prototype. */
  onPrototype: Set<string>
}

export const knownClasses = new WeakMap<object, KnownClass>()
const ourFunctions = new WeakSet<object>()

export function extrasOf(message: object): Extras | undefined {
  return (message as { [EXTRAS]?: Extras })[EXTRAS]
}

/** Does nothing to a frozen message. */
export function setExtras(message: Message, extras: Extras | undefined): void {
  defineHidden(message, EXTRAS, extras)
}

/** Returns the message's extras, and creates them if it has none. */
export function ensureExtras(message: Message, family: Family): Extras {
  const extras = extrasOf(message) ?? { family, isMixed: false, fields: {} }
  setExtras(message, extras)
  return extras
}

/**
 * Stores a stream that the class cannot hold in the extras. After `prepare`, the stream is the
 * message's `body`.
 */
export function holdBody(message: Message, family: Family, stream: Extras['heldStream']): void {
  ensureExtras(message, family).heldStream = stream
}

/**
 * Returns the prototype of the message's base class, ignoring subclasses. A plain object has none.
 */
export function classPrototypeOf(message: object): object | undefined {
  const parent = Object.getPrototypeOf(message) as object | null
  if (!parent || knownClasses.has(parent)) return parent ?? undefined
  return classPrototypeOf(parent) ?? (Object.hasOwn(parent, 'clone') ? parent : undefined)
}

function findProperty(object: object | null, name: string): PropertyDescriptor | undefined {
  if (!object) return undefined
  const own = Object.getOwnPropertyDescriptor(object, name)
  return own ?? findProperty(Object.getPrototypeOf(object) as object | null, name)
}

function functionIn(property: PropertyDescriptor | undefined): Method | undefined {
  return (property?.get ?? property?.value) as Method | undefined
}

function originalOf(message: Message, name: string): Method | undefined {
  return knownClasses.get(classPrototypeOf(message) ?? message)?.originals.get(name)
}

/** Runs the class's original method or getter, bypassing ours and any stub. */
export function callOriginal(message: Message, name: string, self: object = message): unknown {
  const original = originalOf(message, name)
  if (original) return original.call(self as Message)
  const prototype = classPrototypeOf(message) ?? message
  const property = findProperty(prototype, name) ?? findProperty(message, name)
  const found = functionIn(property)
  return typeof found === 'function' && !ourFunctions.has(found)
    ? found.call(self as Message)
    : property?.value
}

/** Returns the headers that the class holds, bypassing a spy or a subclass's getter. */
export function actualHeaders(message: Message): Headers {
  return (callOriginal(message, 'headers') ?? message.headers) as Headers
}

/**
 * Returns the property that the user has defined on the instance, in a subclass or on the class.
 */
export function userOverride(message: Message, name: string): PropertyDescriptor | undefined {
  const own = Object.getOwnPropertyDescriptor(message, name)
  if (own && !ourFunctions.has(functionIn(own) as object)) return own
  const inherited = findProperty(Object.getPrototypeOf(message) as object, name)
  const found = functionIn(inherited)
  return found === originalOf(message, name) || ourFunctions.has(found as object)
    ? undefined
    : inherited
}

function toProperty(name: string, isGetter: boolean, method: Method): PropertyDescriptor {
  ourFunctions.add(method)
  if (!isGetter) return { value: method, configurable: true, writable: true }
  function set(this: Message, value: unknown): void {
    const extras = extrasOf(this)
    if (extras && name in extras.fields) extras.fields = { ...extras.fields, [name]: value }
  }
  return { get: method, set, configurable: true }
}

/** Creates a member for instances, which runs a stub on the prototype instead if there is one. */
export function createMember(name: string, kind: 'method' | 'getter', run: Member['run']): Member {
  function unlessStubbed(this: Message, ...args: unknown[]): unknown {
    const prototype = Object.getPrototypeOf(this) as object
    const current = functionIn(findProperty(prototype, name))
    const original = originalOf(this, name)
    const isStubbed = original ? current !== original : typeof current === 'function'
    const extras = extrasOf(this)
    if (extras && !isStubbed) return run(this, extras)
    return kind === 'getter' ? Reflect.get(prototype, name, this) : current?.apply(this, args)
  }
  return { name, run, descriptor: toProperty(name, kind === 'getter', unlessStubbed) }
}

/**
 * Adds the member to the message, unless the prototype has it or the user has defined their own.
 */
export function addMember(message: Message, { name, descriptor }: Member, known: KnownClass): void {
  if (!known.onPrototype.has(name) && !Object.hasOwn(message, name)) {
    Reflect.defineProperty(message, name, descriptor)
  }
}

/**
 * A spy has its own properties,
 * and a test's function comes from a different realm than Node's classes.
 */
function looksOriginal(method: unknown, prototype: object): method is Method {
  return (
    typeof method === 'function' &&
    method instanceof Object === prototype instanceof Object &&
    !Object.keys(method).length
  )
}

/** Notes a class's original members, and puts `forPrototype` on its prototype. */
export function registerClass(
  prototype: object,
  family: Family,
  names: readonly string[],
  forPrototype: Member[],
): KnownClass {
  const known: KnownClass = { family, originals: new Map(), onPrototype: new Set() }
  knownClasses.set(prototype, known)
  for (const name of names) {
    const method = functionIn(findProperty(prototype, name))
    if (looksOriginal(method, prototype)) known.originals.set(name, method)
  }
  for (const { name, run, descriptor } of forPrototype) {
    const original = known.originals.get(name)
    if (!original) continue
    const property = toProperty(name, !!descriptor.get, function (...args) {
      const extras = extrasOf(this)
      return extras ? run(this, extras) : original.apply(this, args)
    })
    if (Reflect.defineProperty(prototype, name, property)) known.onPrototype.add(name)
  }
  return known
}
