/** The first argument of `fetch`. */
export type FetchInput = string | URL | Request
/** One entry of `mock.calls`. */
export type FetchMockCallArgs = [FetchInput | undefined, RequestInit | undefined]
/** A function that can stand for `fetch`. */
export type FetchImplementation = (input: FetchInput, init?: RequestInit) => Promise<Response>
