// Parses URLs, resolves them as a page would, and normalises their parts.
import { byText } from './lists'
import { URL } from './host'

/** Matches the `https:` or `data:` at the start of a URL. */
const SCHEME = /^[a-z][a-z\d+.-]*:/i
const DEFAULT_BASE = 'http://localhost/'

export function isAbsolute(url: string): boolean {
  return SCHEME.test(url)
}

export function withoutFragment(url: string): string {
  const fragment = url.indexOf('#')
  return fragment < 0 ? url : url.slice(0, fragment)
}

/** Resolves a URL as a page would. Returns `undefined` for an invalid URL. */
export function resolveUrl(url: string): URL | undefined {
  if (isAbsolute(url)) return parseUrl(url)
  // A page at about:blank, or with a stubbed `location`, provides no base URL.
  return parseUrl(url, pageUrl() ?? DEFAULT_BASE) ?? parseUrl(url, DEFAULT_BASE)
}

// Saved now, because a test may spy on it.
const findByTag = (globalThis.document as Document | undefined)?.getElementsByTagName
let bases: HTMLCollection | undefined

/** This is a live list. Reading `baseURI` each time would start jsdom's slow selector engine. */
function baseElements(): HTMLCollection | undefined {
  bases ??= findByTag?.call(document, 'base')
  return bases
}

function pageUrl(): string | undefined {
  try {
    return baseElements()?.length ? document.baseURI : globalThis.location?.href
  } catch {
    return undefined // the window has closed
  }
}

export function parseUrl(url: string, base?: string): URL | undefined {
  try {
    return new URL(url, base)
  } catch {
    return undefined
  }
}

/** Decodes a segment, except for the two characters that would change the path's meaning. */
export function plainSegment(segment: string): string {
  try {
    return decodeURIComponent(segment).replace(/[%/]/g, encodeURIComponent)
  } catch {
    return segment.replaceAll('%', '%25')
  }
}

/** Returns the path with its percent-encoding normalised, for comparing. */
export function plainPath({ pathname }: URL): string {
  return pathname.includes('%') ? pathname.split('/').map(plainSegment).join('/') : pathname
}

/** `origin` is not used, because it is "null" for all non-web schemes. */
export function originOf(url: URL): string {
  return `${url.protocol}//${url.host}`
}

/** Returns the query with its keys sorted. The values of a repeated key keep their order. */
export function plainQuery(url: URL): string {
  if (!url.search) return ''
  return JSON.stringify([...url.searchParams].sort(([a], [b]) => byText(a, b)))
}

// Matches "localhost", "127.0.0.1", "[::1]" and "0.0.0.0".
const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1?\]|0\.0\.0\.0)$/

export function isLoopback(hostname: string): boolean {
  return LOOPBACK_HOST.test(hostname)
}

export function withoutLoopbackPort(origin: string): string {
  const withoutPort = origin.replace(/:\d+$/, '')
  return isLoopback(withoutPort.replace(/.*\/\//, '')) ? withoutPort : origin
}

// Matches "::1" and "fe80::1", but not "[::1]".
const BARE_IPV6 = /^[^[].*:|^::/

/** An IPv6 address has brackets, as in a URL. */
export function inBrackets(host: string): string {
  return BARE_IPV6.test(host) ? `[${host}]` : host
}
