import type { Test } from '../runner/test'

/** V8 formats the stack only when it is read. */
interface CallSite {
  stack?: string
}

// It is taken now, as a test may remove it to stand in for another browser.
const { captureStackTrace } = Error as Partial<ErrorConstructor>

/** Who called `entry`. */
export function callSite(entry: () => unknown): CallSite {
  const site = {}
  const { stackTraceLimit } = Error
  Reflect.set(Error, 'stackTraceLimit', 1)
  captureStackTrace?.(site, entry)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  return site
}

/** A likely mistake in what a method was given. The failure report puts it into words. */
export interface Slip {
  kind: 'accepted' | 'unknownKey' | 'number' | 'error' | 'data'
  detail: string
}

/** What an Origin needs of its mock. */
export interface SetupHost {
  isStrict(): boolean
  onSlip(setup: Setup): void
}

// A reply function may make another slip at each call.
const MOST_SLIPS = 5

/** One use of a method of the mock, such as `once()`, to which a call's answer can be traced. */
export class Setup {
  /** The matcher that the method was given, if it takes one. */
  matcher?: unknown
  slips: readonly Slip[] = []
  /** For a method that neither 3.0.3 nor 4.2.0 has. */
  isNewMethod = false
  /** How many of its replies have yet to be served. */
  unused = 0
  /** The test that called it. */
  test?: Test
  site?: CallSite

  constructor(
    readonly method: string,
    private readonly host: SetupHost,
  ) {}

  /** For a mistake that earlier releases accept, and that suites which pass on them may hold. */
  tolerate(error: TypeError): void {
    if (this.isNewMethod || this.host.isStrict()) throw error
    this.note('accepted', error.message)
  }

  note(kind: Slip['kind'], detail: string): void {
    const isKnown = this.slips.some((slip) => slip.detail === detail)
    if (!isKnown && this.slips.length < MOST_SLIPS) this.slips = [...this.slips, { kind, detail }]
    this.host.onSlip(this)
  }
}

/** Without an origin, the method is ours alone. */
export function tolerate(error: TypeError, setup: Setup | undefined): void {
  if (!setup) throw error
  setup.tolerate(error)
}
