import type { CallSite } from '../platform/callSite'
import type { Test } from '../runners/runner'

/** A likely mistake in a method's arguments. The failure report describes it. */
export interface Mistake {
  kind:
    | 'accepted'
    | 'unknownKey'
    | 'number'
    | 'error'
    | 'data'
    | 'initAsBody'
    | 'pairAsBody'
    | 'statusFirst'
    | 'optionsAsBody'
    | 'times'
    | 'methodAsUrl'
    | 'openStream'
  detail: string
}

/** What a Setup needs from its mock. */
export interface SetupHost {
  isStrict(): boolean
  onMistake(setup: Setup): void
}

// A reply function may make another mistake at each call.
const MAX_MISTAKES = 5

/** Messages name these by their kind and matcher, not by the method that created them. */
type RouteKind = 'route' | 'hold' | 'default route' | 'waitForCall'

/** A method's entry in the table in mock/methods.ts. */
export interface MethodInfo {
  name: string
  routeKind?: RouteKind
  /**
   * A method that neither 3.0.3 nor 4.2.0 has can throw on every mistake, because no older suite
   * calls it.
   */
  isAlwaysStrict?: boolean
}

/** Handles a bad argument that earlier releases accept. */
export interface Tolerance {
  tolerate(error: TypeError): void
}

export const NO_TOLERANCE: Tolerance = {
  tolerate(error) {
    throw error
  },
}

/**
 * One use of a mock method, such as `once()`. Messages use it to trace a response to the line that
 * set it up.
 */
export class Setup implements Tolerance {
  /** The matcher passed to the method, if it takes one. */
  matcher?: unknown
  mistakes: readonly Mistake[] = []
  /** How many calls it may answer. A persistent reply leaves this at 0. */
  times = 0
  /** True for a reply that is set for every call. */
  isPersistent = false
  /** How many calls it has answered. */
  used = 0
  /** The test that called the method. */
  test?: Test
  site?: CallSite

  constructor(
    readonly method: MethodInfo,
    private readonly host: SetupHost,
  ) {}

  get isUsedUp(): boolean {
    return this.used >= this.times
  }

  /** How many more calls a test would expect it to answer. */
  get unused(): number {
    if (this.method.routeKind === 'default route') return 0
    if (this.times === Infinity) return this.used ? 0 : 1
    return this.times - this.used
  }

  /** Whether a test that made this setup expects a call that has not come yet. */
  get expectsCall(): boolean {
    const { name, routeKind } = this.method
    return (
      this.unused > 0 || this.isPersistent || name === 'replay' || routeKind === 'default route'
    )
  }

  /**
   * Suites that pass on earlier releases may contain the mistake, so it is recorded instead of
   * thrown. See sloppyArguments.test.ts.
   */
  tolerate(error: TypeError): void {
    if (this.method.isAlwaysStrict || this.host.isStrict()) throw error
    this.note('accepted', error.message)
  }

  note(kind: Mistake['kind'], detail: string): void {
    const isKnown = this.mistakes.some((mistake) => mistake.detail === detail)
    if (!isKnown && this.mistakes.length < MAX_MISTAKES) {
      this.mistakes = [...this.mistakes, { kind, detail }]
    }
    this.host.onMistake(this)
  }
}
