/** One test, as its runner has it. */
export interface Test {
  /** The runner's own object, which a retry uses again. */
  readonly id: object
  readonly name: string
  /** What it has failed with so far. */
  errors(): unknown[]
  /** Fails it, or adds to what is printed of its failure. */
  addError(error: Error): void
  /** Calls back once, after its hooks. */
  onEnd(callback: () => void | PromiseLike<void>): void
}

/** Whether the reader will see this error already, on its own or quoted in another. */
export function hasPrinted(test: Test | undefined, { message }: Error): boolean {
  return !!test
    ?.errors()
    .some((error) => String((error as Error | undefined)?.message).includes(message))
}
