// What one test or hook has recorded for one file, and when that is written.
//
// A recording collects an entry for each call, and may be written several times: as calls finish,
// and when its test ends. Each write replaces the previous one.
// merge.ts decides where the entries go.
import type { Call } from '../../call/call'
import type { Test } from '../../runners/runner'
import { hasNoResponse, type HarEntry, type Owner, type SavedEntry } from '../har/har'
import { toSaved, type HarFile } from '../har/harFile'
import type { Change, Writer } from '../har/writer'
import type { RecordingSecrets } from '../redact/recordingSecrets'
import type { Settings } from '../settings'
import {
  isAmong,
  mergeEntries,
  NOTHING_WRITTEN,
  replacesOwnEntries,
  type Outcome,
  type Target,
} from './merge'
import type { Sweep } from './sweep'

/** One call that has gone to the network. */
export interface RecordedCall {
  target?: Target
  /** The call's entry, once it has been answered, has failed or has been abandoned. */
  entry?: HarEntry
  /** Saves what has arrived so far. It is set only while the response or its body is unfinished. */
  saveSoFar?: () => void
}

/** What recording needs from the mock. */
export interface RecorderHost {
  /** Makes `flush` wait for this work. Returns a function that cancels that. */
  track(wait: () => Promise<unknown>): () => void
  fail(error: Error): void
}

/** What a recording needs from the store of its file. */
interface RecordingStore {
  readonly file: HarFile
  readonly writer: Writer
  readonly sweep: Sweep
  secretsFor(owner: Owner): RecordingSecrets
}

/** What a recording remembers in its session, for later recordings of the same test. */
interface RecordingHistory {
  readonly owner: Owner
  readonly failedAttempts: Recording[]
  readonly heldRecordings: Set<Recording>
  hasRecorded: boolean
}

/** Collects a session's new entries, and merges them into the file on each write. */
export class Recording implements Change {
  /** The calls, in the order in which they were made. */
  readonly calls: RecordedCall[] = []
  readonly secrets: RecordingSecrets
  /** True if the file has entries of the test that these calls are to replace. */
  replacesOldEntries = false
  private outcome: Outcome = 'running'
  private written = NOTHING_WRITTEN
  /** True once no more calls will come, so that the entries can be freed after the last write. */
  private isClosed = false
  /** Tells `flush` to stop waiting. It is set only while a write is pending. */
  private stopTracking?: () => void
  private readonly failedAttempts: Recording[]
  private lastCall = ''

  constructor(
    private readonly settings: Settings,
    private readonly store: RecordingStore,
    readonly session: RecordingHistory,
    private readonly test: Test | undefined,
    private readonly host: RecorderHost,
  ) {
    this.secrets = store.secretsFor(session.owner)
    store.sweep.addNames(settings)
    this.failedAttempts = [...session.failedAttempts]
    // A retry finds the entries of earlier attempts by what those have written.
    if (this.failedAttempts.some((attempt) => store.writer.waiting.has(attempt))) {
      store.writer.writeWaiting()
    }
  }

  get path(): string {
    return this.store.file.path
  }

  /** Call this whenever a call has got its entry. */
  noteChange(call: Call): void {
    this.lastCall = String(call)
    this.session.hasRecorded = true
    this.secrets.noteEntry()
    if (this.keepsOldEntries) this.hold()
    else if (this.store.writer.prefersToWait()) this.writeLater()
    else this.writeNow()
  }

  /** Call this when the test ends. */
  end(): void {
    this.outcome = this.test?.errors().length ? 'failed' : 'passed'
    if (this.test?.wasSkipped()) this.outcome = 'skipped'
    if (this.outcome === 'failed') this.session.failedAttempts.push(this)
    for (const call of this.calls) call.saveSoFar?.()
    if (this.stopTracking || this.dependsOnOutcome || this.dropsUnusedEntries) {
      this.writeByEndOfFile()
    }
  }

  /** Frees the entries once they are written. Returns false if `end` still has work to do. */
  close(): boolean {
    const isComplete = this.calls.every(({ entry, saveSoFar }) => entry && !saveSoFar)
    if (!this.calls.length || !isComplete || this.dependsOnOutcome || this.keepsOldEntries) {
      return false
    }
    this.isClosed = true
    if (this.stopTracking) this.writeByEndOfFile()
    else this.onWritten()
    return true
  }

  hasWritten(text: string): boolean {
    return isAmong(this.written.texts, text, this.store.sweep.originalTexts)
  }

  edit(original: SavedEntry[]): ReturnType<Change['edit']> {
    const finished = this.calls.filter(({ entry }) => entry)
    const { saved, written, targets } = mergeEntries(original, {
      settings: this.settings,
      owner: this.session.owner,
      outcome: this.outcome,
      // A value may have turned out to be a secret since its entry was created.
      recorded: finished.map(({ entry, target }) => ({
        ...toSaved(this.secrets.replaceKnown(entry!)),
        target,
      })),
      hasOnlyFailures: this.hasOnlyFailures,
      written: this.written,
      failedTexts: new Set(this.failedAttempts.flatMap((attempt) => [...attempt.written.texts])),
      originalTexts: this.store.sweep.originalTexts,
    })
    const commit = (): void => {
      this.written = written
      for (const [index, call] of finished.entries()) call.target = targets[index]
    }
    return { saved, commit }
  }

  onWritten(cause?: Error): void {
    this.stopTracking?.()
    this.stopTracking = undefined
    this.session.heldRecordings.delete(this)
    if (cause) this.reportFailedWrite(cause)
    if (!this.isClosed) return
    // A response that the test still holds keeps this object alive, so its lists are emptied.
    this.calls.length = 0
    this.written = this.outcome === 'failed' ? { ...this.written, replaced: [] } : NOTHING_WRITTEN
  }

  private reportFailedWrite(cause: Error): void {
    const subject = this.lastCall || 'This test'
    const error = new Error(`${subject} could not be recorded in ${this.path}: ${cause.message}`)
    const isEnding = this.outcome !== 'running' && !this.test?.hasEnded()
    if (isEnding) this.test?.addError(error)
    else this.host.fail(error)
  }

  /** Whether a test that passed without any call now loses its old entries. */
  private get dropsUnusedEntries(): boolean {
    const madeNoCall = this.outcome === 'passed' && !this.session.hasRecorded
    return (
      madeNoCall &&
      replacesOwnEntries(this.settings, this.session.owner) &&
      this.store.file.size > 0
    )
  }

  /** A run that is killed must not leave a test with only the first of its entries. */
  private get keepsOldEntries(): boolean {
    const isRunning = !!this.test && this.outcome === 'running'
    return isRunning && this.replacesOldEntries && this.written === NOTHING_WRITTEN
  }

  private get hasOnlyFailures(): boolean {
    return this.calls.length > 0 && this.calls.every(({ entry }) => !entry || hasNoResponse(entry))
  }

  /** Whether the file must be written again once the test's outcome is known. */
  private get dependsOnOutcome(): boolean {
    return this.hasOnlyFailures || (this.calls.length > 0 && !!this.test?.wasSkipped())
  }

  /** Leaves the write to the end of the test, or to `flush`. */
  private hold(): void {
    this.track()
    this.session.heldRecordings.add(this)
  }

  private track(): void {
    this.stopTracking ??= this.host.track(async () => this.stopTracking && this.writeNow())
  }

  writeNow(): void {
    this.store.writer.writeNow(this)
  }

  /** Returns false if nothing guarantees the write by the end of the test file. */
  private writeLater(): boolean {
    this.track()
    return this.store.writer.writeSoon(this)
  }

  private writeByEndOfFile(): void {
    if (!this.store.writer.prefersToWait() || !this.writeLater()) this.writeNow()
  }
}
