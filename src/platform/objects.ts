export type Fields = Record<PropertyKey, unknown>

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null
}

/** Returns the class name that a value reports. Unlike `instanceof`, this works across realms. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

export function hasMethod(value: unknown, name: PropertyKey): boolean {
  return isObject(value) && typeof value[name] === 'function'
}

/**
 * Reads an own property. A plain read would find `constructor` and `__proto__` on any object, and
 * throws for an unknown key on a module that `vi.mock` has replaced.
 */
export function ownValue(owner: unknown, key: PropertyKey): unknown {
  return isObject(owner) && Object.hasOwn(owner, key) ? owner[key] : undefined
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return hasMethod(value, Symbol.iterator)
}

/**
 * Whether the value is an object of fields,
 * rather than an array or an instance of a built-in class.
 */
export function isRecord(value: unknown): value is Fields {
  return tagOf(value) === 'Object'
}

/** The entries of an object or of an iterable of pairs, or `undefined` for anything else. */
export function pairsOf(value: unknown): unknown[][] | undefined {
  if (!isIterable(value)) return isObject(value) ? Object.entries(value) : undefined
  const pairs = [...value]
  return pairs.every((pair): pair is unknown[] => Array.isArray(pair) && pair.length === 2)
    ? pairs
    : undefined
}

// Listing an object's symbols is slow, and the next object is most often of the same class.
const lastKeys = new Map<string, symbol>()

/** Finds an object's own symbol by its description, which is how a private symbol is reached. */
export function hiddenKey(owner: object, description: string): symbol | undefined {
  const last = lastKeys.get(description)
  if (last && Object.hasOwn(owner, last)) return last
  const key = Object.getOwnPropertySymbols(owner).find((key) => key.description === description)
  if (key) lastKeys.set(description, key)
  return key
}

/** Returns the value stored under one of Node's or jsdom's private symbols. */
export function hiddenField(owner: object, description: string): Fields | undefined {
  const key = hiddenKey(owner, description)
  return key && ((owner as Fields)[key] as Fields)
}

/**
 * Sets a property that equality checks and snapshots do not see. A frozen object stays as it is.
 */
export function defineHidden(target: object, name: PropertyKey, value: unknown): void {
  Reflect.defineProperty(target, name, { value, configurable: true, writable: true })
}

/** Sets a property that is computed on each read, until someone assigns it. */
export function defineGetter(target: object, name: PropertyKey, get: () => unknown): void {
  const set = (value: unknown): void => defineHidden(target, name, value)
  Object.defineProperty(target, name, { get, set, configurable: true })
}

/** Sets a property that is computed on its first read, and is a plain value from then on. */
export function defineLazily(target: object, name: PropertyKey, compute: () => unknown): void {
  defineGetter(target, name, () => {
    const value = compute()
    defineHidden(target, name, value)
    return value
  })
}

/** Recognises an Error from any realm. */
export function isError(value: unknown): value is Error {
  return tagOf(value) === 'Error'
}

/** `isRequest` and `isResponse` check the shape, so that they recognise every implementation. */
export function isRequest(value: unknown): value is Request {
  const { url, method, headers } = (value ?? {}) as Partial<Request>
  return typeof url === 'string' && typeof method === 'string' && headers !== undefined
}

export function isResponse(value: unknown): value is Response {
  return hasMethod(value, 'clone') && hasMethod(value, 'text') && 'status' in (value as object)
}

/**
 * Calls back once, just after the next assignment.
 * Callbacks run in the order in which they were registered.
 */
export function onAssigned(target: object, name: PropertyKey, callback: () => void): void {
  const earlier = Object.getOwnPropertyDescriptor(target, name)?.set
  const current = (target as Fields)[name]
  Object.defineProperty(target, name, {
    configurable: true,
    enumerable: Object.prototype.propertyIsEnumerable.call(target, name),
    get: () => current,
    set(value: unknown) {
      Object.defineProperty(target, name, {
        value,
        configurable: true,
        writable: true,
        enumerable: true,
      })
      earlier?.call(target, value)
      callback()
    },
  })
}

/** Restores a property, or removes it if it did not exist. */
export function restoreProperty(
  target: object,
  name: PropertyKey,
  original: PropertyDescriptor | undefined,
): void {
  if (original) Object.defineProperty(target, name, original)
  else Reflect.deleteProperty(target, name)
}

/** Returns the named fields that have a value, whether own, inherited or behind a getter. */
export function pick(source: object, names: readonly string[]): Fields {
  const picked: Fields = {}
  for (const name of names) {
    const value = (source as Fields)[name]
    if (value !== undefined) picked[name] = value
  }
  return picked
}

/**
 * Returns a function that computes its value on the first call,
 * and returns the same value after that.
 */
export function once<Value>(compute: () => Value): () => Value {
  let value: Value | undefined
  return () => {
    value ??= compute()
    return value
  }
}

/** Names a nested function or class that users can see, because the build shortens local names. */
export function setFunctionName(target: object, name: string): void {
  Object.defineProperty(target, 'name', { value: name })
}
