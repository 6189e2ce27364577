// The type of a `reply` argument.
//
// Every function is an `object`, and therefore a `MockReply`, whatever it returns. The types here
// reject a function whose result is certainly a mistake, and accept everything else.
import type { MockReply, MockResponseInit } from './replies'

/** The types below stay private, so that the compiler inlines them in a user's declarations. */
export interface Checked<Given> {
  reply: CheckedReply<Given>
}

type AnyFunction = (...args: never[]) => unknown

/**
 * Data may have a key with the name of one of a function's methods, but is unlikely to have both.
 */
type NoFunction =
  string | null | (object & ({ bind?: never } | { apply?: never })) | { [name: string]: unknown }

type ReplyFunction = Extract<MockReply, AnyFunction>
type BodyResult = Exclude<Resolved<ReturnType<ReplyFunction>>, MockResponseInit>

type Resolved<Result> = Result extends PromiseLike<infer Inner> ? Inner : Result

/**
 * A plain object describes the response.
 * So it needs one of those keys, and a status that is a number.
 */
type Describes<Result> = [keyof Result] extends [never]
  ? true
  : Extract<keyof MockResponseInit, keyof Result> extends never
    ? false
    : Result extends { status: string | boolean | object }
      ? false
      : true

/**
 * For a union, this includes `true` if any member may be right. `void` may be right, because it is
 * also the result of a function that always throws, or of a promise that never settles.
 */
type MayBeRight<Result> = unknown extends Result
  ? true
  : Result extends AnyFunction
    ? false
    : Result extends BodyResult | Date | URL | { pipe: unknown } | number | boolean | void
      ? true
      : Describes<Result>

/** No function has this type. */
type WrongResult = { readonly wrongResult: never }

/**
 * The compiler's error is about the union's first function, and quotes its result. No value has the
 * last member, which is only there to be quoted.
 */
type ExplainedFunction = (
  ...args: Parameters<ReplyFunction>
) => ReturnType<ReplyFunction> | { 'to send data, return { body: data }': never }

/**
 * `any` for a mistake, and `never` otherwise. For a generic result the compiler cannot choose a
 * branch, and then assumes the one that is not `any`. That is how generic code is accepted.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- explained above
type Mistake<Result> = true extends MayBeRight<Resolved<Result>> ? never : any

/** The object around `Mistake` makes the compiler decide at once, even for a generic result. */
type Finding<Given> = Given extends (...args: never[]) => infer Result
  ? { mistake: Mistake<Result> }
  : { mistake: never }

type Verdict<Given> = Finding<Given> extends { mistake: never } ? unknown : WrongResult

/**
 * The last member is for a function that is typed too loosely, or too narrowly,
 * to be a `ReplyFunction`.
 */
type CheckedReply<Given> = ExplainedFunction | NoFunction | (Given & Verdict<Given>)

// Keeps the declarations without `export` private in the generated file.
export {}
