import { URL } from '../platform/node'

const SCHEME = /^[a-z][a-z\d+.-]*:/i
const DEFAULT_BASE = 'http://localhost/'

export function isAbsolute(url: string): boolean {
  return SCHEME.test(url)
}

export function withoutFragment(url: string): string {
  const fragment = url.indexOf('#')
  return fragment < 0 ? url : url.slice(0, fragment)
}

/** Resolves as a page would. `undefined` for what is no URL at all. */
export function resolveUrl(url: string): URL | undefined {
  if (isAbsolute(url)) return parseUrl(url)
  // A page at about:blank, or with a stubbed `location`, is no base.
  return parseUrl(url, pageUrl() ?? DEFAULT_BASE) ?? parseUrl(url, DEFAULT_BASE)
}

// Taken now, as a test may put a spy on it.
const findByTag = (globalThis.document as Document | undefined)?.getElementsByTagName
let bases: HTMLCollection | undefined

/** A live list. Asking for `baseURI` each time would start jsdom's slow selector engine. */
function baseElements(): HTMLCollection | undefined {
  return (bases ??= findByTag?.call(document, 'base'))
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

export function isRequest(value: unknown): value is Request {
  const { url, method, headers } = (value ?? {}) as Partial<Request>
  return typeof url === 'string' && typeof method === 'string' && headers !== undefined
}
