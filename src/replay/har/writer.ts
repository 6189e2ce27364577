// Decides when recordings are written to disk.
//
// Each write replaces the whole file, so writing after every call or test would take quadratic
// time. A small file is written at once. A larger one is written once a second, when the test file
// ends, on `flush()`, and before it is read.
import { hostGlobal, realTimers } from '../../platform/host'
import { runner } from '../../runners/current'
import type { FileWatch } from '../../runners/runner'
import type { SavedEntry } from './har'
import type { HarFile } from './harFile'
import { canLock } from './lock'

const MAX_SIZE_WRITTEN_AT_ONCE = 32_000
const WRITE_DELAY_MS = 1000

/** Something that changes the entries of a file. */
export interface Editor {
  /** Changes nothing itself. `commit` is called only once the result is on disk. */
  edit(saved: SavedEntry[]): { saved: SavedEntry[]; commit: () => void }
}

/** A pending change to a HAR file. */
export interface Change extends Editor {
  /** Called after the write has succeeded or failed. */
  onWritten(error?: Error): void
}

/** Collects the pending changes to one file. */
export class Writer {
  readonly waiting = new Set<Change>()
  private isWritable = false
  private schedule?: { timer: NodeJS.Timeout; fileEnd: FileWatch }

  /** `lastEditor` sees the entries of each write after all its changes. */
  constructor(
    private readonly file: HarFile,
    private readonly lastEditor: Editor,
  ) {}

  /**
   * Whether a change is better left for a later write. A write that will fail must not wait, because
   * there may be no test left to fail by then.
   */
  prefersToWait(): boolean {
    if (this.file.size <= MAX_SIZE_WRITTEN_AT_ONCE) return false
    this.isWritable ||= canLock(this.file.path)
    return this.isWritable
  }

  /**
   * Writes the change within a second. Returns false if the runner does not signal the end of the
   * test file.
   */
  writeSoon(change: Change): boolean {
    this.waiting.add(change)
    if (!this.schedule) {
      const timer = realTimers.setTimeout(this.writeWaiting, WRITE_DELAY_MS)
      this.schedule = { timer, fileEnd: runner.watchFileEnd(this.writeWaiting) }
      hostGlobal.process.once('exit', this.writeWaiting)
    }
    return this.schedule.fileEnd.isAnnounced
  }

  /** Writes the change now, together with all pending changes. */
  writeNow(change: Change): void {
    this.waiting.add(change)
    this.writeWaiting()
  }

  /** Applies all the pending changes in one write, and tells each change the result. */
  readonly writeWaiting = (): void => {
    const changes = [...this.waiting]
    if (!changes.length) return
    this.stopWaiting()
    let error: Error | undefined
    try {
      this.write([...changes, this.lastEditor])
    } catch (cause) {
      error = cause as Error
    }
    this.isWritable = !error
    for (const change of changes) change.onWritten(error)
  }

  private write(editors: Editor[]): void {
    const commits: (() => void)[] = []
    this.file.change((original) =>
      editors.reduce((entries, editor) => {
        const { saved, commit } = editor.edit(entries)
        commits.push(commit)
        return saved
      }, original),
    )
    for (const commit of commits) commit()
  }

  private stopWaiting(): void {
    this.waiting.clear()
    if (!this.schedule) return
    realTimers.clearTimeout(this.schedule.timer)
    this.schedule.fileEnd.stop()
    hostGlobal.process.off('exit', this.writeWaiting)
    this.schedule = undefined
  }
}
