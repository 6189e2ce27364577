// The types of `typedRoutes`, based on the `paths` that openapi-typescript generates. They need
// TypeScript 5.
import type { RequestFields } from './matchers'
import type { MockParams, RouteInit } from './replies'

type Method = 'get' | 'put' | 'post' | 'delete' | 'options' | 'head' | 'patch'

/**
 * Each operation of the document, as `'GET /users/{id}'`.
 * A method that a path lacks is typed as `never`.
 */
type Operation<Paths> = {
  [Path in keyof Paths & string]: {
    [Name in Method]: Paths[Path] extends Record<Name, object>
      ? `${Uppercase<Name>} ${Path}`
      : never
  }[Method]
}[keyof Paths & string]

/** `Value[Key]`, or `never` if there is no such thing. */
type Get<Value, Key> = Key extends keyof Value ? NonNullable<Value[Key]> : never

type Definition<Paths, Op> = Op extends `${infer Name} ${infer Path}`
  ? Get<Get<Paths, Path>, Lowercase<Name>>
  : never

type Responses<Paths, Op> = Get<Definition<Paths, Op>, 'responses'>

// Statuses. An exact number in the document takes precedence over its range, such as 4XX, and a
// range over `default`.

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9
type ToNumber<Text> = Text extends `${infer Value extends number}` ? Value : never
type StatusesIn<Key> = Key extends number
  ? Key
  : Key extends `${infer First}${'XX' | 'xx'}`
    ? ToNumber<`${First}${Digit}${Digit}`>
    : ToNumber<Key>
type Exact<All> = StatusesIn<Exclude<keyof All, `${string}${'XX' | 'xx'}`>>

/** The statuses that the response under `Key` applies to. */
type StatusesOf<All, Key> = Key extends 'default'
  ? Exclude<StatusesIn<`${2 | 3 | 4 | 5}XX`>, StatusesIn<keyof All>>
  : Key extends `${string}${'XX' | 'xx'}`
    ? Exclude<StatusesIn<Key>, Exact<All>>
    : StatusesIn<Key>

/** The keys of the responses that apply to a status, which may be a union or just `number`. */
type KeysFor<All, Status> = {
  [Key in keyof All]-?: [Extract<StatusesOf<All, Key>, Status>] extends [never] ? never : Key
}[keyof All]

// Bodies.

type Empty = undefined | null | ''
type Stream = AsyncIterable<unknown> | { getReader: unknown }
type Bytes = string | ArrayBuffer | ArrayBufferView | Blob | FormData | URLSearchParams | Stream
type JsonType = `${string}json${string}` | '*/*'

/**
 * The mock turns only objects and arrays into JSON, so any other value is given as its JSON text.
 */
type AsJson<Value> = Value extends string
  ? `"${Value}"`
  : Value extends number | boolean | null
    ? `${Value}`
    : Value

type BodyAs<Type, Schema> =
  Type extends `${string}${'ndjson' | 'jsonl' | 'json-seq' | 'event-stream'}${string}`
    ? string | Stream
    : Type extends '*/*'
      ? Schema extends string
        ? Bytes
        : AsJson<Schema>
      : Type extends JsonType
        ? unknown extends Schema
          ? object | string
          : AsJson<Schema>
        : Type extends `text/${string}`
          ? (Schema extends string ? Schema : string) | Stream
          : Bytes

type BodyIn<Content> = [Content] extends [never]
  ? Empty
  : [keyof Content] extends [never]
    ? Empty
    : { [Type in keyof Content]-?: BodyAs<Type, Content[Type]> }[keyof Content]

type BodyUnder<All, Key> = Key extends keyof All ? BodyIn<Get<All[Key], 'content'>> : never

/**
 * For a status that the document lacks, the type is a sentence,
 * which the compiler's error then quotes.
 */
type Body<All, Op, Status extends number> = [KeysFor<All, Status>] extends [never]
  ? `${Op & string} has no response with the status ${Status}`
  : BodyUnder<All, KeysFor<All, Status>>

// Reply functions.

type ParamNames<Op> = Op extends `${string}{${infer Name}}${infer Rest}`
  ? Name | ParamNames<Rest>
  : never

type JsonIn<Content> = [Extract<keyof Content, JsonType>] extends [never]
  ? unknown
  : Content[Extract<keyof Content, JsonType>]

interface TypedRequest<Json> extends Request {
  json(): Promise<Json>
  clone(): TypedRequest<Json>
}

type SentJson<Paths, Op> = JsonIn<Get<Get<Definition<Paths, Op>, 'requestBody'>, 'content'>>

type Head = Omit<MockParams, 'status' | 'networkError'>
type WithBody<Value> = undefined extends Value ? { body?: Value } : { body: Value }

/** What a reply function may return. It can leave out the status that the route's options give. */
type Result<All, Status> =
  | {
      [Key in keyof All]-?: Head & { status: StatusesOf<All, Key> } & WithBody<BodyUnder<All, Key>>
    }[keyof All]
  | ([KeysFor<All, Status>] extends [never]
      ? never
      : Head & { status?: undefined } & WithBody<BodyUnder<All, KeysFor<All, Status>>>)
  | (Head & { networkError: true | string; status?: never })

interface ReplyFunction<Paths, Op, Status> {
  (
    request: TypedRequest<SentJson<Paths, Op>>,
    context: { params: { [Name in ParamNames<Op>]: string }; url: URL },
  ): Result<Responses<Paths, Op>, Status> | Promise<Result<Responses<Paths, Op>, Status>>
}

/**
 * Stops the compiler from inferring `Op` from this type, because a reply function's literals would
 * widen during inference.
 */
type WithoutInference<Type, Op> = [Type][Op extends unknown ? 0 : never]

// Fields.

interface AsymmetricMatcher {
  asymmetricMatch(value: unknown): boolean
}

/** The value, with an asymmetric matcher or a function allowed at any depth. */
type Matchable<Value> =
  | AsymmetricMatcher
  | ((value: Value) => unknown)
  | (Value extends object ? { [Key in keyof Value]: Matchable<Value[Key]> } : Value)

/** A query is sent as text, so that is what a function gets. */
type QueryOf<Query> = [Query] extends [never]
  ? never
  : AsymmetricMatcher | { [Key in keyof Query]?: QueryValue<Query[Key]> | undefined }
type QueryValue<Value> =
  | AsymmetricMatcher
  | ((value: string) => unknown)
  | Value
  | (Value extends readonly (infer Item)[]
      ? Item
      : Value extends number | boolean
        ? `${Value}`
        : never)

interface Fields<Paths, Op> extends Pick<RequestFields, 'headers' | 'text' | 'form'> {
  query?: QueryOf<Get<Get<Definition<Paths, Op>, 'parameters'>, 'query'>>
  json?: Matchable<SentJson<Paths, Op>>
}

type Matcher<Paths, Op> = Op | ({ url: Op } & WithoutInference<Fields<Paths, Op>, Op>)

interface AddRoute<Paths, Init> {
  <
    Op extends Operation<Paths>,
    Status extends number = 200,
    Fails extends boolean | string = false,
  >(
    operation: Matcher<Paths, Op>,
    // This union has no name of its own, so that an error spells the body out.
    reply:
      | Body<Responses<Paths, Op>, Op, Status>
      | (Fails extends false ? never : Empty)
      | WithoutInference<ReplyFunction<Paths, Op, Status>, Op>,
    init?: Omit<Init, 'status' | 'networkError'> & { status?: Status; networkError?: Fails },
  ): TypedRoutes<Paths>
  <Op extends Operation<Paths>>(
    // This is not on `operation` itself,
    // because an editor would suggest the sentence for every operation.
    this: undefined extends Body<Responses<Paths, Op>, Op, 200> ? unknown : `${Op} needs a reply`,
    operation: Matcher<Paths, Op>,
  ): TypedRoutes<Paths>
}

/** The route methods of the mock, for the operations of one document. */
export interface TypedRoutes<Paths> {
  /**
   * Answers the calls of an operation. The body must fit the status, which is 200 if none is given.
   */
  route: AddRoute<Paths, RouteInit>
  /** Answers one call of an operation. */
  routeOnce: AddRoute<Paths, RouteInit>
  /** Answers the calls of an operation that nothing else does, and outlives resets. */
  defaultRoute: AddRoute<Paths, MockParams>
}

// Keeps the declarations without `export` private in the generated file.
export {}
