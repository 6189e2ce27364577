// All that differs between one implementation of the fetch classes and the next.
import type { Readable } from 'stream'
import type { Source, Stream } from '../body/source'
import type { URL } from '../platform/node'
import type { Fields } from '../platform/objects'
import type { Classes, ClassName } from './classes'

export type Message = Request | Response

/** A body in a form that constructors and fetch take. */
export type Payload = string | Buffer | ReadableStream<Uint8Array> | Readable | null

export interface ResponseHead {
  status: number
  statusText: string
  headers: [name: string, value: string][]
  url?: string
  counter?: number
}

export interface RequestParts {
  method: string
  /** The rest of the init, such as `mode`. */
  settings: Fields
  /** The body, if it was given as a stream. */
  stream?: unknown
}

export interface Family {
  /** What `usingNativeFetch` says. */
  readonly isNative: boolean
  /** Whether code that uses it will also look for the stream and text-encoding globals. */
  readonly hasStreams: boolean
  /** What to give users in place of a class, for what its constructor cannot do. */
  readonly wrappers: { [Name in ClassName]?: (classes: Classes) => Classes[Name] }

  /** An init's `method` or `headers`, with `undefined` for what counts as none. */
  optional(value: unknown): unknown
  /** These two throw for what this family's fetch refuses and another's takes. */
  checkUrl(url: URL): void
  checkRequest(parts: RequestParts, classes: Classes): void
  /** What `request.url` says. */
  spellUrl(typed: string, resolved: URL): string
  refusesRelativeUrls(classes: Classes): boolean
  /** Whether its fetch understands this `init.body`. */
  canSend(body: unknown): boolean

  /** The kind of stream that it uses. */
  toStream(source: Source): Payload
  /** A reply's stream as the body, where that is to stay of its kind and not become a web stream. */
  keepStream?(stream: Stream): Readable | undefined
  canHold(payload: Payload): boolean
  createResponse(Class: typeof Response, body: BodyInit | null, head: ResponseHead): Response

  /** Tells `bodyOf` what a new message is made from, if the class would hide that. */
  noteContent(message: Message, content: unknown): void
  /** What the message was made from where that can be known, and else its `body`. */
  bodyOf(message: Message): unknown
  /** These two are for a message whose `bodyOf` is a stream. See capture.ts. */
  isInMemory(message: Message): boolean
  swapBody(message: Message, replacement: Source, signal?: AbortSignal): Stream
  /** Gives a message what it needs before a test gets it. */
  fit(message: Message): void
  /** Gives a message what users of the other families expect. */
  mix(message: Message): void
}
