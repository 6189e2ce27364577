import { pendingPart } from '../body/encode'
import type { Call } from '../http/call'
import { nextTurn } from '../platform/node'
import { deferred, type Deferred } from '../platform/promises'

// Milliseconds without a chunk, after which an upload counts as stalled.
const LONGEST_PAUSE = 250

/** The requests sent, which last as long as the `mock.calls` that they belong to. */
export class History {
  private sent: Call[] = []
  private errors: Error[] = []
  private jestCalls?: unknown[]
  private held?: Deferred<void>

  constructor(private readonly currentJestCalls: () => unknown[]) {}

  /** To be called just before Jest records the call. */
  record(call: Call): void {
    this.forgetCleared()
    this.sent.push(call)
  }

  /** For a call that was refused before it became a request. */
  recordInvalid(error: Error): void {
    this.forgetCleared()
    this.errors.push(error)
  }

  get invalid(): Error[] {
    this.forgetCleared()
    return this.errors
  }

  get calls(): Call[] {
    this.forgetCleared()
    return [...this.sent]
  }

  /** Jest clears a mock without telling it, by giving it a new list. People empty the list, too. */
  forgetCleared(): void {
    const calls = this.currentJestCalls()
    if (calls !== this.jestCalls || !calls.length) [this.sent, this.errors] = [[], []]
    this.jestCalls = calls
  }

  /** Tells a waiting `flush` that one of its calls need not be waited for after all. */
  noteHold(): void {
    this.held?.resolve()
    this.held = undefined
  }

  async flush(): Promise<void> {
    const [answered, uploaded] = [new Set<Call>(), new Set<Call>()]
    for (;;) {
      // Lets the code under test read its responses and start whatever they lead to.
      await nextTurn()
      const { calls } = this
      const open = calls.filter((call) => !call.held && !answered.has(call))
      const uploading = calls.filter(
        (call) => pendingPart(call.body)?.isBeingRead && !uploaded.has(call),
      )
      if (!open.length && !uploading.length) return
      const waits = [
        ...open.map((call) => Promise.allSettled([call.outcome]).then(() => answered.add(call))),
        ...uploading.map((call) =>
          pendingPart(call.body)
            ?.readWhileMoving(LONGEST_PAUSE)
            .then(() => uploaded.add(call)),
        ),
      ]
      await Promise.race([Promise.allSettled(waits), (this.held ??= deferred()).promise])
    }
  }
}
