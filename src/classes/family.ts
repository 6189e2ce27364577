// A family is one implementation of the fetch classes.
// This file lists what differs between families.
import type { Readable } from 'stream'
import type { ReaderName } from '../body/decode'
import type { Source, Stream } from '../body/streams'
import type { URL } from '../platform/host'
import { defineHidden, type Fields } from '../platform/objects'

/** HTTP's term for a request or a response. */
export type Message = Request | Response

export const CLASS_NAMES = ['Request', 'Response', 'Headers'] as const
export type ClassName = (typeof CLASS_NAMES)[number]

/** The classes that a mock uses, and the real fetch that goes with them. */
export interface Classes {
  readonly family: Family
  /**
   * True under `classes: 'auto'`,
   * where a message has the members of both node-fetch and the standard.
   */
  readonly isMixed: boolean
  /**
   * True for Node's classes in a DOM environment, whose Blob,
   * FormData and AbortSignal they do not recognise.
   */
  readonly isBridged?: boolean
  readonly fetch: typeof fetch
  readonly Request: typeof Request
  readonly Response: typeof Response
  readonly Headers: typeof Headers
  /** Calls back once the classes have loaded. Only lazily loaded classes have this method. */
  whenLoaded?(callback: () => void): void
}

const CLASSES = Symbol.for('jest-fetch-mock.classes')

/** Tags a function that may become the global `fetch` with the classes that it uses. */
export function markFetch(fetch: object, classes: Classes): void {
  defineHidden(fetch, CLASSES, classes)
}

export function classesMarkedOn(fetch: unknown): Classes | undefined {
  return (fetch as { [CLASSES]?: Classes } | undefined)?.[CLASSES]
}

/** Data that we keep about a message in addition to its class's own. Clones inherit it. */
export interface Extras {
  family: Family
  isMixed: boolean
  /** Values that the constructor rejects or has no option for, such as `url`. */
  fields: Fields
  /** The whole body, so that it can be inspected without reading a stream. */
  content?: string | Buffer
  /** The body, if the class cannot hold it. */
  heldStream?: ReadableStream<Uint8Array>
  /** A web stream that reads the class's own body. It is created when a test first asks for one. */
  view?: ReadableStream<Uint8Array>
  /** The value of `body`, in place of node-fetch's Buffer. */
  exposedBuffer?: Buffer
  /** Aborting this signal rejects any read. */
  readSignal?: AbortSignal
  /** Called with the error of a failed `json()`, before the caller sees it. */
  onJsonError?: (error: Error) => void
  /** A reply's original headers, for a client that sees repeated names and letter case. */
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
  /** The body, if it was passed as a stream. */
  stream?: unknown
}

/** Returns the message's `view`, and creates it from this source on the first call. */
export type OpenView = (source: () => Source) => ReadableStream<Uint8Array>

export interface Family {
  /** The value of `usingNativeFetch`. */
  readonly isNative: boolean
  /**
   * Whether code that uses these classes will also look for the stream and text-encoding globals.
   */
  readonly hasStreams: boolean
  /**
   * Whether our members may be added to the prototypes, which is safe if the classes belong to one
   * test file.
   */
  readonly canPatchPrototype?: boolean
  /** Whether users get a wrapper around this class, to add what its constructor lacks. */
  needsWrapper(name: ClassName, classes: Classes): boolean

  /** Returns `undefined` if the family ignores this value of an init's `method` or `headers`. */
  optional(value: unknown): unknown
  /**
   * `checkUrl` and `checkRequest` throw for input that this family's fetch rejects
   * and others accept.
   */
  checkUrl(url: URL): void
  checkRequest(parts: RequestParts, classes: Classes): void
  /** Returns the value of `request.url`. */
  formatUrl(typed: string, resolved: URL): string
  refusesRelativeUrls(classes: Classes): boolean
  /** Whether the family's fetch can send this body unchanged. */
  canSend(body: unknown): boolean

  /** Whether the family's constructors accept this body unchanged. */
  takesBody(body: unknown, classes: Classes): boolean
  /** Returns the content of a body that is given to a constructor, if the class would hide it. */
  contentOfBody?(body: unknown): Extras['content']
  /** What `new Request(source)` must take over because the class does not: a body, or its content. */
  inheritFrom?(source: Request): { body?: unknown; content?: Extras['content'] }
  /** The settings of an init that the family's Request does not keep, such as `credentials`. */
  readonly droppedSettings?: readonly string[]
  canHold(payload: Payload): boolean
  /** Creates the kind of stream that this family uses: a web stream or a Node stream. */
  toStream(source: Source): Payload
  /** Returns the body for a streamed reply, if the family does not use a web stream for it. */
  keepStream?(stream: Stream): Readable | undefined
  createResponse(Class: typeof Response, body: BodyInit | null, head: ResponseHead): Response

  /** The members that we replace or add on the family's messages. */
  memberNames(isMixed: boolean, message: Message): readonly string[]
  /** The methods that the family's Headers gain under `classes: 'auto'`. */
  readonly headersMethods?: Record<string, (this: Headers) => unknown>

  // The members below handle a body that the class itself holds. Only body.ts calls them.

  /**
   * Whether the class stores `body` on the instance. In other families, such a property comes from
   * the user.
   */
  hasBodyField?(message: Message): boolean
  /**
   * Returns the value that the body was created from if the class exposes it,
   * and otherwise its stream.
   */
  bodyOf(message: Message): unknown
  /** Whether the stream is certain to end. */
  isInMemory(message: Message): boolean
  swapBody(message: Message, replacement: Source, signal?: AbortSignal): Stream
  read(message: Message, reader: ReaderName, extras: Extras): Promise<unknown>
  exposeBody?(message: Message, extras: Extras, openView: OpenView): unknown
  clone?(message: Message): Message
}
