import { runningTest } from '../runner/running'

/** Work that goes on after a call has settled, such as the writing of a recording. */
export class Background {
  private readonly waits = new Set<() => Promise<unknown>>()
  private errors: Error[] = []

  /** Makes `flush` wait for this. Returns the way to stop that. */
  track(wait: () => Promise<unknown>): () => void {
    this.waits.add(wait)
    return () => this.waits.delete(wait)
  }

  /** `flush` rejects with it. If none does, it fails the test as that ends. */
  fail(error: Error): void {
    const test = runningTest()
    // With no test to fail, the runner is left to report it as unhandled.
    if (!test) return void Promise.reject(error)
    this.errors.push(error)
    test.onEnd(() => {
      for (const each of this.errors.splice(0)) test.addError(each)
    })
  }

  get pending(): (() => Promise<unknown>)[] {
    return [...this.waits]
  }

  throwFirstError(): void {
    const [first] = this.errors.splice(0)
    if (first) throw first
  }
}
