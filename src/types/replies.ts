/// <reference lib="es2018.asynciterable" preserve="true" />
/* eslint-disable @typescript-eslint/no-explicit-any -- as earlier releases typed them */

/** Everything in a response except its body. */
export interface MockParams {
  /** From 0 to 999. Default: 200. */
  status?: number
  /** Default: the reason phrase of the status. */
  statusText?: string
  // The values are `any` so that lists are allowed, and this type is still a `ResponseInit`.
  /** An object whose values are strings or lists of strings, a list of pairs, or a `Headers`. */
  headers?: string[][] | { [name: string]: any } | RequestInit['headers']
  /** The value of `response.url`. Default: the request's URL. */
  url?: string
  /** 1 or more sets `response.redirected`. */
  counter?: number
  /** Milliseconds to wait, on the test's timers. */
  delay?: number
  /**
   * Fails as a connection does. A string is the error's code, and `true` means `'ECONNREFUSED'`.
   */
  networkError?: boolean | string
}

/** A route's init, which also says when the route answers. */
export interface RouteInit extends MockParams {
  /** How many calls the route answers. Default: any number. */
  times?: number
  /** Takes precedence over the routes added before it. */
  override?: boolean
}

/** Text, JSON, bytes, a Blob, a form, a stream or a `Response`. */
export type MockBody = string | object | null

/** What a reply function returns to describe a response. */
export interface MockResponseInit extends MockParams {
  /** An object or array here is sent as JSON. */
  body?: MockBody
  /** Replaces the outer init entirely. */
  init?: MockParams
}

/** The second argument of a reply function. */
export interface RouteContext {
  /** The decoded values of a pattern's `:name` parts, and of its wildcard under `'*'`. */
  params: Record<string, string>
  /** The operation's variables, for a route with `operation` or `variables`. */
  variables?: any
  /**
   * The request's resolved URL. The mock always provides it, but a hand-made context may omit it.
   */
  url?: URL
}

type ReplyResult =
  | MockResponseInit
  | Response
  | string
  | null
  | readonly unknown[]
  | ArrayBuffer
  | ArrayBufferView
  | Blob
  | FormData
  | URLSearchParams
  | AsyncIterable<unknown>
  | { getReader: unknown }

/** A reply function as earlier releases typed it, which may be called with the request alone. */
export type MockResponseInitFunction = (
  request: Request,
  ...context: any[]
) => ReplyResult | Promise<ReplyResult>

type ReplyFunction = (
  request: Request,
  context: RouteContext & { url: URL },
) => ReplyResult | Promise<ReplyResult>

/** A body, a `Response`, or a function that makes the reply from the request. */
export type MockReply = ReplyFunction | MockBody

/** What to reject with, or a function of fetch's arguments whose result is returned. */
export type ErrorOrFunction = Error | ((...args: any[]) => Promise<any>)

/** One event for `fetchMock.sse`. */
export interface ServerSentEvent {
  /** Text, which may span lines, or a value to send as JSON. */
  data: unknown
  /** The type of the event, on one line. */
  event?: string
  /** The ID of the event, on one line. */
  id?: string | number
  /** Milliseconds that the client should wait before it reconnects. */
  retry?: number
}

// Keeps the declarations without `export` private in the generated file.
export {}
