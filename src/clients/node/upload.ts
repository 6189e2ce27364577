import type { Readable } from 'stream'
import { deferred, type Deferred } from '../../platform/async'
import { Buffer, nodeBuiltin, realTimers } from '../../platform/host'
import { MEGABYTE } from '../../platform/sizes'

// After this long without a chunk, the client is assumed to be waiting for the reply.
const MAX_PAUSE_MS = 250
const MAX_BUFFERED_BYTES = 64 * MEGABYTE

/**
 * A request body as it arrives from the client. Most servers wait for the whole body, and so does
 * this. A body that pauses, or is very large, becomes a stream instead.
 */
export class Upload {
  readonly body: Promise<Buffer | Readable>
  isArriving = true
  private chunks: Buffer[] = []
  private stream?: Readable
  private isDraining = false
  /** Resolves when the stream's reader wants more. */
  private demand?: Deferred<void>

  constructor(source: AsyncIterable<Buffer>) {
    this.body = new Promise((resolve, reject) => {
      const switchToStream = (): void => resolve(this.openStream())
      const timer = realTimers.setTimeout(switchToStream, MAX_PAUSE_MS)
      this.receive(source, timer, switchToStream)
        .then(() => (this.stream ? this.stream.push(null) : resolve(this.takeChunks())))
        .catch((error: Error) => (this.stream ? this.stream.destroy(error) : reject(error)))
        .finally(() => realTimers.clearTimeout(timer))
    })
  }

  /**
   * Reads the rest of the body whether or not anyone wants it,
   * so that the client can finish sending.
   */
  drain(): void {
    this.isDraining = true
    this.demand?.resolve()
  }

  private async receive(
    source: AsyncIterable<Buffer>,
    timer: NodeJS.Timeout,
    switchToStream: () => void,
  ): Promise<void> {
    let size = 0
    for await (const chunk of source) {
      if (this.stream) {
        await this.pushTo(this.stream, chunk)
        continue
      }
      this.chunks.push(chunk)
      size += chunk.length
      timer.refresh()
      if (size > MAX_BUFFERED_BYTES) switchToStream()
    }
    this.isArriving = false
  }

  private pushTo(stream: Readable, chunk: Buffer): Promise<void> | undefined {
    if (this.isDraining && stream.readableLength > MAX_BUFFERED_BYTES) {
      stream.destroy(new Error('The request body was too large to keep, and was not being read.'))
    }
    if (stream.destroyed || stream.push(chunk) || this.isDraining) return undefined
    this.demand = deferred()
    return this.demand.promise
  }

  private openStream(): Readable {
    if (this.stream) return this.stream
    const { Readable } = nodeBuiltin('stream')
    this.stream = new Readable({ read: () => this.demand?.resolve() })
    this.stream.once('close', () => this.drain()).push(this.takeChunks())
    return this.stream
  }

  private takeChunks(): Buffer {
    return Buffer.concat(this.chunks.splice(0))
  }
}
