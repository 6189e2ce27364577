import { Buffer } from '../platform/node'

/** Chunks in one growing Buffer, so that many tiny ones take little more room than their bytes. */
export class KeptChunks {
  private buffer = Buffer.alloc(0)
  private readonly ends: number[] = []

  get all(): Buffer {
    return this.buffer.subarray(0, this.ends.at(-1))
  }

  at(index: number): Buffer {
    return this.buffer.subarray(this.ends[index - 1], this.ends[index])
  }

  /** Returns the copy that it keeps. */
  add(chunk: Buffer): Buffer {
    const start = this.ends.at(-1) ?? 0
    const end = start + chunk.length
    if (end > this.buffer.length) {
      this.buffer = Buffer.concat([this.buffer], Math.max(end, 2 * start))
    }
    this.buffer.set(chunk, start)
    return this.at(this.ends.push(end) - 1)
  }
}
