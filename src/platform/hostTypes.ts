// The services that a host provides.
import type * as Modules from './modules'

export interface Host {
  /** The global object outside any sandbox. Other test files may share it, so only read it. */
  realm: typeof globalThis
  Buffer: typeof Buffer
  URL: typeof import('url').URL
  URLSearchParams: typeof import('url').URLSearchParams
  /** Fake timers do not affect these. */
  timers: {
    setImmediate(callback: () => void): unknown
    setTimeout(callback: (value?: unknown) => void, milliseconds: number): NodeJS.Timeout
    clearTimeout(timer: NodeJS.Timeout): void
  }
  /** False where fetch hides the `Location` of a redirect, even under `redirect: 'manual'`. */
  showsRedirects: boolean
  /** False if `text()` and the other readers replace the stream's error with their own. */
  keepsStreamErrors: boolean
  /** Call this before reading `Request`, `Response` or `Headers` from the realm. */
  loadClasses(): void
  /** Returns a fetch that works when it is called as a method, as in `fetchMock.realFetch(url)`. */
  bindFetch(realFetch: typeof fetch): typeof fetch
  /**
   * Returns the Blob behind a `blob:` URL, or a rejection if the URL has been revoked. Returns
   * `undefined` for a URL that the host did not create, such as one from a test's stub.
   */
  resolveBlobUrl(url: string): Promise<Blob> | undefined
  fileClass(): typeof File
  /** Throws for an unknown charset. */
  decode(bytes: Uint8Array, charset?: string): string
  randomId(): string
  /** Writes a line to standard error at once. A runner's console may wait for the test to end. */
  warn(text: string): void
  /** Such as `Not Found`. */
  reasonPhrase(status: number): string | undefined
  /** Returns a content type in its standard spelling, and throws if it is malformed. */
  normalizeMimeType(type: string): string
  /** Whether the stream has been read or cancelled. */
  isDisturbed(stream: ReadableStream): boolean
  /** Names a value on one line, without its fields. */
  inspect(value: unknown): string
  /**
   * Reports whether a promise is pending, or how its rejection prints, without attaching a handler.
   * Not every host can.
   */
  peekAt(promise: object): 'pending' | { printedError: string } | undefined
  /**
   * Returns the first frame of a stack as `users.test.js:12`, relative to the test file's folder,
   * if the frame is in user code.
   */
  placeOf(stack: string, testFile: string | undefined): string | undefined
  /**
   * Loads a module as a test would, with the runner's mocks. Throws if the host has no such loader.
   */
  require(name: string): unknown
  /** The CommonJS modules that the test file has loaded, by path. */
  loadedModules(): Record<string, { exports: unknown } | undefined>
  /** Bun counts as Node. Cloudflare Workers do not, because their `process` only imitates Node's. */
  name: 'Node' | 'a browser' | 'Cloudflare Workers'
  /** Without Node, this throws an error which says that the feature needs it. */
  node(feature: string): NodeServices
}

/** The Node services that recordings, node-fetch and the other clients need. */
export interface NodeServices {
  builtin<Name extends keyof Builtins>(name: Name): Builtins[Name]
  /** These are saved at load, because a test may spy on them later. */
  disk: Pick<
    Builtins['fs'],
    `${'exists' | 'mkdir' | 'readdir' | 'readFile' | 'realpath' | 'rename' | 'rmdir' | 'rm' | 'stat' | 'writeFile'}Sync`
  >
  /** Binds a function to the current async context. */
  bindToContext<Argument>(run: (given: Argument) => void): (given: Argument) => void
  modules: Pick<typeof Modules, 'createNodeRequire' | 'evaluateFile' | 'worker'>
}

export interface Builtins {
  async_hooks: typeof import('async_hooks')
  buffer: typeof import('buffer')
  crypto: typeof import('crypto')
  diagnostics_channel: typeof import('diagnostics_channel')
  fs: typeof import('fs')
  http: typeof import('http')
  https: typeof import('https')
  net: typeof import('net')
  os: typeof import('os')
  path: typeof import('path')
  stream: typeof import('stream')
  timers: typeof import('timers')
  tls: typeof import('tls')
  url: typeof import('url')
  util: typeof import('util')
  zlib: typeof import('zlib')
}
