// What one test records in one file, and when that is written.
//
// Each write replaces the whole file. So a small file is written after every call, and a larger
// one only when the test ends, when `flush()` asks, or before the file is read.
import type { Call } from '../call/call'
import { ignore } from '../platform/async'
import { addToList } from '../platform/lists'
import { disk, hostGlobal, realTimers } from '../platform/host'
import { withoutLoopbackPort } from '../platform/url'
import { Archive } from './archive'
import { PLACEHOLDER } from './credentials'
import type { HarEntry } from './har'
import { changeHar, toLine, type Line } from './harFile'
import { knownSecretsOf } from './knownSecrets'
import type { Settings } from './options'
import { belongsTo, type Caller } from './owner'
import { keyOf, type Comparable } from './request'
import { withoutKnownSecrets } from './toEntry'

const LARGEST_WRITTEN_AT_ONCE = 32_000
// Outside a test there is no end to wait for, so a large file is written this many milliseconds later.
const DELAY_OUTSIDE_TESTS = 100

/** One call that has gone to the network. */
export interface Recording {
  /** Only a recording that takes the place of another needs it. */
  request: () => Comparable
  /** Tells which of the entries that match the request this one replaces. */
  replaces?: (entry: HarEntry) => boolean
  /** The test's own entry whose place this one takes, which keeps the order. */
  inPlaceOf?: HarEntry
  /** It is set once the response has come. A call that fails never gets one. */
  entry?: HarEntry
  /** It is there while the body is still arriving. */
  saveSoFar?: () => void
}

/** What recording needs of the mock. */
export interface RecorderHost {
  /** Makes `flush` wait for this. Returns the way to stop that. */
  track(wait: () => Promise<unknown>): () => void
  fail(error: Error): void
}

const pending = new Set<Take>()
// A test may call replay() again, and a take without calls must not remove what an earlier one wrote.
const writtenFor = new Set<string>()

export function writePendingTakes(path?: string): void {
  for (const take of pending) if (!path || take.settings.path === path) take.write()
}

export class Take {
  /** They are in the order of the calls. */
  readonly recordings: Recording[] = []
  /** The line made for each entry, and the version of the known secrets that it lacks. */
  private readonly lines = new Map<HarEntry, { line: Line; version: number }>()
  /** The lines that this take has replaced. One stays as it is if the same is recorded again. */
  private readonly replaced: Line[] = []
  private writtenTexts?: Set<string>
  private lastCall = ''
  private hasEnded = false
  private stopWaiting?: () => void

  constructor(
    readonly settings: Settings,
    private readonly caller: Caller,
    private readonly host: RecorderHost,
  ) {}

  /** Call this whenever a recording has got its entry. */
  noteChange(call: Call): void {
    this.lastCall = String(call)
    if (pending.has(this)) return
    pending.add(this)
    const { path } = this.settings
    if (!disk().existsSync(path) || disk().statSync(path).size <= LARGEST_WRITTEN_AT_ONCE) {
      return this.write()
    }
    const untrack = this.host.track(async () => this.write())
    const cancelTimer = this.caller.test && !this.hasEnded ? ignore : this.writeSoon()
    this.stopWaiting = () => {
      untrack()
      cancelTimer()
    }
  }

  /** Call this as the test ends. Under `record: 'all'`, a test that has made no call loses its entries now. */
  end(): void {
    for (const recording of this.recordings) recording.saveSoFar?.()
    this.hasEnded = true
    const hasPassed = !this.caller.test?.errors().length
    const isEmptied =
      this.replacesAll &&
      hasPassed &&
      !writtenFor.has(this.id) &&
      disk().existsSync(this.settings.path)
    if (pending.has(this) || isEmptied) this.write((error) => this.caller.test?.addError(error))
  }

  /** Writes it now and gives true, unless a call has yet to end or to be made. */
  close(): boolean {
    const isComplete =
      this.recordings.length > 0 &&
      this.recordings.every(({ entry, saveSoFar }) => entry && !saveSoFar)
    if (!isComplete) return false
    if (pending.has(this)) this.write()
    // A response that the test still holds can reach this take.
    this.recordings.length = this.replaced.length = 0
    this.lines.clear()
    this.writtenTexts = undefined
    return true
  }

  write(fail = (error: Error): void => this.host.fail(error)): void {
    pending.delete(this)
    this.stopWaiting?.()
    const { path } = this.settings
    try {
      changeHar(path, (lines) => this.mergeInto(this.swapInPlace(lines)))
      writtenFor.add(this.id)
    } catch (cause) {
      fail(
        new Error(
          `${this.lastCall || 'This test'} could not be recorded in ${path}: ${(cause as Error).message}`,
        ),
      )
    }
  }

  private get id(): string {
    return JSON.stringify([this.settings.path, this.caller.owner])
  }

  private get replacesAll(): boolean {
    return this.settings.record === 'all' && this.caller.owner.name !== undefined
  }

  private writeSoon(): () => void {
    const write = (): void => this.write()
    const timer = realTimers.setTimeout(write, DELAY_OUTSIDE_TESTS)
    hostGlobal.process.once('exit', write)
    return () => {
      realTimers.clearTimeout(timer)
      hostGlobal.process.off('exit', write)
    }
  }

  private swapInPlace(lines: Line[]): Line[] {
    for (const recording of this.recordings) {
      const { entry, inPlaceOf, request } = recording
      if (!entry || !inPlaceOf) continue
      const old = JSON.stringify(inPlaceOf)
      const index = lines.findIndex(
        (line) => belongsTo(line.entry, this.caller.owner) && JSON.stringify(line.entry) === old,
      )
      const line = this.lineFor(entry)
      if (index >= 0 && gistOf(inPlaceOf, request()) === gistOf(line.entry, request())) continue
      if (index >= 0) lines[index] = line
      recording.inPlaceOf = index < 0 ? undefined : line.entry
    }
    return lines
  }

  /** Puts this take's entries together where the first one that it replaces stood, or else after the test's others. */
  private mergeInto(lines: Line[]): Line[] {
    const { owner } = this.caller
    const done = this.recordings.filter(({ entry, inPlaceOf }) => entry && !inPlaceOf)
    const archive = new Archive(
      lines.map(({ entry }) => entry),
      this.settings,
    )
    const outdated = new Set(
      done.flatMap(({ entry, request, replaces }) =>
        replaces && !this.lines.has(entry!)
          ? [
              ...archive.find(request()),
              ...(owner.name ? [] : archive.findThroughPlaceholders(request())),
            ].filter(replaces)
          : [],
      ),
    )
    const { writtenTexts } = this
    const goes = lines.map((line) => {
      if (writtenTexts?.has(line.text)) return true
      const isReplaced =
        outdated.has(line.entry) ||
        (this.replacesAll && !writtenTexts && belongsTo(line.entry, owner))
      if (isReplaced && belongsTo(line.entry, owner)) this.replaced.push(line)
      return isReplaced
    })
    const block = this.linesFor(
      done.map(({ entry }) => entry!),
      archive,
    )
    this.writtenTexts = new Set(block.map(({ text }) => text))

    const afterOwn =
      lines.findLastIndex(({ entry }, index) => !goes[index] && belongsTo(entry, owner)) + 1
    const place = goes.includes(true)
      ? Math.max(goes.indexOf(true), this.settings.record === 'all' ? 0 : afterOwn)
      : afterOwn || lines.length
    const stays = (from: number, to?: number): Line[] =>
      lines.slice(from, to).filter((_line, index) => !goes[from + index])
    return [...stays(0, place), ...block, ...stays(place)]
  }

  /** The same traffic must leave the file byte for byte as it was, so an unchanged entry keeps its old line. */
  private linesFor(entries: HarEntry[], archive: Archive): Line[] {
    const gist = (entry: HarEntry): string => gistOf(entry, archive.comparablesOf(entry)[0])
    const unchanged = new Map<string, Line[]>()
    for (const line of this.replaced) addToList(unchanged, gist(line.entry), line)
    return entries.map((entry) => {
      const line = this.lineFor(entry)
      return (unchanged.size > 0 && unchanged.get(gist(line.entry))?.shift()) || line
    })
  }

  /** The line is made anew once a later call has shown another value to be secret. */
  private lineFor(entry: HarEntry): Line {
    const known = knownSecretsOf(this.settings.path)
    const { version } = known
    const made = this.lines.get(entry)
    const line =
      made?.version === version
        ? made.line
        : toLine(version ? withoutKnownSecrets(entry, known) : entry)
    this.lines.set(entry, { line, version })
    return line
  }
}

// These differ from one response to the next, and say nothing of its content.
const VOLATILE =
  /^(date|age|expires|last-modified|via|nel|report-to|server-timing|retry-after|x-timer|x-runtime|x-cache.*|x-served-by|cf-.*|x-amz-(id-2|cf-.*))$|(request|correlation)-?id|trace|rate-?limit|-time$|-ms$/

/** It is the same for two entries if recording the one over the other would bring no real change. */
function gistOf({ response, request: saved }: HarEntry, request: Comparable | undefined): string {
  const { status, statusText, headers, content, _partial } = response ?? {}
  const steady = (Array.isArray(headers) ? headers : [])
    .filter((header) => !VOLATILE.test(header?.name))
    .map((header) => `${header?.name}: ${header?.value}`.replace(/; *expires=[^;]*/i, ''))
  const sent = request && [
    request.method,
    withoutLoopbackPort(request.origin ?? ''),
    request.path,
    request.files,
    keyOf(request),
  ]
  // An old line must not stay if it shows something that is now redacted.
  const redactions = JSON.stringify(saved ?? '').split(PLACEHOLDER).length
  return JSON.stringify([sent, redactions, status, statusText, steady, content, _partial])
}
