/** The first argument of `fetch`. */
export type FetchInput = string | URL | Request
/** One entry of `mock.calls`. */
export type FetchMockCallArgs = [FetchInput | undefined, RequestInit | undefined]
/** A function that can replace `fetch`. */
export type FetchImplementation = (input: FetchInput, init?: RequestInit) => Promise<Response>

/** A call as plain data. It has one of the last four fields if it had a body. */
export interface SentRequest {
  method: string
  /** The absolute URL. */
  url: string
  /** The headers, with names in lower case. */
  headers: Record<string, string>
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as from JSON.parse
  json?: any
  /** A file is `{ name, type, size }`, and a repeated field is a list. */
  form?: Record<string, unknown>
  text?: string
  bytes?: Uint8Array
}
