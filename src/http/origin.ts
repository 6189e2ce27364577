/** One use of a method of the mock, such as `once()`, to which a call's answer can be traced. */
export class Origin {
  /** The matcher that the method was given, if it takes one. */
  matcher?: unknown

  constructor(readonly method: string) {}
}
