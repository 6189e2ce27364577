import { pendingPart } from '../body/encode'
import type { Call } from '../call/call'
import { deferred } from '../platform/async'
import { nextTurn } from '../platform/host'
import { runner } from '../runners/current'

// An upload counts as stalled after this many milliseconds without a chunk.
const MAX_UPLOAD_PAUSE_MS = 250

/** The requests that were sent. They are cleared together with `mock.calls`. */
export class History {
  readonly background = new Background()
  /** Each is told of every new call. */
  readonly watchers = new Set<(call: Call) => void>()
  private readonly sent: Call[] = []
  private readonly invalidCalls: Error[] = []
  /** A callback for each waiting `flush`, which makes it check again. */
  private readonly flushes = new Set<() => void>()

  /**
   * A concurrent test's calls may be recorded by a replay of the shared scope, `outside`. So
   * `flush` waits for that too.
   */
  constructor(
    private readonly jestFn: { mock: { calls: unknown[] } },
    private readonly outside?: History,
  ) {}

  /** Call this just before Jest records the call. */
  record(call: Call): void {
    this.forgetCleared()
    this.sent.push(call)
    for (const watch of this.watchers) watch(call)
  }

  /** Returns a function that is true until a clear or a reset gives the mock a new list of calls. */
  untilCleared(): () => boolean {
    const { calls } = this.jestFn.mock
    return () => calls === this.jestFn.mock.calls
  }

  /** Records a call that was rejected before it became a request. */
  recordInvalid(error: Error): void {
    this.forgetCleared()
    this.invalidCalls.push(error)
  }

  get invalid(): Error[] {
    this.forgetCleared()
    return [...this.invalidCalls]
  }

  get calls(): Call[] {
    this.forgetCleared()
    return [...this.sent]
  }

  /** Jest clears a mock without notifying us. Tests also set `mock.calls.length = 0`. */
  forgetCleared(): void {
    if (this.jestFn.mock.calls.length) return
    this.sent.length = 0
    this.invalidCalls.length = 0
  }

  /** Tells a waiting `flush` that a call is now held, so that it stops waiting for that call. */
  noteHold(): void {
    for (const wake of this.flushes) wake()
  }

  async flush(): Promise<void> {
    const done = new Set<unknown>()
    for (;;) {
      // Lets the code under test read its responses and start whatever they lead to.
      await nextTurn()
      const open = [...this.waits()].filter(([key]) => !done.has(key))
      if (!open.length) return this.background.throwFirstError()
      const all = open.map(([key, wait]) => Promise.allSettled([wait()]).then(() => done.add(key)))
      // A race stays in memory as long as any of its promises does, so none may outlive this flush.
      const hold = deferred()
      this.flushes.add(hold.resolve)
      await Promise.race([Promise.all(all), hold.promise])
      this.flushes.delete(hold.resolve)
    }
  }

  /** Yields each thing that `flush` must wait for once, with a function that waits for it. */
  private *waits(): Generator<[key: unknown, wait: () => unknown]> {
    for (const call of this.calls) {
      if (!call.held) yield [call, () => call.outcome]
      const upload = pendingPart(call.body)
      if (upload?.isBeingRead) yield [upload, () => upload.readUntilPause(MAX_UPLOAD_PAUSE_MS)]
    }
    for (const wait of [...this.background.pending, ...(this.outside?.background.pending ?? [])]) {
      yield [wait, wait]
    }
  }
}

/** Tracks work that continues after a call has settled, such as writing a recording. */
class Background {
  private readonly waits = new Set<() => Promise<unknown>>()
  private errors: Error[] = []

  /** Makes `flush` wait for this work. Returns a function that unregisters it. */
  track(wait: () => Promise<unknown>): () => void {
    this.waits.add(wait)
    return () => this.waits.delete(wait)
  }

  /**
   * Makes `flush` reject with the error. If the test does not flush, the test fails when it ends.
   */
  fail(error: Error): void {
    const test = runner.currentTest()
    // With no test to fail, the runner reports the error as unhandled.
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
