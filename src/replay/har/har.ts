// The parts of HAR 1.2 that we read or write. A real file may contain anything, so each use of an
// entry is guarded.
// http://www.softwareishard.com/blog/har-12-spec/
import { MEGABYTE } from '../../platform/sizes'

export const MAX_FILE_SIZE = 256 * MEGABYTE

/** The text that replaces a secret. */
export const PLACEHOLDER = 'REDACTED'
/** Matches each placeholder, such as REDACTED and REDACTED-2. */
export const PLACEHOLDERS = /REDACTED(?:-\d+)?/g

export interface Pair {
  name: string
  value: string
}

export interface Param {
  name: string
  value?: string
  fileName?: string
  contentType?: string
  _encoding?: string
}

interface HarHead {
  httpVersion: string
  cookies: Pair[]
  headers: Pair[]
  headersSize: number
  bodySize: number
}

export interface HarRequest extends HarHead {
  method: string
  url: string
  queryString: Pair[]
  /** HAR has no field for a binary request body, so `_encoding` is our extension. */
  postData?: {
    mimeType: string
    text?: string
    params?: Param[]
    _encoding?: string
    encoding?: string
    _file?: string
  }
}

export interface HarResponse extends HarHead {
  status: number
  statusText: string
  content: {
    size: number
    mimeType: string
    text?: string
    encoding?: string
    /** Playwright may keep the body in this file, beside the HAR file. */
    _file?: string
    /** Polly sets this for a body in hex. */
    _isBinary?: boolean
    /**
     * The body as the server compressed it, in base64, for a client that had not asked for that.
     */
    _encoded?: string
  }
  redirectURL: string
  /** True if the body had not ended when it was saved. */
  _partial?: boolean
  /** With `_partial`: the code of the error with which the body broke off. */
  _bodyError?: string
  /** With the status 0: true if the caller aborted before any response. */
  _unanswered?: boolean
  /** With the status 0: the code with which the connection failed. */
  _networkError?: string
}

/** The test or hook that recorded an entry. */
export interface Owner {
  /** The path of the test file, relative to the HAR file's folder. */
  file: string
  /** The test's full name. It is left out for a call from outside any test. */
  name?: string
  /** Format 2 has neither `hook` nor `block`, and assigns a hook's calls to the whole file. */
  hook?: 'beforeAll' | 'afterAll'
  /** The full name of the hook's `describe`. It is empty for a top-level hook. */
  block?: string
}

export interface HarEntry {
  /** Entries from other tools and from format 1 have no owner. */
  _test?: Owner
  startedDateTime: string
  time: number
  request: HarRequest
  response: HarResponse
  cache: object
  timings: { send: number; wait: number; receive: number }
}

/** An entry together with its original text in the file. */
export interface SavedEntry {
  entry: HarEntry
  text: string
}

/** A file from another tool may have no list, or holes in it. */
export function headersOf(message: Partial<HarHead> | undefined): (Pair | undefined)[] {
  return Array.isArray(message?.headers) ? message.headers : []
}

/** `name` is in lower case. */
export function headerOf(message: Partial<HarHead>, name: string): string | undefined {
  return headersOf(message).find((header) => String(header?.name).toLowerCase() === name)?.value
}

/** Whether the server refused the entry's credentials. */
export function isDenied({ response }: HarEntry): boolean {
  return [401, 403].includes(Number(response.status))
}

export function hasNoResponse({ response }: HarEntry): boolean {
  return !!(response?._unanswered || response?._networkError)
}

export function hasPlaceholder({ content, headers }: HarResponse): boolean {
  return (
    !!content?.text?.includes?.(PLACEHOLDER) || JSON.stringify(headers ?? '').includes(PLACEHOLDER)
  )
}
