import type { Call } from '../http/call'
import { nextTurn } from '../platform/node'
import { deferred, type Deferred } from '../platform/promises'

interface Entry {
  call: Call
  outcome?: unknown
}

/** The requests sent, which last as long as the `mock.calls` that they belong to. */
export class History {
  private entries: Entry[] = []
  private errors: Error[] = []
  private jestCalls?: unknown[]
  private held?: Deferred<void>

  constructor(private readonly currentJestCalls: () => unknown[]) {}

  /** To be called just before Jest records the call. The caller fills in `outcome`. */
  record(call: Call): Entry {
    const entry = { call, outcome: undefined }
    this.current().push(entry)
    return entry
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
    return this.current().map((entry) => entry.call)
  }

  /** Jest clears a mock without telling it, by giving it a new list. People empty the list, too. */
  forgetCleared(): void {
    const calls = this.currentJestCalls()
    if (calls !== this.jestCalls || !calls.length) [this.entries, this.errors] = [[], []]
    this.jestCalls = calls
  }

  private current(): Entry[] {
    this.forgetCleared()
    return this.entries
  }

  /** Tells a waiting `flush` that one of its calls need not be waited for after all. */
  noteHold(): void {
    this.held?.resolve()
    this.held = undefined
  }

  async flush(): Promise<void> {
    const settled = new Set<Entry>()
    for (;;) {
      // Lets the code under test read its responses and start whatever they lead to.
      await nextTurn()
      const open = this.current().filter((entry) => !entry.call.held && !settled.has(entry))
      if (!open.length) return
      const settle = async (entry: Entry): Promise<void> => {
        await Promise.allSettled([entry.outcome])
        settled.add(entry)
      }
      await Promise.race([Promise.all(open.map(settle)), (this.held ??= deferred()).promise])
    }
  }
}
