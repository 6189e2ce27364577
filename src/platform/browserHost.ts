// The host implementation for browsers and Cloudflare Workers. The build bundles the imported
// packages, so users need no polyfill.
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { Buffer } from 'buffer/'
import MIMEType from 'whatwg-mimetype'
import type { Host } from './hostTypes'
import { tagOf } from './objects'

/** The build fills this in from Node's list. */
declare const REASON_PHRASES: Record<number, string | undefined>

// These are saved now, before a test can stub them or the mock can replace them.
const {
  crypto,
  fetch,
  File,
  MessageChannel,
  Response,
  setTimeout,
  TextDecoder,
  URL,
  URLSearchParams,
  XMLHttpRequest,
} = globalThis

function setImmediate(callback: () => void): void {
  // Cloudflare Workers have no MessageChannel before the compatibility date 2025-08-15.
  if (!MessageChannel) return void setTimeout(callback)
  const { port1, port2 } = new MessageChannel()
  port1.onmessage = () => {
    port1.close()
    callback()
  }
  port2.postMessage(undefined)
}

/** The Response constructor rejects a disturbed stream, and leaves any other stream untouched. */
function isDisturbed(stream: ReadableStream): boolean {
  try {
    return !new Response(stream)
  } catch {
    return true
  }
}

function inspect(value: unknown): string {
  if (typeof value === 'function') {
    return value.name ? `[Function: ${value.name}]` : '[Function (anonymous)]'
  }
  if (typeof value !== 'object' || !value) return String(value)
  if (value instanceof Error) return `[${value.name}: ${value.message}]`
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date'
  if (Array.isArray(value)) return value.length ? '[Array]' : '[]'
  const isEmpty = tagOf(value) === 'Object' && !Object.keys(value).length
  return isEmpty ? '{}' : `[${value.constructor?.name ?? tagOf(value)}]`
}

/** Matches `http://localhost/a.test.js:12:5`, and captures the URL, line and column. */
const FRAME = /(https?:\/\/\S+):(\d+):(\d+)\)?$/m
/** Matches the comment that holds an inline source map, and captures its base64. */
const INLINE_MAP = /\/\/# sourceMappingURL=data:[^,\n]*base64,(\S+)\s*$/
const sourceMaps = new Map<string, TraceMap | undefined>()

/** Messages are built synchronously, so this request has to be synchronous too. */
function loadSourceMap(url: string): TraceMap | undefined {
  try {
    const request = new XMLHttpRequest()
    request.open('GET', url, false)
    request.send()
    const encoded = INLINE_MAP.exec(request.responseText)?.[1]
    return encoded ? new TraceMap(Buffer.from(encoded, 'base64').toString(), url) : undefined
  } catch {
    return undefined
  }
}

/**
 * A stack has the line numbers of the served code, so the location is unknown without a source map.
 */
function placeOf(stack: string, testFile = ''): string | undefined {
  const [, url, servedLine, column] = FRAME.exec(stack) ?? []
  if (!url || /node_modules/.test(url)) return undefined
  if (!sourceMaps.has(url)) sourceMaps.set(url, loadSourceMap(url))
  const map = sourceMaps.get(url)
  const { source, line } = map
    ? originalPositionFor(map, { line: Number(servedLine), column: Number(column) - 1 })
    : {}
  if (!source) return undefined
  // Vite serves a file by its absolute path, or by its path from the project's root.
  const path = decodeURIComponent(new URL(source).pathname).replace(/^\/@fs/, '')
  const folder = testFile.slice(0, testFile.lastIndexOf('/') + 1)
  const servedFolder = path.slice(0, path.lastIndexOf('/') + 1)
  let start = '/'
  if (folder.endsWith(servedFolder)) start = servedFolder
  else if (path.startsWith(folder)) start = folder
  return `${path.slice(start.length)}:${line}`
}

function needsNode(feature: string): never {
  throw new TypeError(`${feature} needs Node, and this test runs in ${host.name}.`)
}

// The casts are needed because Host uses Node's types.
// These objects have all the members that are used.
export const host: Host = {
  realm: globalThis,
  Buffer: Buffer as unknown as Host['Buffer'],
  URL: URL as unknown as Host['URL'],
  URLSearchParams: URLSearchParams as unknown as Host['URLSearchParams'],
  timers: {
    setImmediate,
    setTimeout: setTimeout.bind(globalThis),
    clearTimeout: clearTimeout.bind(globalThis),
  },
  showsRedirects: false,
  keepsStreamErrors: false,
  loadClasses() {},
  bindFetch: (realFetch) => realFetch.bind(globalThis),
  resolveBlobUrl: (url) => fetch(url).then((response) => response.blob()),
  fileClass: () => File,
  decode: (bytes, charset) => new TextDecoder(charset).decode(bytes),
  randomId: () => Buffer.from(crypto.getRandomValues(new Uint8Array(16))).toString('hex'),
  warn: (text) => console.error(`jest-fetch-mock: ${text}`),
  reasonPhrase: (status) => REASON_PHRASES[status],
  normalizeMimeType: (type) => String(new MIMEType(type)),
  isDisturbed,
  inspect,
  peekAt: () => undefined,
  placeOf,
  require: needsNode,
  loadedModules: () => ({}),
  name: 'WebSocketPair' in globalThis ? 'Cloudflare Workers' : 'a browser',
  node: needsNode,
}
