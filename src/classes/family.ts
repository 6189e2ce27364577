// What differs between one implementation of the fetch classes and the next.
import type { Readable } from 'stream'
import type { ReaderName } from '../body/decode'
import type { Source, Stream } from '../body/streams'
import type { URL } from '../platform/host'
import { defineHidden, type Fields } from '../platform/objects'

/** HTTP's word for a request or a response. */
export type Message = Request | Response

export const CLASS_NAMES = ['Request', 'Response', 'Headers'] as const
export type ClassName = (typeof CLASS_NAMES)[number]

/** The classes that a mock uses, and the real fetch that goes with them. */
export interface Classes {
  readonly family: Family
  /** True under `classes: 'auto'`, where a message has the members of both node-fetch and the standard. */
  readonly isMixed: boolean
  /** True for Node's classes in a DOM, whose Blob, FormData and AbortSignal they do not know. */
  readonly isBridged?: boolean
  readonly fetch: typeof fetch
  readonly Request: typeof Request
  readonly Response: typeof Response
  readonly Headers: typeof Headers
  /** Calls back once the classes have loaded. Only classes that load on first use have it. */
  whenLoaded?(callback: () => void): void
}

const CLASSES = Symbol.for('jest-fetch-mock.classes')

/** Marks a function that may become the global `fetch` with the classes that it stands for. */
export function markFetch(fetch: object, classes: Classes): void {
  defineHidden(fetch, CLASSES, classes)
}

export function classesMarkedOn(fetch: unknown): Classes | undefined {
  return (fetch as { [CLASSES]?: Classes } | undefined)?.[CLASSES]
}

/** What we know of a message beyond what its class does. Its clones inherit it. */
export interface Extras {
  family: Family
  isMixed: boolean
  /** Values that the constructor refuses or has no option for, such as `url`. */
  fields: Fields
  /** The whole body, so that it can be seen without reading a stream. */
  content?: string | Buffer
  /** The body, where the class cannot hold it. */
  heldStream?: ReadableStream<Uint8Array>
  /** A web stream that reads the class's own body, made when a test first asks for one. */
  view?: ReadableStream<Uint8Array>
  /** What `body` gives in place of node-fetch's Buffer. */
  exposedBuffer?: Buffer
  /** Aborting this rejects a read. */
  readSignal?: AbortSignal
  /** Called with the error of a failed `json()`, before the caller sees it. */
  onJsonError?: (error: Error) => void
  /** A reply's headers as they were given, for a client that sees repeats and letter case. */
  rawHeaders?: [name: string, value: string][]
  /** The reader that was called last, for the report. */
  readBy?: ReaderName
  /** True for a Request whose class has made a relative URL absolute. */
  wasRelative?: boolean
}

/** A body in a form that constructors and fetch take. */
export type Payload = string | Buffer | ReadableStream<Uint8Array> | Readable | null

interface ResponseHead {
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

/** Gives the message's `view`, which is made from this source the first time. */
export type OpenView = (source: () => Source) => ReadableStream<Uint8Array>

export interface Family {
  /** What `usingNativeFetch` says. */
  readonly isNative: boolean
  /** Whether code that uses these classes will also look for the stream and text-encoding globals. */
  readonly hasStreams: boolean
  /** Whether its prototypes may carry our members, when they belong to one test file. */
  readonly canPatchPrototype?: boolean
  /** Whether users get a wrapper of this class, for what its constructor cannot do. */
  needsWrapper(name: ClassName, classes: Classes): boolean

  /** Gives `undefined` for an init's `method` or `headers` that counts as not given. */
  optional(value: unknown): unknown
  /** `checkUrl` and `checkRequest` throw for what this family's fetch refuses and another's takes. */
  checkUrl(url: URL): void
  checkRequest(parts: RequestParts, classes: Classes): void
  /** What `request.url` says. */
  formatUrl(typed: string, resolved: URL): string
  refusesRelativeUrls(classes: Classes): boolean
  /** Whether its fetch can send this body as it is. */
  canSend(body: unknown): boolean

  /** Whether its constructors understand this body as it is. */
  takesBody(body: unknown, classes: Classes): boolean
  canHold(payload: Payload): boolean
  /** Makes the kind of stream that this family uses: a web stream or a Node stream. */
  toStream(source: Source): Payload
  /** Gives the body for a reply's stream, where that is not to become a web stream. */
  keepStream?(stream: Stream): Readable | undefined
  createResponse(Class: typeof Response, body: BodyInit | null, head: ResponseHead): Response

  /** The members of its messages that we replace or add. */
  memberNames(isMixed: boolean, message: Message): readonly string[]
  /** The methods that its Headers gain under `classes: 'auto'`. */
  readonly headersMethods?: Record<string, (this: Headers) => unknown>

  // The rest is about a body that the class itself holds. Only body.ts calls it.

  /** Whether the class keeps `body` on the instance, which elsewhere would be the user's doing. */
  hasBodyField?(message: Message): boolean
  /** What the message was made from where the class shows that, and else its stream. */
  bodyOf(message: Message): unknown
  /** Whether the stream is sure to end. */
  isInMemory(message: Message): boolean
  swapBody(message: Message, replacement: Source, signal?: AbortSignal): Stream
  read(message: Message, reader: ReaderName, extras: Extras): Promise<unknown>
  exposeBody?(message: Message, extras: Extras, openView: OpenView): unknown
  clone?(message: Message): Message
}
