import type { CallSite } from '../platform/callSite'
import type { Test } from '../runners/runner'

/** A likely mistake in what a method was given. The failure report puts it into words. */
export interface Mistake {
  kind:
    'accepted' | 'unknownKey' | 'number' | 'error' | 'data' | 'initAsBody' | 'times' | 'methodAsUrl'
  detail: string
}

/** What a Setup needs of its mock. */
export interface SetupHost {
  isStrict(): boolean
  onMistake(setup: Setup): void
}

// A reply function may make another mistake at each call.
const MAX_MISTAKES = 5

/** Messages name these by their kind and matcher, and not by the method that set them up. */
type RouteKind = 'route' | 'hold' | 'default route'

/** A method's row in the table of methods. */
export interface MethodInfo {
  name: string
  routeKind?: RouteKind
  /** A method that neither 3.0.3 nor 4.2.0 has can throw for every mistake, as no earlier suite calls it. */
  isAlwaysStrict?: boolean
}

/** Decides what becomes of a bad argument that earlier releases accept. */
export interface Tolerance {
  tolerate(error: TypeError): void
}

export const NO_TOLERANCE: Tolerance = {
  tolerate(error) {
    throw error
  },
}

/** One use of a method of the mock, such as `once()`, to which a call's answer can be traced. */
export class Setup implements Tolerance {
  /** The matcher that the method was given, if it takes one. */
  matcher?: unknown
  mistakes: readonly Mistake[] = []
  /** How many calls it may answer. A standing reply leaves this at 0. */
  times = 0
  /** How many of those it has answered. */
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
    return this.times === Infinity ? +!this.used : this.times - this.used
  }

  /** Suites that pass on earlier releases may hold the mistake, so it is only noted. See sloppyArguments.test.ts. */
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
