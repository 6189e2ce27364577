import { Buffer, nextTurn } from '../platform/node'
import { ignore } from '../platform/promises'
import type { Source } from './source'

const MEGABYTE = 1024 * 1024
const READ_AHEAD = 8 * MEGABYTE
const KEPT = 16 * MEGABYTE
// Without a least weight, an endless stream of tiny chunks would take minutes to reach a limit.
const LEAST_CHUNK_WEIGHT = 1024

interface Link {
  chunk?: Buffer
  next?: Promise<Link | undefined>
}

/**
 * A body that arrives over time and that any number of readers can each read from the start.
 * Chunks form a linked list, so that once the start is let go, memory holds only what the
 * slowest reader still needs.
 */
export class SharedStream {
  /** The whole body, once it has ended. */
  bytes?: Buffer
  private source?: Source
  private start?: Link = {}
  private chunks: Buffer[] = []
  private weight = 0
  private limit = KEPT

  /** `finite`: the body is already in memory, as a Blob's is, and is sure to end. */
  constructor(
    private readonly openSource: () => Source,
    readonly finite = false,
  ) {}

  static of(bytes: Promise<Buffer>): SharedStream {
    const chunks = [bytes]
    bytes.catch(ignore)
    return new SharedStream(() => ({ read: async () => chunks.pop(), cancel: ignore }), true)
  }

  get replayable(): boolean {
    return !!this.start
  }

  /** A new reader. Cancelling it leaves the others alone. */
  open(): Source {
    let link = this.start
    return {
      read: async () => {
        if (!link) throw new TypeError('This streamed body was cancelled, or too large to keep.')
        const next = await this.after(link)
        link = next ?? link
        return next?.chunk
      },
      cancel: ignore,
    }
  }

  /** Reads to the end, whatever the size. */
  async load(): Promise<Buffer> {
    this.limit = Infinity
    const reader = this.open()
    while (await reader.read());
    return this.bytes as Buffer // set by the read that found the end
  }

  /** Starts reading, and resolves at the end or as soon as the stream makes us wait. */
  readAhead(): Promise<unknown> {
    if (this.finite) return this.load()
    const read = async (): Promise<void> => {
      const reader = this.open()
      while (this.weight < READ_AHEAD && (await reader.read()));
    }
    return Promise.race([read(), nextTurn()])
  }

  cancel(reason?: unknown): void {
    if (this.bytes || this.finite) return
    this.forget()
    ;(this.source ??= this.openSource()).cancel(reason)
  }

  private after(link: Link): Promise<Link | undefined> {
    this.source ??= this.openSource()
    return (link.next ??= this.source.read().then((chunk) => this.keep(chunk)))
  }

  private keep(received: Buffer | undefined): Link | undefined {
    if (!received) {
      if (this.start) this.bytes = Buffer.concat(this.chunks)
      return undefined
    }
    // A producer may fill the same buffer again.
    const chunk = Buffer.from(received)
    this.weight += Math.max(chunk.length, LEAST_CHUNK_WEIGHT)
    if (this.weight > this.limit && !this.finite) this.forget()
    if (this.start) this.chunks.push(chunk)
    return { chunk }
  }

  private forget(): void {
    this.start = undefined
    this.chunks = []
  }
}
