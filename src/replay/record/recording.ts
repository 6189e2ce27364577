// What one test or hook has recorded for one file, and where in the file that goes.
import type { Call } from '../../call/call'
import { disk } from '../../platform/host'
import { addToList } from '../../platform/lists'
import { withoutLoopbackPort } from '../../platform/url'
import { hasNoResponse, type HarEntry } from '../har/har'
import { toLine, type Line } from '../har/harFile'
import { belongsTo, idOf, ownerOf, type Caller } from '../har/owner'
import { isSmall, writeNow, writeSoon, type Change } from '../har/writer'
import { Archive } from '../lookup/archive'
import { steadyHeadersOf } from '../lookup/headerFit'
import { keyOf, type Comparable } from '../lookup/request'
import { isVolatileHeader } from '../lookup/volatileHeaders'
import { PLACEHOLDER } from '../redact/credentials'
import { knownSecretsOf } from '../redact/knownSecrets'
import { placeholdersFor, type Placeholders } from '../redact/placeholders'
import type { Settings } from '../settings'
import { runOf } from './runs'
import { sweepSecrets, textBeforeSweep } from './sweep'
import { withoutKnownSecrets } from './toEntry'

/** One call that has gone to the network. */
export interface RecordedCall {
  /** Gives the request for comparing. It is lazy, as only a call that replaces an entry needs it. */
  request: () => Comparable
  /** Tells which of the matching entries that name no test or hook this one replaces. */
  replaces?: (entry: HarEntry) => boolean
  /** The caller's own entry whose place this one takes, which keeps the order. */
  inPlaceOf?: HarEntry
  /** The call's entry, once it has been answered, has failed or has been given up. */
  entry?: HarEntry
  /** Saves what has come so far. It is set only while the response or its body is unfinished. */
  saveSoFar?: () => void
}

/** What recording needs of the mock. */
export interface RecorderHost {
  /** Makes `flush` wait for this. Returns the way to stop that. */
  track(wait: () => Promise<unknown>): () => void
  fail(error: Error): void
}

// A test may call replay() again, and if no call follows, what it has recorded before must stay.
const ownersWithCalls = new Set<string>()

export class PendingRecording implements Change {
  /** The calls, in the order in which they were made. */
  readonly calls: RecordedCall[] = []
  readonly placeholders: Placeholders
  /** The cached text of each entry, rebuilt when a secret is added. */
  private readonly lines = new Map<HarEntry, { line: Line; version: number }>()
  /** The file's lines that this recording has replaced. One comes back as it was if the same is recorded again. */
  private readonly replaced: Line[] = []
  private readonly failedTries: PendingRecording[]
  private writtenTexts = new Set<string>()
  private hasReplacedOwn = false
  private lastCall = ''
  private outcome?: 'passed' | 'failed'
  private isClosed = false
  /** Tells `flush` to stop waiting. It is set only while a change is unwritten. */
  private stopTracking?: () => void
  private fail = (error: Error): void => this.host.fail(error)

  constructor(
    private readonly settings: Settings,
    readonly caller: Caller,
    private readonly host: RecorderHost,
  ) {
    this.placeholders = placeholdersFor(caller, settings.path)
    this.failedTries = [...runOf(caller, settings.path).failedTries]
  }

  get path(): string {
    return this.settings.path
  }

  /** Call this whenever a call has got its entry. */
  noteChange(call: Call): void {
    this.lastCall = String(call)
    ownersWithCalls.add(this.id)
    if (isSmall(this.path)) writeNow(this)
    else this.writeLater()
  }

  /** Call this as the test ends. Under `record: 'all'`, a test that has made no call loses its entries now. */
  end(): void {
    const { test } = this.caller
    this.outcome = test?.errors().length ? 'failed' : 'passed'
    if (this.outcome === 'failed') runOf(this.caller, this.path).failedTries.push(this)
    const { fail } = this
    this.fail = (error) => test?.addError(error)
    for (const call of this.calls) call.saveSoFar?.()
    const isEmptied =
      this.replacesOwn &&
      this.outcome === 'passed' &&
      !ownersWithCalls.has(this.id) &&
      disk().existsSync(this.path)
    if (this.stopTracking || isEmptied || this.hasOnlyFailures) this.writeByEndOfFile()
    this.fail = fail
  }

  /** Frees the entries once they are written. Returns false, and keeps them, if more calls may still end. */
  close(): boolean {
    const isComplete =
      this.calls.length > 0 && this.calls.every(({ entry, saveSoFar }) => entry && !saveSoFar)
    if (!isComplete || this.hasOnlyFailures) return false
    this.isClosed = true
    if (this.stopTracking) this.writeByEndOfFile()
    else this.onWritten()
    return true
  }

  hasWritten(text: string): boolean {
    return this.writtenTexts.has(textBeforeSweep(text)) || this.writtenTexts.has(text)
  }

  applyTo(lines: Line[]): Line[] {
    return sweepSecrets(this.mergeInto(this.swapInPlace(lines)), this.settings)
  }

  onWritten(cause?: Error): void {
    this.stopTracking?.()
    this.stopTracking = undefined
    if (cause) {
      this.fail(
        new Error(
          `${this.lastCall || 'This test'} could not be recorded in ${this.path}: ${cause.message}`,
        ),
      )
    }
    if (!this.isClosed) return
    // The lists are emptied, as a response that the test still holds keeps this object alive.
    this.calls.length = this.replaced.length = 0
    this.lines.clear()
    if (this.outcome !== 'failed') this.writtenTexts.clear()
  }

  private get id(): string {
    return this.path + idOf(this.caller.owner)
  }

  private get replacesOwn(): boolean {
    const { name, hook } = this.caller.owner
    return this.settings.record === 'all' && (name ?? hook) !== undefined
  }

  private get hasOnlyFailures(): boolean {
    return this.calls.length > 0 && this.calls.every(({ entry }) => !entry || hasNoResponse(entry))
  }

  /** The server may just be down, and then good entries must not be lost. */
  private get mayReplaceResponses(): boolean {
    return !this.hasOnlyFailures || this.outcome === 'passed'
  }

  private writeLater(): boolean {
    this.stopTracking ??= this.host.track(async () => this.stopTracking && writeNow(this))
    return writeSoon(this)
  }

  private writeByEndOfFile(): void {
    if (isSmall(this.path) || !this.writeLater()) writeNow(this)
  }

  private swapInPlace(lines: Line[]): Line[] {
    for (const call of this.calls) {
      const { entry, inPlaceOf, request } = call
      if (!entry || !inPlaceOf || !(hasNoResponse(inPlaceOf) || this.mayReplaceResponses)) continue
      const old = JSON.stringify(inPlaceOf)
      const index = lines.findIndex(
        (line) => belongsTo(line.entry, ownerOf(inPlaceOf)!) && JSON.stringify(line.entry) === old,
      )
      const line = this.lineFor(entry)
      if (index >= 0 && fingerprint(inPlaceOf, request()) === fingerprint(line.entry, request())) {
        continue
      }
      if (index >= 0) lines[index] = line
      call.inPlaceOf = index < 0 ? undefined : line.entry
    }
    return lines
  }

  /** Puts its entries together where the first one that it replaces stood, or else after the caller's others. */
  private mergeInto(lines: Line[]): Line[] {
    const { owner } = this.caller
    const done = this.calls.filter(({ entry, inPlaceOf }) => entry && !inPlaceOf)
    const { mayReplaceResponses } = this
    const outdated = mayReplaceResponses ? this.findOutdated(done, lines) : new Set()
    const replacesOwn = this.replacesOwn && !this.hasReplacedOwn
    const goes = lines.map((line) => {
      if (!belongsTo(line.entry, owner)) return outdated.has(line.entry)
      if (this.hasWritten(line.text)) return true
      const isReplaced =
        outdated.has(line.entry) ||
        this.failedTries.some((earlier) => earlier.hasWritten(line.text)) ||
        (replacesOwn && (mayReplaceResponses || hasNoResponse(line.entry)))
      if (isReplaced) this.replaced.push(line)
      return isReplaced
    })
    this.hasReplacedOwn ||= mayReplaceResponses

    const afterOwn =
      lines.findLastIndex(({ entry }, index) => !goes[index] && belongsTo(entry, owner)) + 1
    const isVoid = afterOwn > 0 && this.outcome === 'failed' && !mayReplaceResponses
    const block = isVoid ? [] : this.linesFor(done.map(({ entry }) => entry!))
    this.writtenTexts = new Set(block.map(({ text }) => text))

    const place = goes.includes(true)
      ? Math.max(
          goes.indexOf(true),
          this.settings.record === 'all' && mayReplaceResponses ? 0 : afterOwn,
        )
      : afterOwn || lines.length
    const stays = (from: number, to?: number): Line[] =>
      lines.slice(from, to).filter((_line, index) => !goes[from + index])
    return stays(0, place).concat(block, stays(place))
  }

  /** Finds the entries of no test or hook that the calls replace. */
  private findOutdated(done: RecordedCall[], lines: Line[]): Set<HarEntry> {
    const replacing = done.filter(({ entry, replaces }) => replaces && !this.lines.has(entry!))
    if (!replacing.length) return new Set()
    const entries = lines
      .map(({ entry }) => entry)
      .filter((entry) => !entry?._test?.name && !entry?._test?.hook)
    const archive = new Archive(entries, this.settings)
    return new Set(
      replacing.flatMap(({ request, replaces }) =>
        [
          ...archive.find(request()),
          ...(this.caller.owner.name ? [] : archive.findThroughPlaceholders(request())),
        ].filter(replaces!),
      ),
    )
  }

  /** The same traffic must leave the file byte for byte as it was, so an unchanged entry keeps its old line. */
  private linesFor(entries: HarEntry[]): Line[] {
    const archive = new Archive([], this.settings)
    const printOf = ({ entry }: Line): string => fingerprint(entry, archive.comparablesOf(entry)[0])
    const unchanged = new Map<string, Line[]>()
    for (const line of this.replaced) addToList(unchanged, printOf(line), line)
    return entries.map((entry) => {
      const line = this.lineFor(entry)
      return (unchanged.size > 0 && unchanged.get(printOf(line))?.shift()) || line
    })
  }

  private lineFor(entry: HarEntry): Line {
    const known = knownSecretsOf(this.path)
    const { version } = known
    const made = this.lines.get(entry)
    const line =
      made?.version === version
        ? made.line
        : toLine(
            version
              ? withoutKnownSecrets(entry, (text) => known.replaceIn(text, this.placeholders))
              : entry,
          )
    this.lines.set(entry, { line, version })
    return line
  }
}

/** A fingerprint of an entry that ignores the headers which change by themselves. */
function fingerprint(
  { response, request: saved }: HarEntry,
  request: Comparable | undefined,
): string {
  const { status, statusText, headers, content, _partial, _unanswered, _networkError } =
    response ?? {}
  const steady = (Array.isArray(headers) ? headers : [])
    .filter((header) => !isVolatileHeader(String(header?.name)))
    .map((header) => `${header?.name}: ${header?.value}`.replace(/; *expires=[^;]*/i, ''))
  const sent = request && [
    request.method,
    withoutLoopbackPort(request.origin ?? ''),
    request.path,
    request.files,
    keyOf(request),
    steadyHeadersOf(request),
  ]
  // An old line must not stay if it shows something that is now redacted.
  const redactions = JSON.stringify(saved ?? '').split(PLACEHOLDER).length
  const ending = [_partial, _unanswered, _networkError]
  return JSON.stringify([sent, redactions, status, statusText, steady, content, ending])
}
