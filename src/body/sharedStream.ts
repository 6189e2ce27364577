import { ignore } from '../platform/async'
import { Buffer, nextTurn, now, within } from '../platform/host'
import { MEGABYTE } from '../platform/sizes'
import { lazySource, sourceOf, type Source } from './streams'

const READ_AHEAD = 8 * MEGABYTE
// An endless stream of tiny chunks would take minutes to reach a limit in bytes.
const CHUNKS_AT_A_TIME = 32_768
export const MAX_LOADED_SIZE = 256 * MEGABYTE
// This stays well within Jest's timeout of 5 seconds.
const MAX_WAIT_MS = 3000

type Outcome = 'ended' | 'cancelled' | { error: unknown }

interface Link {
  chunk?: Buffer
  next?: Promise<Link | undefined>
}

/**
 * A streamed body that any number of readers can read from the start, each at its own pace. Chunks
 * form a linked list, so once the size limit is passed, memory holds only what the slowest reader
 * still needs.
 */
export class SharedStream {
  /** The whole body, once it has ended. */
  bytes?: Buffer
  /** False once the stream has ended, failed or been cancelled. */
  isOpen = true
  /** Called once when the stream closes, before any reader learns of that. */
  onClose?: (outcome: Outcome) => void
  private source?: Source
  private kept?: KeptChunks = new KeptChunks()
  private last: Link = {}
  private size = 0
  private count = 0

  /** A `finite` body, such as a Blob, is already in memory and is certain to end. */
  constructor(
    private readonly openSource: () => Source,
    readonly finite = false,
    private limit = finite ? Infinity : 16 * MEGABYTE,
  ) {}

  static of(bytes: Promise<Buffer>): SharedStream {
    bytes.catch(ignore)
    return new SharedStream(() => sourceOf(bytes), true)
  }

  get replayable(): boolean {
    return !!this.kept
  }

  /** The bytes received so far, unless they were too large to keep. */
  get bytesSoFar(): Buffer | undefined {
    return this.kept?.all
  }

  get isBeingRead(): boolean {
    return !!this.source && this.isOpen
  }

  /** Returns a new reader. Cancelling it does not affect the other readers. */
  open(): Source {
    const { count } = this
    let index = 0
    let link = this.kept && this.last
    let backlog = this.kept
    return {
      read: async () => {
        if (!link) throw new TypeError('This streamed body was cancelled, or too large to keep.')
        if (index < count) return backlog?.at(index++)
        backlog = undefined
        const next = await this.linkAfter(link)
        link = next ?? link
        return next?.chunk
      },
      cancel: ignore,
    }
  }

  /**
   * Returns a reader that retains no chunks until its first read,
   * for a body that may never be read.
   */
  openLater(): Source {
    return lazySource(() => this.open())
  }

  /** Reads to the end, however long that takes. */
  load(): Promise<void> {
    this.limit = Math.max(this.limit, MAX_LOADED_SIZE)
    return this.readToLimit()
  }

  async readToLimit(): Promise<void> {
    while (await this.readMore(this.limit)) await nextTurn()
  }

  /** Starts reading, and resolves when the stream ends or has no chunk ready. */
  readAhead(): Promise<unknown> {
    return this.finite ? this.load() : Promise.race([this.readMore(READ_AHEAD), nextTurn()])
  }

  /**
   * Reads until the stream ends or pauses for the given milliseconds. An endless stream is cut off.
   */
  async readUntilPause(pause: number): Promise<void> {
    const deadline = now() + MAX_WAIT_MS
    for (let before = -1; this.isOpen && this.count > before && now() < deadline;) {
      before = this.count
      await within(pause, this.readMore(this.limit).catch(ignore))
    }
  }

  cancel(reason?: unknown): void {
    if (this.bytes || this.finite) return
    this.kept = undefined
    this.close('cancelled')
    this.source ??= this.openSource()
    this.source.cancel(reason)
  }

  /** True if reading stopped only to yield to the event loop. */
  private async readMore(size: number): Promise<boolean> {
    const enough = this.count + CHUNKS_AT_A_TIME
    while (this.size <= size) {
      const link = await this.linkAfter(this.last)
      if (!link) break
      if (this.count >= enough) return true
    }
    return false
  }

  private close(outcome: Outcome): void {
    const { isOpen, onClose } = this
    this.isOpen = false
    // Jest keeps each response, which would otherwise retain everything
    // that the callback references.
    this.onClose = undefined
    if (isOpen) onClose?.(outcome)
  }

  private linkAfter(link: Link): Promise<Link | undefined> {
    this.source ??= this.openSource()
    link.next ??= this.source.read().then(
      (chunk) => this.keep(chunk),
      (error: unknown) => {
        this.close({ error })
        throw error
      },
    )
    return link.next
  }

  private keep(received: Buffer | undefined): Link | undefined {
    if (!received) {
      this.bytes = this.kept?.all
      this.close('ended')
      return undefined
    }
    this.count++
    this.size += received.length
    if (this.size > this.limit) this.kept = undefined
    // The chunk is copied either way, because a producer may fill the same buffer again.
    this.last = { chunk: this.kept?.add(received) ?? Buffer.from(received) }
    return this.last
  }
}

/**
 * Stores chunks in one growing Buffer,
 * so that many tiny chunks need little more memory than their bytes.
 */
class KeptChunks {
  private buffer = Buffer.alloc(0)
  private readonly ends: number[] = []

  get all(): Buffer {
    return this.buffer.subarray(0, this.ends.at(-1))
  }

  at(index: number): Buffer {
    return this.buffer.subarray(this.ends[index - 1], this.ends[index])
  }

  /** Returns the stored copy. */
  add(chunk: Buffer): Buffer {
    const start = this.ends.at(-1) ?? 0
    const end = start + chunk.length
    if (end > this.buffer.length) {
      this.buffer = Buffer.concat([this.buffer], Math.max(end, 2 * start))
    }
    this.buffer.set(chunk, start)
    this.ends.push(end)
    return this.at(this.ends.length - 1)
  }
}
