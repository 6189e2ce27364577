// What one test or hook has recorded for one file.
//
// A recording collects an entry for each call, and may be written several times: as calls finish,
// and when its test ends. Each write replaces the previous one. merge.ts decides where the entries
// go.
import { Call } from '../../call/call'
import { disk } from '../../platform/host'
import type { Test } from '../../runners/runner'
import { hasNoResponse, type HarEntry, type SavedEntry, type Owner } from '../har/har'
import { toSaved } from '../har/harFile'
import { belongsTo, ownerOf } from '../har/owner'
import { isSmall, writeNow, writeSoon, type Change } from '../har/writer'
import { Archive } from '../lookup/archive'
import type { Comparable } from '../lookup/request'
import { RecordingSecrets } from '../redact/recordingSecrets'
import type { Settings } from '../settings'
import { entryFingerprint, requestFingerprint } from './fingerprint'
import { mergeEntries, type Update } from './merge'
import { sweepSecrets, textBeforeSweep } from './sweep'
import { mapEntryTexts } from '../redact/entryParts'

/** One call that has gone to the network. */
export interface RecordedCall {
  /** Returns the request for comparing. Only a call that replaces an entry needs it. */
  request: () => Comparable
  /** Selects which of the matching entries that name no test or hook this call replaces. */
  replaces?: (entry: HarEntry) => boolean
  /** The owner's entry whose place this call takes, so that the order stays. */
  inPlaceOf?: HarEntry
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

/** What a recording remembers in its session, for later recordings of the same test. */
export interface RecordingHistory {
  readonly owner: Owner
  readonly failedAttempts: Recording[]
  hasRecorded: boolean
}

/** A test's recording goes from `running` to one of the other states. A hook's stays `running`. */
type State = 'running' | 'passed' | 'failed' | 'skipped'

/** Collects a session's new entries, and merges them into the file on each write. */
export class Recording implements Change {
  /** The calls, in the order in which they were made. */
  readonly calls: RecordedCall[] = []
  readonly secrets: RecordingSecrets
  private state: State = 'running'
  /** True once no more calls will come, so that the entries can be freed after the last write. */
  private isClosed = false
  /** Tells `flush` to stop waiting. It is set only while a write is pending. */
  private stopTracking?: () => void
  private readonly failedAttempts: Recording[]
  private lastCall = ''

  // What the previous write did.
  private writtenTexts = new Set<string>()
  private replaced: SavedEntry[] = []
  private hasReplacedOwnEntries = false

  constructor(
    private readonly settings: Settings,
    readonly session: RecordingHistory,
    private readonly test: Test | undefined,
    private readonly host: RecorderHost,
  ) {
    this.secrets = new RecordingSecrets(session.owner, settings.path)
    this.failedAttempts = [...session.failedAttempts]
  }

  get path(): string {
    return this.settings.path
  }

  /** Call this whenever a call has got its entry. */
  noteChange(call: Call): void {
    this.lastCall = String(call)
    this.session.hasRecorded = true
    if (isSmall(this.path)) writeNow(this)
    else this.writeLater()
  }

  /** Call this when the test ends. */
  end(): void {
    this.state = this.test?.errors().length ? 'failed' : 'passed'
    if (this.test?.wasSkipped()) this.state = 'skipped'
    if (this.state === 'failed') this.session.failedAttempts.push(this)
    for (const call of this.calls) call.saveSoFar?.()
    if (this.stopTracking || this.dependsOnOutcome || this.dropsUnusedEntries) {
      this.writeByEndOfFile()
    }
  }

  /** Frees the entries once they are written. Returns false if `end` still has work to do. */
  close(): boolean {
    const isComplete = this.calls.every(({ entry, saveSoFar }) => entry && !saveSoFar)
    if (!this.calls.length || !isComplete || this.dependsOnOutcome) return false
    this.isClosed = true
    if (this.stopTracking) this.writeByEndOfFile()
    else this.onWritten()
    return true
  }

  hasWritten(text: string): boolean {
    return this.writtenTexts.has(textBeforeSweep(text)) || this.writtenTexts.has(text)
  }

  applyTo(lines: SavedEntry[]): SavedEntry[] {
    const swapped = this.swapInPlace(lines)
    const merged = mergeEntries(swapped, this.createUpdate(swapped))
    this.writtenTexts = new Set(merged.written.map(({ text }) => text))
    this.replaced = merged.replaced
    this.hasReplacedOwnEntries ||= this.mayReplaceResponses
    // Each call replaces old entries only once. After that, the matching entry would be its own.
    for (const call of this.calls) {
      if (call.entry && this.mayReplaceResponses) call.replaces = undefined
    }
    return sweepSecrets(merged.lines, this.settings)
  }

  onWritten(cause?: Error): void {
    this.stopTracking?.()
    this.stopTracking = undefined
    if (cause) this.reportFailedWrite(cause)
    if (!this.isClosed) return
    // A response that the test still holds keeps this object alive, so its lists are emptied.
    this.calls.length = 0
    this.replaced = []
    if (this.state !== 'failed') this.writtenTexts.clear()
  }

  private reportFailedWrite(cause: Error): void {
    const subject = this.lastCall || 'This test'
    const error = new Error(`${subject} could not be recorded in ${this.path}: ${cause.message}`)
    const isEnding = this.state !== 'running' && !this.test?.hasEnded()
    if (isEnding) this.test?.addError(error)
    else this.host.fail(error)
  }

  /** Under `record: 'all'`, a test's or hook's new entries replace all its old ones. */
  private get replacesOwnEntries(): boolean {
    const { name, hook } = this.session.owner
    return this.settings.record === 'all' && (name ?? hook) !== undefined
  }

  /** Whether a test that passed without any call now loses its old entries. */
  private get dropsUnusedEntries(): boolean {
    const madeNoCall = this.state === 'passed' && !this.session.hasRecorded
    return madeNoCall && this.replacesOwnEntries && disk().existsSync(this.path)
  }

  private get hasOnlyFailures(): boolean {
    return this.calls.length > 0 && this.calls.every(({ entry }) => !entry || hasNoResponse(entry))
  }

  /** Whether the file must be written again once the test's outcome is known. */
  private get dependsOnOutcome(): boolean {
    return this.hasOnlyFailures || (this.calls.length > 0 && !!this.test?.wasSkipped())
  }

  /** The server may just be down, and then good entries must not be lost. */
  private get mayReplaceResponses(): boolean {
    return !this.hasOnlyFailures || this.state === 'passed'
  }

  /** Returns false if nothing guarantees the write by the end of the test file. */
  private writeLater(): boolean {
    this.stopTracking ??= this.host.track(async () => this.stopTracking && writeNow(this))
    return writeSoon(this)
  }

  private writeByEndOfFile(): void {
    if (isSmall(this.path) || !this.writeLater()) writeNow(this)
  }

  /** Replaces the entries that were fetched again, such as a saved 401, without moving them. */
  private swapInPlace(original: SavedEntry[]): SavedEntry[] {
    const lines = [...original]
    for (const call of this.calls) {
      const { entry, inPlaceOf: old, request } = call
      if (!entry || !old || !(hasNoResponse(old) || this.mayReplaceResponses)) continue
      const oldText = JSON.stringify(old)
      const index = lines.findIndex(
        (line) => belongsTo(line.entry, ownerOf(old)!) && JSON.stringify(line.entry) === oldText,
      )
      if (index < 0) {
        call.inPlaceOf = undefined
        continue
      }
      const line = this.lineFor(entry)
      if (entryFingerprint(old, request()) === entryFingerprint(line.entry, request())) continue
      lines[index] = line
      call.inPlaceOf = line.entry
    }
    return lines
  }

  private createUpdate(lines: SavedEntry[]): Update {
    const { mayReplaceResponses, failedAttempts } = this
    const { owner } = this.session
    const finished = this.calls.filter(({ entry, inPlaceOf }) => entry && !inPlaceOf)
    const superseded = mayReplaceResponses ? this.findSuperseded(finished, lines) : new Set()
    const dropsOwn = this.replacesOwnEntries && !this.hasReplacedOwnEntries
    const isOutdatedOwn = ({ entry, text }: SavedEntry): boolean =>
      failedAttempts.some((attempt) => attempt.hasWritten(text)) ||
      (dropsOwn && (mayReplaceResponses || hasNoResponse(entry)))
    const archive = new Archive([], this.settings)
    const requestOf = ({ entry }: SavedEntry): Comparable | undefined =>
      archive.comparablesOf(entry)[0]
    return {
      owner,
      recorded: finished.map(({ entry }) => this.lineFor(entry!)),
      isEarlierWrite: ({ text }) => this.hasWritten(text),
      isOutdated: (line) =>
        superseded.has(line.entry) || (belongsTo(line.entry, owner) && isOutdatedOwn(line)),
      replaced: this.replaced,
      fingerprint: (line) => entryFingerprint(line.entry, requestOf(line)),
      replacesAll: this.settings.record === 'all' && mayReplaceResponses,
      isLastResort: this.state === 'failed' && !mayReplaceResponses,
      keepsOldRequests:
        this.state === 'skipped' ? (line) => requestFingerprint(requestOf(line)) : undefined,
    }
  }

  /** Finds the entries that name no test or hook, and that these calls replace. */
  private findSuperseded(calls: RecordedCall[], lines: SavedEntry[]): Set<HarEntry> {
    const replacing = calls.filter(({ replaces }) => replaces)
    if (!replacing.length) return new Set()
    const entries = lines.map(({ entry }) => entry)
    const unnamed = entries.filter((entry) => !entry?._test?.name && !entry?._test?.hook)
    const archive = new Archive(unnamed, this.settings)
    const matchesOf = (request: Comparable): HarEntry[] => [
      ...archive.find(request),
      ...(this.session.owner.name ? [] : archive.findThroughPlaceholders(request)),
    ]
    return new Set(
      replacing.flatMap(({ request, replaces }) => matchesOf(request()).filter(replaces!)),
    )
  }

  /** A value may have turned out to be a secret since the entry was created. */
  private lineFor(entry: HarEntry): SavedEntry {
    if (this.secrets.known.isEmpty) return toSaved(entry)
    return toSaved(mapEntryTexts(entry, (text) => this.secrets.replaceKnown(text)))
  }
}
