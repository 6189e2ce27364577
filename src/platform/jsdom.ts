// Reads jsdom's internals where the public API is too slow, needs a timer or shows too little.
import { hiddenField, isIterable, isObject } from './objects'

/** jsdom's Blob can be read only with `FileReader`. */
export function bytesInJsdomBlob(blob: Blob): ArrayBufferView | undefined {
  const inner = hiddenField(blob, 'impl')
  const bytes = inner?._buffer ?? inner?._bytes
  return ArrayBuffer.isView(bytes) ? bytes : undefined
}

/** jsdom's iterators copy the whole list at each step. */
export function entriesOf(form: object): [string, unknown][] {
  const inner = hiddenField(form, 'impl')
  const entries = [...((isIterable(inner) ? inner : form) as Iterable<[string, unknown]>)]
  if (!inner) return entries
  return entries.map(([name, value]) => [
    name,
    (isObject(value) && hiddenField(value, 'wrapper')) || value,
  ])
}

// jsdom 16 spells the name with two spaces.
const REGISTRIES = ['[webidl2js] constructor registry', '[webidl2js]  constructor registry']

export function isJsdomClass(name: string, value: unknown): boolean {
  return REGISTRIES.some((key) => {
    const registry: unknown = Reflect.get(globalThis, Symbol.for(key))
    return isObject(registry) && registry[name] === value
  })
}

/** The part of tough-cookie's jar that is used. */
interface CookieJar {
  getCookieStringSync(url: string, options: object): string
  setCookieSync(cookie: string, url: string, options: object): unknown
  removeAllCookiesSync(): void
}

/** `document.cookie` is no substitute, because it covers one URL and hides `HttpOnly` cookies. */
export function cookieJar(): CookieJar | undefined {
  const { document } = globalThis
  return isObject(document) ? (hiddenField(document, 'impl')?._cookieJar as CookieJar) : undefined
}
